"""How fully a series covers its range: its gaps, holiday rows and stale runs."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

from instruments.arrays import ONE_DAY, ONE_MONTH, Bools, Days, as_days
from instruments.conventions import Calendar
from market_replay.history import Series

STALE_RUN = 5
"""Business days at one value that make a stale run."""

Frequency = Literal["daily", "weekly", "monthly", "irregular"]


@dataclass(frozen=True)
class Stretch:
    first: date
    last: date
    count: int
    """Business days, or the weeks or months of a series that comes at those intervals."""


@dataclass(frozen=True)
class Coverage:
    frequency: Frequency
    gaps: tuple[Stretch, ...]
    holiday_rows: tuple[date, ...]
    """Observations on weekends and holidays, which a run leaves out."""
    stale_runs: tuple[Stretch, ...]
    """Only in a series that moves on most days: a policy rate is meant to stand still."""


def coverage(series: Series, calendar: Calendar | None = None) -> Coverage:
    calendar = calendar or Calendar()
    frequency = frequency_of(series.days)
    if frequency == "monthly":
        return Coverage(frequency, _missing_months(series.days), (), ())
    is_open = calendar.is_business_day(series.days)
    days, values = series.days[is_open], series.values[is_open]
    holiday_rows = tuple(series.days[~is_open].tolist())
    if frequency != "daily":
        gaps = _missing_weeks(series.days) if frequency == "weekly" else ()
        return Coverage(frequency, gaps, holiday_rows, ())

    missed = np.busday_count(days[:-1], days[1:], busdaycal=calendar.busdays) - 1
    at = np.flatnonzero(missed)
    firsts = calendar.following(days[at] + ONE_DAY)
    lasts = calendar.preceding(days[at + 1] - ONE_DAY)
    gaps = tuple(map(Stretch, firsts.tolist(), lasts.tolist(), missed[at].tolist()))

    still = values[1:] == values[:-1]
    stale = tuple(
        Stretch(days[start].item(), days[end].item(), end - start + 1)
        for start, end in runs(still, STALE_RUN - 1)
    )
    return Coverage(frequency, gaps, holiday_rows, stale if 2 * still.sum() < len(still) else ())


def frequency_of(days: Days) -> Frequency:
    steps = np.diff(days).astype(np.int64)
    usual = np.median(steps) if len(steps) else 0
    if 1 <= usual <= 4:
        return "daily"
    return "weekly" if usual == 7 else "monthly" if 28 <= usual <= 31 else "irregular"


def runs(flags: Bools, shortest: int) -> list[tuple[int, int]]:
    """The start and the end, exclusive, of each stretch of true flags that is long enough."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    return [(start, end) for start, end in edges[edges[:, 1] - edges[:, 0] >= shortest].tolist()]


def _missing_months(days: Days) -> tuple[Stretch, ...]:
    months = days.astype("datetime64[M]")
    missed = np.diff(months).astype(np.int64) - 1
    at = np.flatnonzero(missed > 0)
    firsts, lasts = as_days(months[at] + ONE_MONTH), as_days(months[at + 1] - ONE_MONTH)
    return tuple(map(Stretch, firsts.tolist(), lasts.tolist(), missed[at].tolist()))


def _missing_weeks(days: Days) -> tuple[Stretch, ...]:
    week = 7 * ONE_DAY
    missed = np.rint(np.diff(days) / week).astype(np.int64) - 1
    return tuple(
        Stretch((days[i] + week).item(), (days[i] + week * missed[i]).item(), int(missed[i]))
        for i in np.flatnonzero(missed > 0)
    )

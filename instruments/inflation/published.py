"""CPI as it was published: what each day of a run could know of it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import ClassVar

import numpy as np

from instruments.arrays import ONE_MONTH, Days, Floats, as_days
from instruments.errors import InputError
from instruments.inflation.cpi import LAG, CpiIndex, Months, as_months, month_range, reference_cpi
from instruments.instrument import EVERY_DAY, Rows
from instruments.market import Market, Release
from instruments.settings import Percent

SERIES = "CPI"
RELEASE_DAY = "CPI:release_day"
"""For each month, the days from its end to its release: 19 for the 19th of the next month."""
STRESS_BASE = "CPI:stress_base"
"""The base year (0 if unknown) of an index that a stress has checked and then continued. The
made-up months may jump, and need not read 100 in the base's December."""
_LATEST_RELEASE = 59  # any later, and a reference CPI would be due before its figures


@dataclass(frozen=True)
class Cpi(Release):
    """When CPI appears, and which base it is on."""

    table: ClassVar[str] = "cpi"

    base_year: int | None = None
    """The year whose December is 100; by default the December in which the data reads 100."""
    base_cpi: Mapping[str, float] = field(default_factory=dict, hash=False)
    """Bonds' base CPIs on the data's base, by code, where they are not built in."""
    releases: Mapping[str, date] = field(default_factory=dict, hash=False)
    """Release days by month, ``YYYY-MM``; otherwise the last Wednesday of the next month."""
    projection: Percent | None = None
    """The yearly inflation at which carries and futures project months not yet published; by
    default that of the last twelve published months."""

    def __post_init__(self) -> None:
        faults = [
            f"base_cpi of {code} is {value:g}; it must be above zero"
            for code, value in self.base_cpi.items()
            if not 0 < value < np.inf
        ]
        for month, day in self.releases.items():
            if not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", month):
                faults.append(f'releases: {month} is not a month; write it like "2020-04"')
            elif not 1 <= (as_months(day) - as_months(month)).astype(np.int64) <= 2:
                faults.append(f"releases: {day} is not in the two months that follow {month}")
        if self.base_year is not None and not 1900 <= self.base_year <= 2200:
            faults.append(
                f"base_year is {self.base_year}; give the year whose December is 100, such as 2021"
            )
        if self.projection is not None and not -0.5 < self.projection < 1:
            faults.append("projection must be a yearly rate of inflation, from -50% to 100%")
        if faults:
            raise InputError(*faults)

    @classmethod
    def covers(cls, name: str) -> bool:
        return name == SERIES

    def known_from(self, name: str, days: Days, market: Market) -> Days:
        months = published_cpi(market).index.months
        due = month_range(*published_cpi(market).latest[[0, -1]])
        for month in np.setdiff1d(due, months)[:1]:
            market.note(f"The data has no CPI for {month}, so the series shows the month before.")
        return published_cpi(market).rules.release_days(months)

    def release_days(self, months: Months) -> Days:
        """The day on which each month's figure appears. `months` are in order."""
        days = np.busday_offset(as_days(months + 2 * ONE_MONTH), -1, roll="forward", weekmask="Wed")
        for month, day in self.releases.items():
            days[months == as_months(month)] = day
        # No month is out before the one that it follows.
        return np.maximum.accumulate(days)

    def latest(self, days: Days) -> Months:
        """The last month that is out by the close of each day."""
        months = month_range(as_months(days.min()) - LAG, as_months(days.max()))
        return months[np.searchsorted(self.release_days(months), days, side="right") - 1]


@dataclass(frozen=True, eq=False)
class PublishedCpi:
    """The index, seen from each day. Dates have a first axis that matches the rows asked for."""

    index: CpiIndex
    days: Days
    latest: Months
    """The last month that is out on each day, whether or not the data has it."""
    rules: Cpi
    """The run's settings, with any release days that the data gives."""

    @property
    def known_until(self) -> Days:
        """The last date whose reference CPI each day can work out."""
        return as_days(self.latest + LAG)

    def fixing(self, dates: object) -> Floats:
        """The reference CPI as it turned out, for payments; NaN if the data lacks it."""
        return reference_cpi(dates, self.index.at)

    def why_unfixed(self, day: date, fixing: float) -> str:
        """The message for a payment that rests on this fixing; empty if the fixing is there."""
        return self.index.why_missing(day) if np.isnan(fixing) else ""

    def known(self, dates: Days, rows: Rows = EVERY_DAY) -> Floats:
        """The reference CPI, or NaN where it rests on a month that is not yet out."""
        return np.where(dates <= _along(self.known_until[rows], dates), self.fixing(dates), np.nan)

    def projected(self, dates: Days, rows: Rows = EVERY_DAY) -> Floats:
        """The reference CPI, with months that are not yet out grown from the last that is."""
        latest = _along(self.latest[rows], dates)
        last = self.index.at(latest)
        yearly = last / self.index.at(latest - 12 * ONE_MONTH)
        if self.rules.projection is not None:
            yearly = np.full_like(last, 1 + self.rules.projection)

        def index_of(months: Months) -> Floats:
            ahead = (months - latest).astype(np.int64)
            return np.where(ahead > 0, last * yearly ** (ahead / 12), self.index.at(months))

        return reference_cpi(dates, index_of)

    def why(self, day: object, row: int) -> str:
        """Why the day `row` has no reference CPI, known or projected, for the date `day`."""
        if as_days(day) <= self.known_until[row]:
            return self.index.why_missing(day)
        needed = np.array([self.latest[row], self.latest[row] - 12 * ONE_MONTH])
        month = needed[np.argmax(np.isnan(self.index.at(needed)))]
        return f"{self.index.origin} has no CPI for {month}, which is needed on {self.days[row]}"


def published_cpi(market: Market) -> PublishedCpi:
    def build() -> PublishedCpi:
        settings = _with_release_days(market.setting(Cpi), market)
        months, values = market.observations(SERIES)
        if not len(months):
            raise InputError(
                "the data has no series CPI, which inflation-linked instruments need; add a file "
                "of Stats SA's headline index, with the columns date and CPI"
            )
        if STRESS_BASE in market.names:
            base = int(market.observations(STRESS_BASE)[1][0]) or None
            index = CpiIndex(as_months(months), values, base, "the stressed data")
            market.note(
                "CPI that was not yet out on the day of the stress is made up: before any shock, "
                "it grows at the projection under [cpi], by default the last year's inflation."
            )
        else:
            index = CpiIndex.of(
                months, values, settings.base_year, lambda at: market.where(SERIES, at)
            )
        return PublishedCpi(index, market.days, settings.latest(market.days), settings)

    return market.keep("published CPI", build)


def _with_release_days(settings: Cpi, market: Market) -> Cpi:
    dated, delays = market.observations(RELEASE_DAY)
    releases: dict[str, date] = {}
    for at, (month, delay) in enumerate(zip(as_months(dated), delays.tolist(), strict=True)):
        if delay not in range(1, _LATEST_RELEASE + 1):
            raise InputError(
                f"{market.where(RELEASE_DAY, at)}: {RELEASE_DAY} is {delay:g}; give the whole days "
                f"from the month's end to its release, from 1 to {_LATEST_RELEASE}"
            )
        releases[str(month)] = date.fromisoformat(f"{month + ONE_MONTH}-01") + timedelta(delay - 1)
    return replace(settings, releases={**releases, **settings.releases})


def _along(by_row: Days, dates: Days) -> Days:
    """One value a row, shaped to broadcast against `dates`."""
    return np.reshape(by_row, np.shape(by_row) + (1,) * (np.ndim(dates) - np.ndim(by_row)))

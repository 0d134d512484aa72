"""A seeded, made-up market for the demo, the examples and the benchmarks."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np

from instruments.arrays import BUSINESS_DAYS_IN_YEAR, Floats, as_days, years_between
from instruments.bonds import Bond
from instruments.codes import is_rate
from instruments.conventions import Calendar
from market_replay.history import History, Series

LABEL = "synthetic"


@dataclass(frozen=True)
class SellOff:
    """Yields jump and shares fall over some days, and then half of the move is undone."""

    start: date
    days: int = 15
    yields: float = 0.025
    """The rise in long yields."""
    index: float = -0.25
    """The index's return."""
    recovery_days: int = 60


def synthetic_market(
    start: date,
    end: date,
    bonds: Sequence[str | Bond] = ("R186", "R2030", "R2035", "R2040", "R2048"),
    *,
    seed: int = 1,
    sell_off: SellOff | None = None,
) -> History:
    """Daily bond yields, ``TOP40`` and ``REPO``, all labelled synthetic.

    The curve has a level, a slope and a bend that revert to their means, with fat tails and
    volatility that clusters. Long yields move about 7 basis points a day, and the index about
    19% a year, falling when yields rise. The repo rate follows the short end in steps of 25.
    """
    days = Calendar().business_days(start, end)
    random, count = np.random.default_rng(seed), len(days)
    tails = random.standard_t(6, (4, count)) / np.sqrt(1.5)
    mood = np.exp(_reverting(random.standard_normal(count) * 0.06, 0.03))
    stress, turmoil = np.zeros(count), np.ones(count)
    if sell_off is not None:
        since = np.arange(count) - np.searchsorted(days, as_days(sell_off.start))
        peak, calm = sell_off.days - 1, sell_off.days + sell_off.recovery_days
        stress = np.interp(since, [-1, peak / 2, peak, calm], [0, 0.3, 1, 0.5])
        turmoil = np.interp(since, [-1, peak, calm], [1, 2.5, 1])
    shocks = tails * mood * turmoil
    level = 0.098 + _reverting(shocks[0] * 0.0006, 0.003)
    level += stress * (sell_off.yields if sell_off else 0)
    slope = -0.032 + _reverting(shocks[1] * 0.0004 - shocks[0] * 0.0003, 0.003)
    slope -= stress * (sell_off.yields if sell_off else 0) * 0.8
    bend = _reverting(shocks[2] * 0.0006, 0.02)

    series = {}
    for bond in (Bond.government(one) if isinstance(one, str) else one for one in bonds):
        years = years_between(days, bond.maturity)
        scaled = np.maximum(years, 0.01) / 3
        loading = -np.expm1(-scaled) / scaled
        own = _reverting(random.standard_normal(count) * 0.00005, 0.05)
        yields = level + slope * loading + bend * (loading - np.exp(-scaled)) + own
        series[bond.code] = np.where(years > 0, np.round(yields, 5), np.nan)
    returns = (0.9 * shocks[3] - 0.4 * shocks[0]) * 0.011 + 0.09 / BUSINESS_DAYS_IN_YEAR
    fall = stress * np.log1p(sell_off.index if sell_off else 0)
    series["TOP40"] = np.round(50_000 * np.exp(np.cumsum(returns) + fall), 2)
    meetings = np.arange(count) // 42 * 42
    series["REPO"] = np.round(np.maximum(level + slope, 0.035)[meetings] * 400) / 400
    return History(
        {name: Series(days, one, "the synthetic market", LABEL) for name, one in series.items()}
    )


def write_history(history: History, path: str | Path) -> None:
    """A wide CSV file, with rates in percent."""
    days = np.unique(np.concatenate([series.days for series in history.values()]))
    columns = [days.astype(str).tolist()]
    for name, series in history.items():
        cells = np.full(len(days), "", dtype=object)
        values = series.values * (100 if is_rate(name) else 1)
        cells[np.searchsorted(days, series.days)] = [f"{value:.10g}" for value in values]
        columns.append(cells.tolist())
    rows = [["date", *history], *zip(*columns, strict=True)]
    Path(path).write_bytes("".join(",".join(row) + "\n" for row in rows).encode())


def _reverting(shocks: Floats, pull: float) -> Floats:
    """A walk from zero that is drawn back by the part `pull` each day."""
    path, here = np.empty(len(shocks)), 0.0
    for day, shock in enumerate(shocks.tolist()):
        path[day] = here = here * (1 - pull) + shock
    return path

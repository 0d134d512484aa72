"""The prime rate, and its forecast from JIBAR."""

from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import (
    DAYS_IN_YEAR,
    ONE_DAY,
    ONE_MONTH,
    Days,
    Floats,
    Ints,
    as_days,
    years_between,
)
from instruments.conventions import Calendar
from instruments.curves.schedules import Periods
from instruments.errors import InputError
from instruments.market import Market
from instruments.rates.fixings import no_fixing
from instruments.rates.floating import Index, growth_ahead
from instruments.rates.moves import Curves
from instruments.settings import Percent, Settings

PRIME = "PRIME"
_LEAST_DEVIATION = 0.005  # JIBAR must have moved about this much before a slope means anything


@dataclass(frozen=True)
class Prime(Settings):
    """Prime as a straight line in JIBAR. What is not given is fitted to the days before a run."""

    table: ClassVar[str] = "prime"

    intercept: Percent | None = None
    slope: float | None = None

    def __post_init__(self) -> None:
        if self.intercept is not None and not abs(self.intercept) < 0.25:
            raise InputError(
                f"prime's intercept is {self.intercept:.0%}; a scenario gives it in percent (3.5), "
                "and Python as a fraction (0.035)"
            )
        if self.slope is not None and not 0 <= self.slope <= 2:
            raise InputError(f"prime's slope is {self.slope:g}; it is a plain factor, near 1")


@dataclass(frozen=True)
class PrimeFit:
    """The long-run line between two rates that wander together: a cointegrating regression."""

    index: str
    intercept: float
    slope: float
    r_squared: float
    dickey_fuller: float
    """The t-statistic of the residual's pull to the line. Below -3.34 it is significant at 5%."""
    observations: int


def fit_prime(market: Market, until: date, slope: float | None = None) -> PrimeFit:
    """Regress prime on one-month JIBAR, or three-month where the data has only that."""
    index = "JIBAR1M" if "JIBAR1M" in market.names else "JIBAR3M"
    days, jibar = market.observations(index, rate=True)
    prime = _standing(market, days)
    both = (days <= as_days(until)) & ~np.isnan(prime)
    jibar, prime = jibar[both], prime[both]
    if not both.any():
        raise InputError(
            f"prime is forecast from JIBAR, but the data has no day up to {until} with both PRIME "
            f"and {index}; add some, or give intercept and slope under [prime]"
        )
    if slope is None:
        varied = jibar.std() >= _LEAST_DEVIATION
        slope = float(np.polyfit(jibar, prime, 1)[0]) if varied else 1.0
    intercept = float(np.mean(prime - slope * jibar))
    residual = prime - intercept - slope * jibar
    lagged, change = residual[:-1], np.diff(residual)
    with np.errstate(all="ignore"):
        r_squared = 1 - residual.var() / prime.var() if np.ptp(prime) else np.nan
        pull = lagged @ change / (lagged @ lagged)
        error = np.sqrt(
            np.sum((change - pull * lagged) ** 2) / (len(change) - 1) / (lagged @ lagged)
        )
        statistic = pull / error
    return PrimeFit(index, intercept, slope, float(r_squared), float(statistic), len(jibar))


class PrimeIndex(Index):
    """Simple interest at each day's prime rate, which stands until it is changed.

    The rest of the current month runs at today's rate, and later months on the line.
    """

    def interest(self, market: Market, periods: Periods, curves: Curves, rows: Ints) -> Floats:
        known, today = market.days[rows, None], curves["swap"].days[:, None]
        intercept, slope = market.keep("prime line", lambda: _line(market))
        jibar = np.expm1(growth_ahead(curves["swap"], periods.starts, periods.ends))
        left = np.maximum(years_between(today, periods.ends), 0)
        days = np.arange(periods.starts.min(), max(periods.starts.min(), market.days[-1]) + ONE_DAY)
        earned = np.r_[0, np.nan_to_num(_standing(market, days)).cumsum()] / DAYS_IN_YEAR
        first, last = (
            np.searchsorted(days, np.minimum(dates, today))
            for dates in (periods.starts, periods.ends)
        )
        running = earned[last] - earned[first] + _standing(market, known) * left
        running = np.where(np.isnan(_standing(market, periods.starts)), np.nan, running)
        return np.where(periods.starts <= known, running, intercept * periods.years + slope * jibar)

    def why_missing(self, market: Market, code: str, start: date) -> str:
        return no_fixing(code, PRIME, start)


def month_ends(calendar: Calendar, start: date, maturity: date) -> Periods:
    """Interest runs to the last day of each month, and is paid then or on the next business day."""
    months = np.arange(np.datetime64(start, "M"), np.datetime64(maturity, "M"))
    ends = np.r_[as_days(months + ONE_MONTH) - ONE_DAY, as_days([maturity])]
    ends = ends[ends > as_days(start)]
    return Periods(np.r_[as_days([start]), ends[:-1]], ends, calendar.following(ends))


def _standing(market: Market, days: Days) -> Floats:
    changes, rates = market.observations(PRIME, rate=True)
    standing: Floats = np.r_[np.nan, rates][np.searchsorted(changes, days, side="right")]
    return standing


def _line(market: Market) -> tuple[float, float]:
    given = market.setting(Prime)
    if given.intercept is not None:
        return given.intercept, 1.0 if given.slope is None else given.slope
    fit = fit_prime(market, market.dates[0], given.slope)
    market.note(
        f"Prime is modelled as {fit.intercept:.2%} + {fit.slope:.3f} x JIBAR, fitted to "
        f"{fit.observations} days of {fit.index} up to {market.dates[0]}."
    )
    return fit.intercept, fit.slope

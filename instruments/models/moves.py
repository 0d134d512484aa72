"""A history as the estimators see it: moves, and the time that each took."""

from dataclasses import dataclass

import numpy as np

from instruments.arrays import BUSINESS_DAYS_IN_YEAR, Days, Floats
from instruments.conventions import Calendar
from instruments.curves import principal_components
from instruments.errors import InputError
from instruments.models.calibration import Evidence

FEWEST_MOVES = 20
SHORT_TENOR = 0.25


@dataclass(frozen=True, eq=False)
class Moves:
    """Of one rate, (n,), or of several, (n, m)."""

    before: Floats
    after: Floats
    years: Floats
    """(n,): a business day is 1/250 of a year."""

    @staticmethod
    def of(levels: Floats, days: Days | None) -> "Moves":
        """A day with no figure is passed over, and the move across it takes that much longer."""
        clock = np.arange(len(levels)) if days is None else _business_days(days)
        if len(clock) != len(levels):
            raise InputError(f"a history of {len(levels)} rates has {len(clock)} days")
        known = np.isfinite(levels).all(axis=tuple(range(1, levels.ndim))) & (clock >= 0)
        levels, clock = levels[known], clock[known]
        if len(levels) <= FEWEST_MOVES:
            raise InputError(
                f"an estimate from history needs more than {FEWEST_MOVES} days of data, and"
                f" there are {len(levels)}"
            )
        if (np.diff(clock) <= 0).any():
            raise InputError("a history's days must be in order, each once")
        if np.abs(np.diff(levels, axis=0)).max() < 1e-12:
            raise InputError("the rates never move in this history, so it shows no volatility")
        return Moves(levels[:-1], levels[1:], np.diff(clock) / BUSINESS_DAYS_IN_YEAR)

    def __len__(self) -> int:
        return len(self.years)

    def yearly(self) -> Floats:
        """(n, m): the moves of several rates, each scaled to a year's standard deviation."""
        return (self.after - self.before) / np.sqrt(self.years)[:, None]

    def volatilities(self) -> Floats:
        return np.asarray(self.yearly().std(axis=0, ddof=1))

    def components(self, factors: int) -> Floats:
        """(m, factors): each principal component's shape times its yearly standard deviation."""
        levels = np.pad(self.yearly().cumsum(axis=0), ((1, 0), (0, 0)))
        found = principal_components(levels, min(factors, levels.shape[1]), per_year=1)
        return found.loadings.T * found.volatilities


def short_rate_moves(evidence: Evidence) -> Moves:
    if evidence.rates is not None:
        return Moves.of(np.asarray(evidence.rates, float), evidence.days)
    curves = evidence.past_curves()
    return Moves.of(curves.zero(SHORT_TENOR)[:, 0], curves.days)


def zero_rate_moves(evidence: Evidence) -> Moves:
    curves = evidence.past_curves()
    return Moves.of(curves.zero(evidence.tenors), curves.days)


def _business_days(days: Days) -> Floats:
    """Each day's count of business days from the first; -1 for a day when the market is shut."""
    calendar = Calendar()
    count = np.busday_count(days[:1], days, busdaycal=calendar.busdays)
    return np.where(calendar.is_business_day(days), count, -1)

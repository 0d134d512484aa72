"""Published fixings. One that is missing is never carried forward or forecast."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from instruments.arrays import Days, Floats, Ints, as_days, years_between
from instruments.market import Market

JIBAR = "JIBAR3M"
ZARONIA = "ZARONIA"


def fixings(market: Market, index: str, days: Days) -> Floats:
    """The index on exactly these days; NaN where the data has none."""
    known, rates = market.observations(index, rate=True)
    if not len(known):
        return np.full(np.shape(days), np.nan)
    place = np.minimum(np.searchsorted(known, days), len(known) - 1)
    return np.where(known[place] == days, rates[place], np.nan)


def one_date(day: Days | np.datetime64) -> date:
    """The date in an array of one."""
    only = day.item()
    assert isinstance(only, date)
    return only


def morning_after(market: Market) -> Days:
    """The day after the run. An answer to a margin call at the last close looks that far."""
    return as_days(market.calendar.add_business_days(market.dates[-1], 1))


def no_fixing(code: str, index: str, day: date) -> str:
    return (
        f"{code} needs the {index} fixing of {day}, which the data lacks; add it, since a past "
        "fixing is never forecast"
    )


@dataclass(frozen=True, eq=False)
class Compounded:
    """ZARONIA compounded on business days; a Friday's rate earns simple interest until Monday."""

    days: Days
    """Every business day from the first fixing to the one after the run."""
    growth: Floats
    """The logarithm of what a rand had grown to by each day's morning."""
    gaps: Ints
    """How many fixings were missing before each day."""

    @staticmethod
    def of(market: Market) -> "Compounded":
        def compound() -> Compounded:
            known, _ = market.observations(ZARONIA, rate=True)
            first = min([market.dates[0], *known[:1].tolist()])
            days = market.calendar.business_days(first, one_date(morning_after(market)))
            rates = fixings(market, ZARONIA, days[:-1])
            daily = np.log1p(np.nan_to_num(rates) * years_between(days[:-1], days[1:]))
            return Compounded(days, np.r_[0, daily.cumsum()], np.r_[0, np.isnan(rates).cumsum()])

        return market.keep("compounded ZARONIA", compound)

    def between(self, starts: Days, ends: Days, today: Days) -> Floats:
        """The logarithm of each period's growth up to `today`; NaN if a fixing is missing."""
        starts, ends = np.minimum(starts, today), np.minimum(ends, today)
        first, last = np.searchsorted(self.days, starts), np.searchsorted(self.days, ends)
        whole = (self.gaps[first] == self.gaps[last]) & (starts >= self.days[0])
        return np.where(whole, self.growth[last] - self.growth[first], np.nan)

    def first_gap(self, start: date) -> date:
        """The first business day from `start` on that has no fixing."""
        if as_days(start) < self.days[0]:
            return start
        before = self.gaps[np.searchsorted(self.days, as_days(start))]
        return one_date(self.days[np.searchsorted(self.gaps, before + 1) - 1])

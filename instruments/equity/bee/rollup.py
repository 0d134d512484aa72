"""How a tranche's debt grows in a run: by its fixings so far, and by the day's curves beyond."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np

from instruments.arrays import ONE_MONTH, Days, Floats, as_days, years_between
from instruments.conventions import growth
from instruments.equity.bee.terms import Tranche
from instruments.errors import InputError
from instruments.inflation.outlook import Outlook
from instruments.inflation.published import Cpi, published_cpi
from instruments.market import Market
from instruments.rates.floating import JibarIndex
from instruments.rates.legs import periods_between
from instruments.rates.prime import PrimeIndex, month_ends


@dataclass(frozen=True, eq=False)
class Rollup:
    tranche: Tranche
    start: date
    dates: Days
    levels: Floats
    """(days, dates): its index, as each day knows or forecasts it. It is straight between dates."""
    why: Callable[[int], str] = str
    """Given a row with a NaN, the message."""

    def seen_from(self, row: int, dates: Days) -> Floats:
        """The debt on these dates, up to a constant factor."""
        if np.isnan(self.levels[row]).any():
            return np.full(len(dates), np.nan)
        level = np.interp(dates.astype(np.int64), self.dates.astype(np.int64), self.levels[row])
        if self.tranche.index in ("fixed", "CPI"):
            years = years_between(self.start, dates)
            level *= growth(self.tranche.rate, years, self.tranche.compounding)
        return np.asarray(level)


def rollup_of(market: Market, code: str, tranche: Tranche, start: date, end: date) -> Rollup:
    if tranche.index == "fixed":
        return Rollup(tranche, start, as_days([start]), np.ones((len(market.days), 1)))
    if tranche.index == "CPI":
        return _linked(market, code, tranche, start, end)
    on_jibar = tranche.index == "JIBAR"
    index, calendar = JibarIndex() if on_jibar else PrimeIndex(), market.calendar
    periods = (
        periods_between(calendar, start, end, 3) if on_jibar else month_ends(calendar, start, end)
    )
    named = index.curves(market, end)
    curves = {name: one.curve for name, one in named.items()}
    interest = index.interest(market, periods, curves, np.arange(len(market.days)))
    usable = named["swap"].quotes(np.ones(len(market.days)), years_between(market.days, end))
    grown = np.cumprod(1 + interest + tranche.rate * periods.years, axis=1)

    def why(row: int) -> str:
        if np.isnan(usable.values[row]):
            return usable.why(row)
        return index.why_missing(market, code, periods.starts[np.isnan(interest[row])][0].item())

    levels = np.column_stack([usable.values, grown])
    return Rollup(tranche, start, np.r_[periods.starts[:1], periods.ends], levels, why)


def _linked(market: Market, code: str, tranche: Tranche, start: date, end: date) -> Rollup:
    """The reference CPI is straight between the firsts of the months."""
    dates = as_days(np.arange(np.datetime64(start, "M"), np.datetime64(end, "M") + 2 * ONE_MONTH))
    cpi = published_cpi(market)
    if market.setting(Cpi).projection is not None:
        levels = cpi.projected(np.broadcast_to(dates, (len(market.days), len(dates))))
    else:
        try:
            levels = Outlook.of(market).forward_cpi(dates)
        except InputError as error:
            raise InputError(
                f"{code} needs a forecast of CPI: set projection under [cpi], or mend the curves "
                f"({error})"
            ) from None

    def why(row: int) -> str:
        return cpi.why(dates[np.isnan(levels[row])][0], row)

    return Rollup(tranche, start, dates, levels, why)

"""Options on CPI and on real zero-coupon bonds, marked by the Jarrow-Yildirim model.

A unit is one rand of notional, and is quoted at its premium in rand, such as 0.0123.
"""

from dataclasses import dataclass
from datetime import date
from typing import ClassVar, Literal

import numpy as np

from instruments.arrays import Days, Floats, Ints, as_days, years_between
from instruments.conventions import growth
from instruments.curves.schedules import Periods
from instruments.errors import InputError
from instruments.inflation.contract import Indexed, present_value
from instruments.inflation.outlook import Outlook
from instruments.inflation.published import published_cpi
from instruments.inflation.real_rates import real_curve
from instruments.inflation.swap_styles import STYLES
from instruments.market import Market
from instruments.marks import Marks, Quotes
from instruments.options import black
from instruments.rates.legs import check_terms, note_if_fraction, periods_between
from instruments.rates.moves import Curves
from instruments.settings import Percent
from instruments.terms import Flow


class _Option(Indexed):
    kind: ClassVar[str] = "option"

    def exposure(self, market: Market) -> Floats:
        return np.ones(len(market.days))


@dataclass(frozen=True)
class InflationCap(_Option):
    """It pays inflation above the strike. A cap less a floor is the swap of the same style."""

    table: ClassVar[str] = "inflation_cap"
    call: ClassVar[bool] = True

    code: str
    start: date
    maturity: date
    strike_rate: Percent
    """Simple for each year of a year-on-year option; NACS for a zero-coupon one."""
    style: Literal["year_on_year", "zero_coupon"] = "year_on_year"

    def __post_init__(self) -> None:
        check_terms(self.code, self.start, self.maturity, strike_rate=self.strike_rate)
        if self.style not in ("year_on_year", "zero_coupon"):
            raise InputError(f"{self.code}: style is {self.style}; use year_on_year or zero_coupon")

    def periods(self, market: Market) -> Periods:
        years = periods_between(market.calendar, self.start, self.maturity, 12)
        return STYLES[self.style].paying(years)

    def last_date(self, market: Market) -> date:
        return market.calendar.modified_following(self.maturity)

    def fixing_dates(self, market: Market, row: int) -> Days:
        periods = self.periods(market)
        unpaid = periods.pays > market.days[row]
        return np.append(periods.starts[unpaid], periods.ends[unpaid])

    def marks(self, market: Market) -> Marks:
        note_if_fraction(market, self.code, strike_rate=self.strike_rate)
        return super().marks(market)

    def worth(self, market: Market, curves: Curves, rows: Ints, outlook: Outlook) -> Floats:
        periods = self.periods(market)
        ratios = outlook.forward_cpi(periods.ends) / outlook.forward_cpi(periods.starts)
        horizons = outlook.horizon(periods.starts), outlook.horizon(periods.ends)
        values = self.model(market).caplet(ratios, self._hurdles(periods), *horizons, 1, self.call)
        return present_value(market, curves, rows, periods.pays, values)

    def flows(self, market: Market) -> list[Flow]:
        periods, cpi = self.periods(market), published_cpi(market)
        excess = cpi.fixing(periods.ends) / cpi.fixing(periods.starts) - self._hurdles(periods)
        amounts = np.maximum(excess if self.call else -excess, 0.0)
        return self.payments(market, periods.pays, amounts, "option_payment")

    def _hurdles(self, periods: Periods) -> Floats:
        return growth(
            self.strike_rate, periods.years, "NACS" if STYLES[self.style].once else "simple"
        )


@dataclass(frozen=True)
class InflationFloor(InflationCap):
    """It pays the shortfall of inflation below the strike."""

    table: ClassVar[str] = "inflation_floor"
    call: ClassVar[bool] = False


@dataclass(frozen=True)
class RealBondOption(_Option):
    """A European option on a bond that pays CPI(maturity) / CPI(base_date), settled in cash."""

    table: ClassVar[str] = "real_bond_option"

    code: str
    base_date: date
    expires: date
    maturity: date
    strike_price: float
    """Rand for one rand of the bond's unindexed nominal, such as 0.95."""
    call: bool = True

    def __post_init__(self) -> None:
        if not self.base_date < self.expires <= self.maturity:
            raise InputError(
                f"{self.code} must expire after its base_date, and by the bond's maturity"
            )
        if not 0 < self.strike_price < 20:
            raise InputError(
                f"{self.code} has a strike_price of {self.strike_price:g}; give it for one rand of "
                "nominal, such as 0.95"
            )

    def last_date(self, market: Market) -> date:
        return market.calendar.following(self.expires)

    def life(self, market: Market) -> Ints:
        first, last = self.fixing_dates(market, 0)
        return np.flatnonzero((market.days >= first) & (market.days <= last))

    def fixing_dates(self, market: Market, row: int) -> Days:
        return as_days([self.base_date, self.last_date(market)])

    def worth(self, market: Market, curves: Curves, rows: Ints, outlook: Outlook) -> Floats:
        base, expiry = self.fixing_dates(market, 0)[:, None]
        to_expiry = years_between(outlook.real.days[:, None], expiry)
        to_maturity = np.maximum(
            years_between(outlook.real.days[:, None], self.maturity), to_expiry
        )
        bond = outlook.real.discount(to_maturity) / outlook.real.discount(to_expiry)
        forward = bond * outlook.forward_cpi(expiry) / outlook.forward_cpi(base)
        lag = to_expiry - outlook.horizon(expiry)
        deviation = np.sqrt(self.model(market).bond_variance(to_expiry, to_maturity, lag))
        values = black(forward, self.strike_price, deviation, 1.0, call=self.call)
        worth = (values * outlook.nominal.discount(to_expiry))[:, 0]
        return np.where(np.isnan(self._reach(market).values[rows]), np.nan, worth)

    def _reach(self, market: Market) -> Quotes:
        """NaN on the days when the real curve falls too far short of the bond."""
        years = years_between(market.days, self.maturity)
        return real_curve(market).quotes(years, years)

    def why_unknown(self, market: Market, row: int) -> str:
        reach = self._reach(market)
        if np.isnan(reach.values[row]):
            return f"{self.code} cannot be valued: {reach.why(row)}"
        return super().why_unknown(market, row)

    def expiry(self, market: Market) -> date:
        return self.last_date(market)

    def marks(self, market: Market) -> Marks:
        """At expiry it is worth its payoff, and is settled at that mark."""
        (value,) = self.modelled(market, self.value)
        return Marks(value.values, value.values, value.source, value.why)

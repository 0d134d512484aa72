"""What shares and indices have in common: a forward price, from rates and dividends."""

from abc import abstractmethod
from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, years_between
from instruments.curves import named_curve
from instruments.equity.settings import Equities
from instruments.errors import InputError
from instruments.funding import Funding
from instruments.instrument import EVERY_DAY, Instrument, Venue
from instruments.market import Market, Study
from instruments.marks import Quotes, Source


class Underlying(Instrument):
    """A share or an index. Forward prices are in the unit of its quote."""

    venue: ClassVar[Venue] = "JSE"

    @abstractmethod
    def retained(self, market: Market, until: date) -> Floats:
        """The part of each day's price that is left once the dividends to `until` have gone."""

    def rand_per_quote(self, market: Market) -> float:
        return 1.0

    def units_since(self, market: Market, day: date) -> Floats:
        """How many units on each day stand for one that was held at the close of `day`."""
        return np.ones(len(market.days))

    def settles(self, market: Market) -> Days:
        return jse_settlement(market)

    def borrowing_fee(self, market: Market) -> float:
        return market.setting(Equities).borrowing_fee

    def forward(self, market: Market, until: date) -> Quotes:
        spot, discount = market.marks(self), discount_to(market, until)
        retained = self.retained(market, until)
        values = spot.quote * np.where(retained > 0, retained, np.nan) / discount.values

        def why(row: int) -> str:
            if np.isnan(spot.quote[row]):
                return spot.why(row)
            if np.isnan(discount.values[row]):
                return discount.why(row)
            return self.why_no_dividends(market, row)

        source = np.where(np.isnan(values), Source.MISSING, spot.source).astype(np.int8)
        return Quotes(values, source, why)

    def why_no_dividends(self, market: Market, row: int) -> str:
        return (
            f"on {market.dates[row]} the dividends expected of {self.code} are more than its "
            "price; give them in the unit of its prices, rand or cents"
        )


def underlying_of(market: Market, code: str) -> Underlying:
    found = market.find(code)
    if not isinstance(found, Underlying):
        raise InputError(f"{code} is not a share or an index; list a share under [equities] shares")
    return found


def jse_settlement(market: Market) -> Days:
    rules = market.setting(Equities)
    return market.keep("JSE settlement", lambda: rules.settles(market.calendar, market.days))


def curve_name(market: Market) -> str | None:
    return next((rules.curve for rules in market.settings_of(Equities)), None)


def interest(market: Market, years: Floats, rows: slice = EVERY_DAY) -> Floats:
    """The log of what a rand grows to over (days, m) terms. The past runs at the short rate."""
    if name := curve_name(market):
        curve = named_curve(market, name).curve
        curve = curve if rows is EVERY_DAY else curve.rows(rows)
        return curve.growth(years) + curve.forward(0.0) * np.minimum(years, 0)
    return market.rate(market.setting(Funding).carry)[rows, None] * years


def discount_to(market: Market, until: date) -> Quotes:
    """The carry rate is taken as continuous."""
    years = np.maximum(years_between(market.days, until), 0)
    values = np.exp(-interest(market, years[:, None])[:, 0])
    if name := curve_name(market):
        return named_curve(market, name).quotes(values, years)
    source = np.full(len(years), Source.QUOTED, dtype=np.int8)
    return Quotes(values, source, lambda row: f"there is no carry rate on {market.dates[row]}")


@dataclass(frozen=True)
class ForwardPrice(Study):
    """Of a share or an index, for delivery on `until`."""

    code: str
    until: date

    def over(self, market: Market) -> Floats:
        return underlying_of(market, self.code).forward(market, self.until).values

    def why(self, market: Market, row: int) -> str:
        return underlying_of(market, self.code).forward(market, self.until).why(row)


@dataclass(frozen=True)
class ExpectedDividendYield(ForwardPrice):
    """The continuous yield that takes as much from the price by `until` as the dividends do."""

    def over(self, market: Market) -> Floats:
        retained = underlying_of(market, self.code).retained(market, self.until)
        years = years_between(market.days, self.until)
        lost = np.log(1 / np.where(retained > 0, retained, np.nan))
        return lost / np.where(years > 0, years, np.inf)

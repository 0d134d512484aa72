"""Contracts on a share or an index that settle in cash, and the simplest: the forward."""

from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import BASIS_POINT, Days, Floats, day_before, years_between
from instruments.equity.jumps import in_other_units
from instruments.equity.share import Share, check_code
from instruments.equity.underlying import Underlying, discount_to, underlying_of
from instruments.errors import InputError, above_zero
from instruments.instrument import EVERY_DAY, Instrument, Rows, Venue
from instruments.market import Market
from instruments.marks import Quotes
from instruments.risk import Risk, key_rate_shares


@dataclass(frozen=True)
class EquityContract(Instrument):
    """On one share as it stood when the contract was struck, or on a rand a point."""

    code: str
    underlying: str
    expires: date
    strike_price: float
    """In the unit of the underlying's prices."""
    struck: date | None = None
    """Needed only if the share splits or issues rights: those after this day adjust the terms."""

    venue: ClassVar[Venue] = "OTC"

    def __post_init__(self) -> None:
        check_code(self.code)
        above_zero(strike_price=self.strike_price)
        if self.struck is not None and self.struck >= self.expires:
            raise InputError(f"struck is {self.struck}, which is not before it expires")

    def expiry(self, market: Market) -> date:
        return market.calendar.preceding(self.expires)

    def asset(self, market: Market) -> Underlying:
        return underlying_of(market, self.underlying)

    def years(self, market: Market) -> Floats:
        """NaN once it has expired."""
        years = years_between(market.days, self.expiry(market))
        return np.where(years >= 0, years, np.nan)

    def forward(self, market: Market) -> Quotes:
        def work() -> Quotes:
            forward = self.asset(market).forward(market, self.expiry(market))

            def why(row: int) -> str:
                expired = market.dates[row] > self.expiry(market)
                return f"{self.code} expired on {self.expires}" if expired else forward.why(row)

            values = forward.values * self._units(market) + 0 * self.years(market)
            first = values[~np.isnan(values)][:1]
            if in_other_units(self.strike_price, first).any():
                market.note(
                    f"{self.code} is struck at {self.strike_price:g}, when the forward price of "
                    f"{self.underlying} is {first[0]:g}, which looks like cents mixed with rand. "
                    "Give strike_price in the unit of the underlying's prices."
                )
            return Quotes(values, forward.source, why)

        return market.keep(("forward", self.code), work)

    def discount(self, market: Market) -> Floats:
        return discount_to(market, self.expiry(market)).values

    def exposure(self, market: Market) -> Floats:
        asset = self.asset(market)
        return market.marks(asset).quote * self._units(market) * asset.rand_per_quote(market)

    def key_rates(self, market: Market) -> Floats:
        per_point = np.asarray(market.risk(self).rand_per_point)
        return key_rate_shares(self.years(market)[:, None], per_point[:, None])

    def _units(self, market: Market) -> Floats:
        asset = self.asset(market)
        if self.struck is None and isinstance(asset, Share):
            for ex in asset.ratios(market):
                if ex <= self.expires:
                    raise InputError(
                        f"{self.code} needs struck, the day on which its terms were set, since "
                        f"{asset.code} splits or issues rights on {ex}"
                    )
        return asset.units_since(market, self.struck or date.min)


@dataclass(frozen=True)
class EquityForward(EquityContract):
    """Its quote is the forward price, so a deal quoted at the strike costs nothing."""

    kind: ClassVar[str] = "forward"
    table: ClassVar[str] = "equity_forward"

    def complete(self, market: Market, quotes: Quotes) -> Quotes:
        forward = self.forward(market)
        return quotes.filled(forward.values, forward.why)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        unit = self.asset(market).rand_per_quote(market)
        return (quotes - self.strike_price) * self.discount(market)[rows] * unit

    def risk(self, market: Market) -> Risk:
        each = self.discount(market) * self.asset(market).rand_per_quote(market)
        owed = self.strike_price * each
        return Risk(-owed * self.years(market) * BASIS_POINT, delta=market.marks(self).quote * each)

    def explain(self, market: Market) -> dict[str, Floats]:
        """The share less its dividends is delta, and the interest on the strike is carry."""
        price, held = market.marks(self).price, np.asarray(market.risk(self).delta)
        delta = held - day_before(held)
        return {"delta": delta, "carry": price - day_before(price) - delta}

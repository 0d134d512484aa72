"""Paid-up options and plain warrants on a share or an index."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from instruments.arrays import BASIS_POINT, Days, Floats, day_before
from instruments.equity.contract import EquityContract
from instruments.equity.timeline import where_quoted
from instruments.equity.underlying import jse_settlement
from instruments.equity.volatility import check_volatility, shifted, volatility_of
from instruments.errors import above_zero
from instruments.instrument import EVERY_DAY, Rows, Venue
from instruments.market import Market
from instruments.marks import Quotes, Source
from instruments.options import black, black_greeks, implied_volatility
from instruments.options.formula import Greeks
from instruments.risk import Risk
from instruments.settings import Percent


@dataclass(frozen=True)
class EquityOption(EquityContract):
    """European, with its premium paid up front. It is quoted in its underlying's unit."""

    call: bool = True
    volatility: Percent | None = None
    """For days on which the data quotes neither its premium nor a volatility."""
    ratio: float = 1.0
    """How many of it make an option on one share."""

    kind: ClassVar[str] = "option"
    table: ClassVar[str] = "equity_option"

    def __post_init__(self) -> None:
        super().__post_init__()
        above_zero(ratio=self.ratio)
        check_volatility(self.volatility)

    def complete(self, market: Market, quotes: Quotes) -> Quotes:
        forward, years = self.forward(market), self.years(market)
        volatility = self._given_volatility(market)
        # A premium that is not today's has missed the share's move, so the formula goes first.
        stands = (quotes.source == Source.QUOTED) & (years > 0)
        quotes = replace(quotes, values=np.where(stands, quotes.values, np.nan))
        most = (forward.values if self.call else self.strike_price) / self.ratio
        for row in np.flatnonzero(quotes.values > most)[:1].tolist():
            market.note(
                f"{where_quoted(market, self.code, row)}: {self.code} is {quotes.values[row]:g}, "
                "more than it can be worth, which looks like cents mixed with rand. Check its "
                f"ratio, and that it is in the unit of {self.underlying}'s prices."
            )

        def why(row: int) -> str:
            return forward.why(row) if np.isnan(forward.values[row]) else volatility.why(row)

        return quotes.filled(self._value(market, forward.values, self.volatilities(market)), why)

    def volatilities(self, market: Market) -> Floats:
        """That of its latest premium, while that lasts; otherwise the given one."""

        def work() -> Floats:
            quoted, years = market.quotes(self.code), self.years(market)
            forward = self.forward(market).values
            premium = quoted.values * self.ratio / self.discount(market)
            extra = premium - black(forward, self.strike_price, 0.0, years, call=self.call)
            fresh = (quoted.source == Source.QUOTED) & (years > 0) & (extra > 0)
            fresh &= extra < np.minimum(forward, self.strike_price)
            implied = np.full(len(years), np.nan)
            if fresh.any():
                terms = premium[fresh], forward[fresh], self.strike_price, years[fresh]
                implied[fresh] = implied_volatility(*terms, call=self.call)
            latest = np.maximum.accumulate(np.where(fresh, np.arange(len(years)), 0))
            own = implied[latest] + 0 * quoted.values
            values = np.where(np.isnan(own), self._given_volatility(market).values, own)
            return np.where(years == 0, 0.0, shifted(market, self.underlying, values))

        return market.keep(("volatilities", self.code), work)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return quotes * self.asset(market).rand_per_quote(market)

    def exposure(self, market: Market) -> Floats:
        return super().exposure(market) / self.ratio

    def risk(self, market: Market) -> Risk:
        greeks, forward = self._greeks(market), self.forward(market).values
        delta = greeks.delta * forward
        return Risk(
            rand_per_point=(greeks.value - delta) * self.years(market) * BASIS_POINT,
            delta=delta,
            gamma=greeks.gamma * forward**2 / 100,
            vega=greeks.vega / 100,
        )

    def explain(self, market: Market) -> dict[str, Floats]:
        """Time passes, then the forward moves, then volatility does."""
        forward, price = self.forward(market).values, market.marks(self).price
        volatility = day_before(self.volatilities(market))
        aged = self.unit_price(market, self._value(market, day_before(forward), volatility))
        moved = self.unit_price(market, self._value(market, forward, volatility))
        delta = day_before(self._greeks(market).delta) * (forward - day_before(forward))
        return {
            "theta": aged - day_before(price),
            "delta": delta,
            "gamma": moved - aged - delta,
            "vega": price - moved,
        }

    def _given_volatility(self, market: Market) -> Quotes:
        return volatility_of(
            market, self.code, self.underlying, self.volatility, self.years(market)
        )

    def _value(self, market: Market, forward: Floats, volatility: Floats) -> Floats:
        years, each = self.years(market), self.discount(market) / self.ratio
        return black(forward, self.strike_price, volatility, years, call=self.call, discount=each)

    def _greeks(self, market: Market) -> Greeks:
        """In rand for one unit."""
        each = self.discount(market) * self.asset(market).rand_per_quote(market) / self.ratio
        terms = self.strike_price, self.volatilities(market), self.years(market)
        return black_greeks(self.forward(market).values, *terms, call=self.call, discount=each)


@dataclass(frozen=True)
class Warrant(EquityOption):
    """A bank's option, listed on the JSE. It settles as a share does, and cannot be sold short."""

    kind: ClassVar[str] = "warrant"
    venue: ClassVar[Venue] = "JSE"
    table: ClassVar[str] = "warrant"
    can_be_sold_short: ClassVar[bool] = False

    def settles(self, market: Market) -> Days:
        return jse_settlement(market)

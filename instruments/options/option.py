"""SAFEX's options on futures."""

from dataclasses import dataclass, replace
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, day_before
from instruments.conventions import round_half_away
from instruments.errors import InputError
from instruments.future import Future
from instruments.instrument import EVERY_DAY, Instrument, Rows, Venue
from instruments.market import Market, Study
from instruments.marks import Marks
from instruments.options.formula import Greeks, black, black_greeks
from instruments.options.listing import (
    contract_size,
    contract_value,
    option_code,
    split_option,
    strike_quote,
)
from instruments.options.valuation import Valuation, value
from instruments.risk import Risk
from instruments.terms import Conversion, Delivery, Outcome


@dataclass(frozen=True)
class FutureOption(Instrument):
    """An American option on a future, such as ``ALSI-MAR20-P45000`` or ``R186-NOV23-C9.15``.

    It is fully margined: no premium changes hands, only the daily change in its mark. Its quote is
    its premium, in the unit of the future's price. A unit is one contract.
    """

    code: str
    future: Future
    call: bool
    """A call is a call on the price, even where the strike is a yield."""
    strike_quote: float
    """The quote at which exercise deals the future: a level, or a yield as a fraction."""

    kind: ClassVar[str] = "option"
    venue: ClassVar[Venue] = "SAFEX"

    @classmethod
    def parse(cls, code: str, market: Market) -> Instrument | None:
        parts = split_option(code)
        if parts is None:
            return None
        name, call, typed = parts
        future = market.instrument(name)
        if not isinstance(future, Future):
            return None
        if future.quoted_as_rate and not 0.25 <= typed < 50:
            raise InputError(f"{code}: the strike is a yield in percent, as in {name}-C9.15")
        if not future.quoted_as_rate and (typed == 0 or typed != round(typed, _places(future))):
            step = "whole index points" if _places(future) == 0 else "rand and cents"
            raise InputError(f"{code}: the strike must be above zero, in {step}")
        if code != option_code(name, call, typed):
            # Two spellings would be two positions, which would not net.
            raise InputError(f"write {code} as {option_code(name, call, typed)}")
        return cls(code, future, call, strike_quote(future, typed))

    @property
    def family(self) -> str:
        return self.future.family

    def expiry(self, market: Market) -> date:
        return self.future.close_out

    def strike_value(self, market: Market) -> float:
        """Rand for one future at the strike; for a bond, from the rounded all-in price."""
        return contract_value(self.future, self.strike_quote, market)

    def valuation(self, market: Market) -> Valuation:
        return market.keep(("valuation", self.code), lambda: value(self, market))

    def greeks(self, market: Market) -> Greeks:
        """In the unit of the future's price, at the volatility of the mark."""
        at = self.valuation(market)
        return market.keep(
            ("greeks", self.code),
            lambda: black_greeks(at.future, at.strike, at.volatility, at.years, call=self.call),
        )

    def marks(self, market: Market) -> Marks:
        premium = self.valuation(market).premium
        price = self.unit_price(market, premium.values)
        return Marks(price / contract_size(self.future), price, premium.source, premium.why)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        """An index or stock contract is rounded to the rand, and a bond's to the cent."""
        decimals = 2 if self.future.quoted_as_rate else 0
        return round_half_away(quotes * contract_size(self.future), decimals)

    def exposure(self, market: Market) -> Floats:
        return self.future.exposure(market)

    def can_exercise(self, market: Market, row: int) -> bool:
        """Only in the money: anything else would deal the future at worse than the market."""
        above = market.marks(self.future).price[row] - self.strike_value(market)
        return bool(above > 0 if self.call else above < 0)

    def outcome(self, market: Market, row: int) -> Outcome:
        """The option is closed at nothing, and its worth passes to a future dealt at the strike."""
        marks = market.marks(self.future)
        if np.isnan(marks.price[row]):
            raise InputError(marks.why(row))
        if not self.can_exercise(market, row):
            return Outcome(0.0)
        return Outcome(0.0, (Delivery(self.future, 1 if self.call else -1, self.strike_quote),))

    def conversions(self, market: Market) -> list[Conversion]:
        """Where a split multiplies the futures, it multiplies these and divides their strike."""

        def follow(split: Conversion) -> Conversion:
            strike = max(float(round_half_away(self.strike_quote / split.ratio, 2)), 0.01)
            code = option_code(self.future.code, self.call, strike)
            price = float(market.marks(self).price[market.row(split.day) - 1]) / split.ratio

            def into(contracts: int) -> dict[str, int]:
                return {code: split.into(contracts)[self.future.code]}

            return replace(split, into=into, prices={code: price})

        return [follow(split) for split in self.future.conversions(market)]

    def risk(self, market: Market) -> Risk:
        greeks, size = self.greeks(market), contract_size(self.future)
        of_future = market.risk(self.future)
        gamma = greeks.gamma * self.valuation(market).future / 100

        def times(share: Floats, risk: Floats | None) -> Floats | None:
            return None if risk is None else share * risk

        return Risk(
            rand_per_point=times(greeks.delta, of_future.rand_per_point),
            real_rand_per_point=times(greeks.delta, of_future.real_rand_per_point),
            delta=times(greeks.delta, of_future.delta),
            gamma=times(gamma, of_future.delta),
            vega=greeks.vega * size / 100,
        )

    def key_rates(self, market: Market) -> Floats:
        return self.greeks(market).delta[:, None] * market.key_rates(self.future)

    def explain(self, market: Market) -> dict[str, Floats]:
        """Time passes, then the future moves, then volatility does."""
        at, size = self.valuation(market), contract_size(self.future)
        greeks = self.greeks(market)
        future, volatility = day_before(at.future), day_before(at.volatility)
        today = at.future.copy()
        for split in self.future.conversions(market):
            today[market.row(split.day)] *= split.ratio
        aged = black(future, at.strike, volatility, at.years, call=self.call)
        moved = black(today, at.strike, volatility, at.years, call=self.call)
        delta = day_before(greeks.delta) * (today - future)
        return {
            "theta": (aged - day_before(greeks.value)) * size,
            "delta": delta * size,
            "gamma": (moved - aged - delta) * size,
            "vega": np.where(today == at.future, greeks.value - moved, 0) * size,
        }


@dataclass(frozen=True)
class OptionDelta(Study):
    """The number of its own futures that one option moves like."""

    option: FutureOption

    def over(self, market: Market) -> Floats:
        return self.option.greeks(market).delta


def _places(future: Future) -> int:
    """A strike's decimals: a contract on 100 shares is struck in cents, an index in points."""
    return 2 if contract_size(future) >= 100 else 0

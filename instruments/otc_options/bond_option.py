"""Over-the-counter options on bonds, in a run."""

import re
from dataclasses import dataclass, replace
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import Bools, Floats, Ints, as_days
from instruments.bonds import Bond
from instruments.conventions import months_on
from instruments.curves.selection import fixed_coupon
from instruments.errors import InputError
from instruments.funding import Funding
from instruments.instrument import Instrument
from instruments.market import Market
from instruments.marks import Quotes, Source
from instruments.otc_options.bond_snapshot import BondOptionTerms, BondSnapshot, from_benchmark
from instruments.otc_options.contract import OtcOption
from instruments.otc_options.sensitivities import rand_per_point
from instruments.otc_options.valuation import View
from instruments.settings import from_percent
from instruments.terms import Delivery, Outcome

_CODE = re.compile(r"(.+)-(\d{4}-\d\d-\d\d)-([CP])(\d+(?:\.\d+)?)(-AM)?")
_LONGEST_MONTHS = 60
_NO_TIME_VALUE = 2e-5
"""Per R100: the rounding of the bond's price and the strike."""


def read_code(code: str) -> tuple[str, date, float, bool, bool] | None:
    """The bond, expiry, strike yield, and whether it is a call and American."""
    if (match := _CODE.fullmatch(code)) is None:
        return None
    try:
        expiry = date.fromisoformat(match[2])
    except ValueError:
        raise InputError(f"{code}: {match[2]} is not a date") from None
    strike = float(match[4])
    if not 0.25 <= strike < 50:
        raise InputError(f"{code}: the strike is a yield in percent, as in {match[3]}9.15")
    # Two spellings would be two positions, which would not net.
    if match[4] != f"{strike:.10g}":
        raise InputError(f"write the strike of {code} as {strike:.10g}")
    return match[1], expiry, from_percent(strike), match[3] == "C", bool(match[5])


@dataclass(frozen=True)
class BondOption(OtcOption):
    """``R2030-2024-11-15-C10.5``, or with ``-AM`` if it is American. A unit is R1 nominal."""

    code: str
    bond: Bond
    terms: BondOptionTerms

    settlement_days: ClassVar[int] = Bond.settlement_days
    formulas: ClassVar[tuple[str, ...]] = ("black", "black_clean")
    standard_curve: ClassVar[str] = "bond"

    @classmethod
    def parse(cls, code: str, market: Market) -> Instrument | None:
        if (parts := read_code(code)) is None:
            return None
        name, expiry = parts[:2]
        if (bond := fixed_coupon(market, market.instrument(name).code)) is None:
            raise InputError(f"{code}: {name} is not a fixed-coupon bond")
        if not market.calendar.is_business_day(expiry):
            shut, following = market.calendar.why_shut(expiry), market.calendar.following(expiry)
            raise InputError(f"{code} expires on {shut}; the next business day is {following}")
        if expiry > bond.last_trade(market):
            raise InputError(
                f"{code} expires after {name} last trades, on {bond.last_trade(market)}"
            )
        return cls(code, bond, BondOptionTerms(bond, expiry, parts[2], parts[3], parts[4]))

    @property
    def family(self) -> str:
        return f"{self.bond.code} options"

    @property
    def underlying(self) -> str:
        return self.bond.code

    def expiry(self, market: Market) -> date:
        return self.terms.expiry

    def underlying_quotes(self, market: Market) -> Quotes:
        marks, funding = market.marks(self.bond), market.setting(Funding)
        if funding.carry == 0:
            market.note(
                f"Options on {self.bond.code} are priced at a carry rate of zero; set carry_rate"
                " under [funding]."
            )
        opens = months_on(self.terms.expiry, -_LONGEST_MONTHS)
        alive = (market.days >= as_days(opens)) & (market.days <= as_days(self.terms.expiry))

        def why(row: int) -> str:
            if not alive[row]:
                return f"{self.code} can be held from {opens} to {self.terms.expiry} only"
            return marks.why(row)

        values = np.where(alive, marks.quote + 0 * market.rate(funding.carry), np.nan)
        return Quotes(values, marks.source, why)

    def snapshot(self, market: Market, view: View) -> BondSnapshot:
        def seen(values: Floats) -> Floats:
            return values[view.seen] + view.moved * (values[view.rows] - values[view.seen])

        yields = seen(market.marks(self.bond).quote) + view.bump
        carry = seen(market.rate(market.setting(Funding).carry))
        return self.terms.on(market.days[view.rows], yields, carry, calendar=market.calendar)

    def past_rates(self, market: Market, row: int, window: int) -> Floats:
        quotes = market.earlier(window).quotes(self.bond.code, rate=True)
        return np.where(quotes.source == Source.QUOTED, quotes.values, np.nan)[
            row : row + window + 1
        ]

    def converted_volatility(self, market: Market, benchmark: str, rows: Ints) -> Quotes:
        if (bond := fixed_coupon(market, benchmark)) is None:
            raise InputError(f"the benchmark {benchmark} is not a fixed-coupon bond")
        if f"{benchmark}:vol" not in market.names:
            raise InputError(f"the benchmark {benchmark} needs a series {benchmark}:vol")
        quoted, view = market.quotes(f"{benchmark}:vol", rate=True), View(rows, rows)
        other = BondOption(benchmark, bond, replace(self.terms, bond=bond))
        values = np.full(len(market.days), np.nan)
        if len(rows):
            pair = other.snapshot(market, view), self.snapshot(market, view)
            values[rows] = from_benchmark(quoted.values[rows], *pair)
        return Quotes(values, np.full(len(values), Source.MODELLED, np.int8), quoted.why)

    def can_exercise(self, market: Market, row: int) -> bool:
        allowed = self.terms.american or market.dates[row] == self.terms.expiry
        return allowed and bool(self._gains(market)[row] > 0)

    def exercise_due(self, market: Market) -> Bools | None:
        """The days when its mark shows that waiting is worth nothing more."""
        if not self.terms.american:
            return None
        gains = self._gains(market)
        return (gains > 0) & (market.marks(self).quote <= gains + _NO_TIME_VALUE)

    def outcome(self, market: Market, row: int) -> Outcome:
        """The option is closed at nothing, and its worth passes to the bond dealt at the strike."""
        if np.isnan(market.marks(self.bond).quote[row]):
            raise InputError(market.marks(self.bond).why(row))
        if not self.can_exercise(market, row):
            return Outcome(0.0)
        return Outcome(
            0.0, (Delivery(self.bond, 1 if self.terms.call else -1, self.terms.strike_yield),)
        )

    def key_rates(self, market: Market) -> Floats:
        """Those of the bonds that it moves like; the carry rate is held still."""
        ratio = rand_per_point(self.valuation(market)) / np.asarray(
            market.risk(self.bond).rand_per_point
        )
        return np.asarray(ratio[:, None] * market.key_rates(self.bond))

    def _gains(self, market: Market) -> Floats:
        """Per R100, from exercise on each day."""
        strikes = self.bond.unit_price(market, np.full(len(market.days), self.terms.strike_yield))
        return (market.marks(self.bond).price - strikes) * (100 if self.terms.call else -100)

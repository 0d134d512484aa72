"""Futures on bonds, which deliver the bond itself."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import ClassVar, Self

import numpy as np

from instruments.arrays import BASIS_POINT, Days, Floats, as_days, day_before, years_between
from instruments.bonds import Bond
from instruments.bonds.explain import explain_move
from instruments.bonds.formula import Period
from instruments.bonds.terms import BondTerms
from instruments.codes import future_code
from instruments.conventions import months_on, round_half_away
from instruments.errors import InputError
from instruments.funding import Funding
from instruments.future import Future
from instruments.instrument import EVERY_DAY, Instrument, Rows
from instruments.market import Market
from instruments.marks import Quotes, Source
from instruments.risk import KEY_TENORS, Risk, key_rate_shares
from instruments.terms import Delivery, Outcome

NOMINAL = 100_000
"""Rand of the bond's nominal in one contract."""
_MODELLED_MONTHS = 24  # the exchange lists five quarters; no carry is dealt for much longer


@dataclass(frozen=True)
class BondFuture(Future):
    """R100,000 nominal, quoted on yield, and priced for settlement at t+3 after close-out."""

    bond: Instrument
    delivery: date

    months: ClassVar[tuple[int, ...]] = (2, 5, 8, 11)
    size: ClassVar[float] = NOMINAL / 100
    """Rand for each point of its price."""

    @classmethod
    def lists(cls, family: str, market: Market) -> bool:
        bond = market.find(family)
        return isinstance(bond, BondTerms) and bond.can_be_carried

    @classmethod
    def close_out_day(cls, year: int, month: int, market: Market) -> date:
        """The month's first Thursday that is a business day."""
        first = date(year, month, 1)
        day = first + timedelta((3 - first.weekday()) % 7)
        while not market.calendar.is_business_day(day):
            day += timedelta(7)
        return day

    @classmethod
    def listed(cls, family: str, year: int, month: int, market: Market) -> Self:
        bond, close_out = market.instrument(family), cls.close_out_day(year, month, market)
        code = future_code(family, date(year, month, 1))
        last = bond.last_trade(market)
        if last is not None and close_out > last:
            raise InputError(
                f"{code} cannot deliver {family}, which last trades on {last}; "
                "use an earlier contract or another bond's"
            )
        delivery = market.calendar.add_business_days(close_out, bond.settlement_days)
        return cls(code, close_out, bond, delivery)

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        families = {name.partition("-")[0] for name in market.names if ":" not in name}
        bonds = (name for name in families if name[:1] in "RI" and cls.lists(name, market))
        return cls.codes_of(bonds, market)

    @property
    def quoted_as_rate(self) -> bool:
        return True

    @property
    def underlying(self) -> str:
        return self.bond.code

    @property
    def period(self) -> Period:
        """The bond's formula, set for the day of delivery."""
        assert isinstance(self.bond, BondTerms)
        return self.bond.period(as_days(self.delivery))

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        if type(self.bond) is Bond:  # whose price, unlike a linker's, is the same on any day
            return round_half_away(self.period.price(quotes).all_in * self.size, 2)
        days = np.arange(len(market.days))[rows]
        days = days.reshape(days.shape + (1,) * (np.ndim(quotes) - days.ndim))
        yields, rows = np.broadcast_arrays(quotes, days)
        known = ~np.isnan(yields)
        price = np.full(yields.shape, np.nan)
        delivery = np.full(np.count_nonzero(known), as_days(self.delivery))
        per_rand = self.bond.unit_price(market, yields[known], rows[known], delivery)
        price[known] = round_half_away(per_rand * NOMINAL, 2)
        return price

    def fair_value(self, market: Market) -> Quotes:
        """The yield of a carry's second leg, from the bond's t+3 to the day of delivery."""
        spot, funding = market.marks(self.bond), market.setting(Funding)
        if funding.carry == 0:
            market.note(
                f"Futures on {self.family} are modelled at a carry rate of zero; "
                "set carry_rate under [funding]."
            )
        opens = months_on(self.close_out, -_MODELLED_MONTHS)

        def why(row: int) -> str:
            if market.dates[row] < opens:
                return f"it is not modelled before {opens}, two years ahead of its close-out"
            return spot.why(row)

        return Quotes(
            self._carried(market, spot.quote, market.rate(funding.carry)), spot.source, why
        )

    def _carried(self, market: Market, spot: Floats, rate: Floats) -> Floats:
        """The yield for delivery, given the bond's yield and the carry rate on each day."""
        opens = months_on(self.close_out, -_MODELLED_MONTHS)
        rows = np.flatnonzero(self.alive(market) & (market.days >= as_days(opens)))
        first = self.bond.settles(market)[rows]
        second = np.full(len(rows), as_days(self.delivery))
        carry = self.bond.carry_prices(market, rows, spot[rows], first, second, rate[rows])
        yields = np.full(len(market.days), np.nan)
        yields[rows] = np.where(first == second, spot[rows], carry.second_yield)
        return yields

    def complete(self, market: Market, quotes: Quotes) -> Quotes:
        quotes = super().complete(market, quotes)
        # At close-out the future is the bond, so the bond's quote beats a stale one of its own.
        spot = market.marks(self.bond)
        closing = market.days == as_days(self.close_out)
        closing &= (quotes.source == Source.STALE) & (spot.source == Source.QUOTED)
        values = np.where(closing, spot.quote, quotes.values)
        source = np.where(closing, Source.MODELLED, quotes.source).astype(np.int8)
        return Quotes(np.where(self.alive(market), values, np.nan), source, quotes.why)

    def outcome(self, market: Market, row: int) -> Outcome:
        marks = market.marks(self)
        delivered = Delivery(self.bond, NOMINAL, float(marks.quote[row]), self.delivery)
        return Outcome(float(marks.price[row]), (delivered,))

    def risk(self, market: Market) -> Risk:
        rand_per_point = self._rand_per_point(market)
        if market.risk(self.bond).real_rand_per_point is not None:
            return Risk(real_rand_per_point=rand_per_point)
        return Risk(rand_per_point)

    def key_rates(self, market: Market) -> Floats:
        """Long the bond's flows after delivery, and short the price that is paid then."""
        key_rates = np.zeros((len(market.days), len(KEY_TENORS)))
        total, quote = market.risk(self).rand_per_point, market.marks(self).quote
        rows = np.flatnonzero(~np.isnan(quote))
        if total is None or not rows.size:
            return key_rates
        halves, values = self.period.discounted_flows(quote[rows])
        wait = years_between(market.days[rows], self.delivery)[:, None]
        years = np.hstack([wait, wait + halves / 2])
        values = np.hstack([-values.sum(axis=1, keepdims=True), values])
        shares = key_rate_shares(years, years * values)
        key_rates[rows] = shares * (total[rows] / shares.sum(axis=1))[:, None]
        return key_rates

    def explain(self, market: Market) -> dict[str, Floats]:
        """Carry is the pull of its yield to the bond's, at an even pace until close-out."""
        marks = market.marks(self)
        left = np.maximum(years_between(self.bond.settles(market), self.delivery), 1e-9)
        gap = np.nan_to_num(marks.quote - market.marks(self.bond).quote)
        before = day_before(marks.quote)
        pulled = before - np.concatenate([[0.0], gap[:-1] * (1 - left[1:] / left[:-1])])
        held, parts = self.unit_price(market, before), {}
        if market.risk(self).real_rand_per_point is not None:
            parts["inflation"] = held - day_before(marks.price)
            # A carry fixes the forward price, so CPI alone moves a modelled yield. Only what the
            # bond's yield and the carry rate do to it counts as a move in the market.
            modelled = marks.source == Source.MODELLED
            if modelled.any():
                rate = market.rate(market.setting(Funding).carry)
                still = self._carried(
                    market, day_before(market.marks(self.bond).quote), day_before(rate)
                )
                pulled = np.where(modelled & ~np.isnan(still), still, pulled)
        aged = self.unit_price(market, pulled)
        parts["carry"] = aged - held
        if type(self.bond) is Bond:
            worth = partial(self.unit_price, market)
            return parts | explain_move(self.bond, market, worth, pulled, marks.quote)
        level = -self._rand_per_point(market, pulled) * (marks.quote - pulled) / BASIS_POINT
        return parts | {"level": level, "convexity": marks.price - aged - level}

    def past_moves(self, market: Market, days: int) -> Floats:
        """Basis points by which the bond's yield fell, or else the contract's own."""
        past = market.earlier(days)
        spot, own = (past.quotes(code, rate=True).values for code in (self.family, self.code))
        fall = spot[:-2] - spot[2:]
        fall = np.where(np.isnan(fall), own[:-2] - own[2:], fall)
        return np.concatenate([[np.nan, np.nan], fall / BASIS_POINT])

    def margin_scale(self, market: Market) -> Floats:
        return self._rand_per_point(market)

    def _rand_per_point(self, market: Market, yields: Floats | None = None) -> Floats:
        """On one contract, for a fall in its own yield: nominal or real, as the bond's is."""
        yields = market.marks(self).quote if yields is None else yields
        known = ~np.isnan(yields)
        duration = np.full(len(yields), np.nan)
        duration[known] = self.period.sensitivities(yields[known]).modified_duration
        rand_per_point: Floats = duration * self.unit_price(market, yields) * BASIS_POINT
        return rand_per_point

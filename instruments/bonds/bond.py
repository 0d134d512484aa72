"""A fixed-coupon bond in a run."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, as_days
from instruments.bonds.explain import explain_bond
from instruments.bonds.government import SPLITS, Split, listings
from instruments.bonds.terms import BondTerms
from instruments.errors import InputError, suggestion
from instruments.instrument import EVERY_DAY, Instrument, Rows, Venue
from instruments.market import Market
from instruments.risk import Risk, key_rate_shares
from instruments.terms import CarryPrices, Conversion, Flow


@dataclass(frozen=True)
class Bond(BondTerms, Instrument):
    """A bond that trades on yield and settles at t+3. A unit is one rand of nominal."""

    kind: ClassVar[str] = "bond"
    venue: ClassVar[Venue] = "BESA"
    table: ClassVar[str] = "bond"
    settlement_days: ClassVar[int] = 3
    can_be_carried: ClassVar[bool] = True

    @staticmethod
    def government(code: str) -> "Bond":
        """A built-in government bond, such as R186."""
        if code not in _nominal_codes():
            hint = suggestion(code, _nominal_codes())
            raise InputError(f"{code} is not a built-in fixed-coupon bond{hint}")
        listing = listings()[code]
        return Bond(code, listing.coupon, listing.maturity, listing.coupon_dates)

    @classmethod
    def parse(cls, code: str, market: Market) -> Instrument | None:
        return Bond.government(code) if code in _nominal_codes() else None

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        return [code for code in _nominal_codes() if listings()[code].maturity > market.dates[0]]

    @property
    def quoted_as_rate(self) -> bool:
        return True

    def last_trade(self, market: Market) -> date:
        if self._split:
            return market.calendar.add_business_days(self._split.day, -1)
        return market.calendar.add_business_days(self.maturity, -1 - self.settlement_days)

    def last_settlement(self, market: Market) -> date:
        # A trade that is unsettled at a split delivers the three legs, so all must still exist.
        end = listings()[self._split.legs[0]].maturity if self._split else self.maturity
        return end - timedelta(days=1)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        days = self.settles(market)[rows] if settle is None else settle
        return self.period(days).price(quotes).all_in / 100

    def carry_prices(
        self, market: Market, rows: Rows, quotes: Floats, first: Days, second: Days, rate: Floats
    ) -> CarryPrices:
        return self.carry_legs(quotes, first, second, rate, "simple")

    def flows(self, market: Market) -> list[Flow]:
        dates = self.schedule
        end = self._split.day if self._split else self.maturity
        due = (dates.coupons >= market.days[0]) & (dates.books_closed <= as_days(end))
        pairs = zip(dates.books_closed[due].tolist(), dates.coupons[due].tolist(), strict=True)
        flows = [Flow(record, pay, self.coupon / 2, "coupon") for record, pay in pairs]
        if not self._split:
            flows.append(Flow(self.maturity, self.maturity, 1.0, "redemption", final=True))
        return flows

    def conversions(self, market: Market) -> list[Conversion]:
        split = self._split
        return [Conversion(split.day, "split", split.thirds)] if split else []

    def risk(self, market: Market) -> Risk:
        period = self.period(self.settles(market))
        return Risk(period.sensitivities(market.marks(self).quote).rand_per_point / 1e6)

    def key_rates(self, market: Market) -> Floats:
        """Rand per point, shared among the tenors by each flow's part in the duration."""
        period = self.period(self.settles(market))
        halves, values = period.discounted_flows(market.marks(self).quote)
        shares = key_rate_shares(halves / 2, halves * values)
        scale = np.asarray(market.risk(self).rand_per_point) / shares.sum(axis=1)
        key_rates: Floats = shares * scale[:, None]
        return key_rates

    def explain(self, market: Market) -> dict[str, Floats]:
        return explain_bond(self, market)

    @property
    def _split(self) -> Split | None:
        return SPLITS.get(self.code)


def _nominal_codes() -> list[str]:
    return [code for code, listing in listings().items() if listing.kind == "nominal"]

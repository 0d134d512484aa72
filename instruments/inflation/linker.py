"""An inflation-linked bond in a run."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, as_days, day_before
from instruments.bonds.government import listings
from instruments.codes import split_future
from instruments.errors import InputError, suggestion
from instruments.inflation.linker_terms import LinkerTerms, indexed
from instruments.inflation.published import Cpi, published_cpi
from instruments.instrument import EVERY_DAY, Instrument, Rows, Venue
from instruments.market import Market
from instruments.marks import Marks, Source
from instruments.risk import Risk
from instruments.terms import CarryPrices, Flow


@dataclass(frozen=True)
class Linker(LinkerTerms, Instrument):
    """It trades on real yield and settles at t+3. A unit is one rand of nominal, unindexed."""

    kind: ClassVar[str] = "bond"
    venue: ClassVar[Venue] = "BESA"
    table: ClassVar[str] = "linker"
    settlement_days: ClassVar[int] = 3
    can_be_carried: ClassVar[bool] = True

    @staticmethod
    def government(code: str) -> "Linker":
        """A built-in inflation-linked bond, such as I2038."""
        if code not in linker_codes():
            hint = suggestion(code, linker_codes())
            raise InputError(f"{code} is not a built-in inflation-linked bond{hint}")
        listing = listings()[code]
        return Linker(code, listing.coupon, listing.maturity, listing.coupon_dates)

    @classmethod
    def parse(cls, code: str, market: Market) -> Instrument | None:
        return Linker.government(code) if code in linker_codes() else None

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        return linker_codes()

    @property
    def quoted_as_rate(self) -> bool:
        return True

    def last_trade(self, market: Market) -> date:
        return market.calendar.add_business_days(self.maturity, -1 - self.settlement_days)

    def last_settlement(self, market: Market) -> date:
        return self.maturity - timedelta(days=1)

    def base(self, market: Market) -> float:
        """Its base CPI, on the base of the run's data."""

        def find() -> float:
            cpi, stated = published_cpi(market), market.setting(Cpi).base_cpi
            for code in stated:
                if not isinstance(market.find(code), Linker):
                    hint = suggestion(code, linker_codes())
                    raise InputError(f"base_cpi names {code}, which is not a linker{hint}")
            given = stated.get(self.code)
            terms = replace(self, base_cpi=given, base_year=None, issued=None) if given else self
            base = terms.base_on(cpi.index)
            terms.check_ratio(cpi.fixing(market.days) / base, cpi.index)
            return base

        return market.keep(("base CPI", self.code), find)

    def ratio(self, market: Market, dates: Days, rows: Rows = EVERY_DAY) -> Floats:
        """The index ratio of `dates` as the days `rows` see it, projected if it is not yet out."""
        return published_cpi(market).projected(dates, rows) / self.base(market)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        days = self.settles(market)[rows] if settle is None else settle
        if settle is not None:
            _note_projection(self.code, market, settle, rows)
        return indexed(self.period(days).price(quotes).all_in, self.ratio(market, days, rows)) / 100

    def marks(self, market: Market) -> Marks:
        marks, settles = super().marks(market), self.settles(market)
        _note_projection(self.code, market, settles, EVERY_DAY)  # only after a late release
        no_cpi = np.isnan(self.ratio(market, settles))

        def why(row: int) -> str:
            return published_cpi(market).why(settles[row], row) if no_cpi[row] else marks.why(row)

        source = np.where(no_cpi, Source.MISSING, marks.source).astype(np.int8)
        return replace(marks, source=source, why=why)

    def carry_prices(
        self, market: Market, rows: Rows, quotes: Floats, first: Days, second: Days, rate: Floats
    ) -> CarryPrices:
        _note_projection(self.code, market, second, rows)
        return self.indexed_legs(
            quotes, first, second, rate, lambda dates: self.ratio(market, dates, rows)
        )

    def flows(self, market: Market) -> list[Flow]:
        cpi, dates = published_cpi(market), self.schedule
        due = dates.coupons >= market.days[0]
        records, pays = dates.books_closed[due].tolist(), dates.coupons[due].tolist()
        ratios = (cpi.fixing(dates.coupons[due]) / self.base(market)).tolist()

        def expected(pay: date) -> Floats:
            return self.coupon / 2 * self.ratio(market, np.full(len(market.days), as_days(pay)))

        flows = [
            Flow(
                record,
                pay,
                self.coupon / 2 * ratio,
                "coupon",
                why=cpi.why_unfixed(pay, ratio),
                expected=partial(expected, pay),
            )
            for record, pay, ratio in zip(records, pays, ratios, strict=True)
        ]
        if flows:
            # The principal is floored at par; the coupons are not.
            principal = float(np.maximum(ratios[-1], 1.0))
            if ratios[-1] < 1 and self.last_trade(market) < market.dates[-1]:
                market.note(
                    f"{self.code} redeems at its floor, par. The exchange's price gives the floor "
                    "no value, so the gain comes all at once, when the bond stops trading."
                )
            flows.append(Flow(pays[-1], pays[-1], principal, "redemption", True, flows[-1].why))
        return flows

    def risk(self, market: Market) -> Risk:
        settles = self.settles(market)
        real = self.period(settles).sensitivities(market.marks(self).quote).rand_per_point
        return Risk(real_rand_per_point=real / 1e6 * self.ratio(market, settles))

    def explain(self, market: Market) -> dict[str, Floats]:
        """Age it at yesterday's yield and index ratio, then move the ratio, then the yield."""
        marks, settles = market.marks(self), self.settles(market)
        period, ratio = self.period(settles), self.ratio(market, settles)
        gone_ex = np.zeros(len(settles) + 1)
        for flow in self.flows(market):
            gone_ex[np.searchsorted(settles, as_days(flow.record))] += flow.amount
        before, matured = day_before(marks.quote), settles >= as_days(self.maturity)
        real = np.where(matured, 0.0, period.price(before).all_in)
        aged, grown = indexed(real, day_before(ratio)) / 100, indexed(real, ratio) / 100
        level = period.sensitivities(before).delta * ratio / 100 * (marks.quote - before)
        return {
            "carry": aged + gone_ex[:-1] - day_before(marks.price),
            "inflation": grown - aged,
            "level": level,
            "convexity": marks.price - grown - level,
        }


def linker_codes() -> list[str]:
    return [code for code, listing in listings().items() if listing.kind == "cpi"]


def is_real_rate(name: str) -> bool:
    """Whether a series holds the real yield of a built-in linker, its future or a real swap."""
    code, _, field = name.partition(":")
    future = split_future(code)
    root = future[0] if future else code
    real = root in linker_codes() or re.fullmatch(r"REAL(ZC|SWAP)\d+Y|I\d{4}", root) is not None
    return real and field in ("", "bid", "offer")


def _note_projection(code: str, market: Market, settle: Days, rows: Rows) -> None:
    if np.any(settle > published_cpi(market).known_until[rows]):
        market.note(
            f"{code} is priced for settlement beyond the published CPI, on projected months "
            "(projection under [cpi])."
        )

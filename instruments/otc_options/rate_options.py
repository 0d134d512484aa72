"""Caps, floors and swaptions on three-month JIBAR, in a run."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import ClassVar, Self

import numpy as np

from instruments.arrays import Floats, Ints, as_days, years_between
from instruments.curves import Curve, named_curve
from instruments.errors import InputError
from instruments.market import Market
from instruments.marks import Marks, Quotes, Source
from instruments.otc_options.contract import OtcOption
from instruments.otc_options.rate_snapshot import RateSnapshot
from instruments.otc_options.sensitivities import rand_per_point
from instruments.otc_options.valuation import View
from instruments.rates import Jibar, Swap
from instruments.rates.codes import Terms
from instruments.rates.legs import refuse_a_fraction
from instruments.rates.moves import Bumped, Curves, Mirrored, each
from instruments.risk import KEY_TENORS
from instruments.terms import Delivery, Flow, Outcome


@dataclass(frozen=True)
class RateOption(OtcOption):
    """An option on the periods of a swap. A unit is one rand of notional."""

    code: str
    swap: Swap
    """Whose dates it has, and whose rate is its strike."""
    payer: bool
    """Whether it gains when rates rise."""

    formulas: ClassVar[tuple[str, ...]] = ("black", "normal")
    standard_curve: ClassVar[str] = "swap"
    heads: ClassVar[tuple[str, ...]] = ()
    """How its code begins: for the payer, then for the other."""

    @classmethod
    def parse(cls, code: str, market: Market) -> Self | None:
        terms = Terms.read(code, rf"({'|'.join(cls.heads)})\d+[MY]") if cls.heads else None
        if terms is None:
            return None
        if terms.day is None or terms.rate is None:
            raise InputError(f"{code} needs a date and a strike, as in {terms.head}-2025-01-15@8.5")
        if terms.code != code:  # two spellings would be two positions, which would not net
            raise InputError(f"write {code} as {terms.code}")
        if not market.calendar.is_business_day(terms.day):
            shut, following = (
                market.calendar.why_shut(terms.day),
                market.calendar.following(terms.day),
            )
            raise InputError(f"{code} is dated on {shut}; the next business day is {following}")
        payer = terms.head.startswith(cls.heads[0])
        tenor = terms.head.removeprefix(cls.heads[0 if payer else 1])
        swap = market.find(Terms(f"SWAP{tenor}", terms.day, terms.rate).code)
        if not isinstance(swap, Swap):
            raise InputError(f"{code} has a term of {tenor}; give one such as 5Y or 18M")
        return cls(code, swap, payer)

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        return [f"{head}5Y-{market.dates[0]}@8.5" for head in cls.heads]

    @property
    def family(self) -> str:
        return self.code.partition("-")[0]

    @abstractmethod
    def on(self, market: Market, curves: Curves, seen: Ints) -> RateSnapshot:
        """On the curves' days, with the fixings known and the payments due after ``seen``."""

    def underlying_quotes(self, market: Market) -> Quotes:
        swap, end = self.swap, self.swap.last_date(market)
        alive = (market.days < end) & (market.days <= as_days(self.expiry(market) or end))
        rows, rates = np.flatnonzero(alive), np.full(len(market.days), np.nan)
        if len(rows):
            rates[rows] = swap.fair_quote(market, swap.curves_on(market, rows), rows)
        years = years_between(market.days, end)
        checks = [
            named.quotes(np.zeros(len(years)), years) for named in swap.curves(market).values()
        ]
        rates += sum(check.values for check in checks)
        refuse_a_fraction(self.code, swap.rate, rates)

        def why(row: int) -> str:
            if not alive[row]:
                return f"{self.code} has expired by {market.dates[row]}"
            for check in checks:
                if np.isnan(check.values[row]):
                    return f"{self.code} cannot be valued: {check.why(row)}"
            return swap.why_unknown(market, row).replace(swap.code, self.code)

        return Quotes(rates, np.full(len(rates), Source.MODELLED, np.int8), why)

    def snapshot(self, market: Market, view: View) -> RateSnapshot:
        days, before = market.days[view.rows], self.swap.curves_on(market, view.seen)
        after = self.swap.curves_on(market, view.rows) if view.moved else before

        def supposed(name: str) -> Curve:
            curve = Curve(days, after[name].layers)
            if view.moved < 0:
                curve = Mirrored(before[name], after[name]).on(days)
            return Bumped(curve, view.bump, view.key).on(days) if view.bump else curve

        return self.on(market, each(before, supposed), view.seen)

    def past_rates(self, market: Market, row: int, window: int) -> Floats:
        """The continuous forward rate over the terms that it has left on ``row``."""
        start, end = years_between(
            market.dates[row], as_days([self.swap.start, self.swap.maturity])
        )
        curves = named_curve(market.earlier(window), "swap").curve.rows(
            slice(row, row + window + 1)
        )
        start = max(start, 0.0)
        return np.asarray(np.diff(curves.growth([start, end]))[:, 0] / (end - start))

    def key_rates(self, market: Market) -> Floats:
        valuation = self.valuation(market)
        return np.column_stack([rand_per_point(valuation, key) for key in range(len(KEY_TENORS))])


@dataclass(frozen=True)
class Swaption(RateOption):
    """``PAYER5Y-2025-01-15@8.5``: the right, on that day, to enter a five-year swap at 8.5%."""

    heads: ClassVar[tuple[str, ...]] = ("PAYER", "RECEIVER")

    @property
    def underlying(self) -> str:
        return self.swap.family

    def expiry(self, market: Market) -> date:
        return self.swap.start

    def on(self, market: Market, curves: Curves, seen: Ints) -> RateSnapshot:
        periods, days = self.swap.periods(market), curves["discount"].days
        times = years_between(days[:, None, None], np.append(periods.starts[0], periods.ends))
        accruals = np.broadcast_to(periods.years, (len(days), 1, len(periods.ends)))
        rate = self.swap.fair_quote(market, curves, seen)[:, None]
        return RateSnapshot(
            curves["discount"], self.swap.rate, self.payer, rate, times[..., 0], times, accruals
        )

    def outcome(self, market: Market, row: int) -> Outcome:
        """In the money, it becomes the swap."""
        marks = market.marks(self)
        if np.isnan(marks.price[row]):
            raise InputError(marks.why(row))
        if not marks.price[row] > 0:
            return Outcome(0.0)
        return Outcome(0.0, (Delivery(self.swap, 1 if self.payer else -1, self.swap.rate),))


@dataclass(frozen=True)
class Cap(RateOption):
    """``CAP3Y-2025-01-15@8.5`` or ``FLOOR...``: each quarter from that day, paid in arrears."""

    heads: ClassVar[tuple[str, ...]] = ("CAP", "FLOOR")

    @property
    def underlying(self) -> str:
        return "JIBAR3M"

    def last_trade(self, market: Market) -> date | None:
        return self.swap.last_trade(market)

    def on(self, market: Market, curves: Curves, seen: Ints) -> RateSnapshot:
        periods, days = self.swap.periods(market), curves["discount"].days[:, None]
        starts, ends = years_between(days, periods.starts), years_between(days, periods.ends)
        unpaid = periods.pays > market.days[seen, None]
        rates = self.swap.floats_on.interest(market, periods, curves, seen) / periods.years
        # A fallback rate is an average over its own period, so it stays open through that period,
        # with a third of the variance that the period would otherwise add.
        waiting = np.maximum(starts, 0.0)
        averaged = waiting + np.maximum(ends - waiting, 0.0) ** 3 / (3 * periods.years**2)
        falls_back = periods.starts > as_days(market.setting(Jibar).last_day)
        return RateSnapshot(
            curves["discount"],
            self.swap.rate,
            self.payer,
            np.where(unpaid, rates, self.swap.rate),
            np.where(falls_back, averaged, waiting),
            np.stack([starts, ends], axis=2),
            (periods.years * unpaid)[..., None],
        )

    def marks(self, market: Market) -> Marks:
        marks, ended = super().marks(market), market.days >= self.swap.last_date(market)
        quote, price = (np.where(ended, 0.0, each) for each in (marks.quote, marks.price))
        source = np.where(ended, Source.MODELLED, marks.source).astype(np.int8)
        return Marks(quote, price, source, marks.why)

    def flows(self, market: Market) -> list[Flow]:
        """The swap's payments, where they favour the holder."""
        kind, sign = ("cap_payment", 1) if self.payer else ("floor_payment", -1)
        return [
            Flow(
                each.record,
                each.pay,
                float(np.maximum(sign * each.amount, 0.0)),
                kind,
                each.final,
                each.why.replace(self.swap.code, self.code),
            )
            for each in self.swap.flows(market)
        ]

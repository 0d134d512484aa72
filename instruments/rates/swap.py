"""Swaps of a fixed rate for JIBAR or ZARONIA. A positive quantity pays the fixed rate."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import ClassVar, Literal

import numpy as np

from instruments.arrays import Days, Floats, Ints, as_days
from instruments.conventions import months_on
from instruments.curves.codes import tenor_of
from instruments.curves.schedules import OIS_PAYMENT_LAG, Periods, ois_periods, swap_periods
from instruments.errors import InputError
from instruments.instrument import EVERY_DAY, Instrument, Rows
from instruments.market import Market
from instruments.marks import Marks
from instruments.rates.codes import Terms
from instruments.rates.dealing import NewDeal
from instruments.rates.floating import Index, JibarIndex, ZaroniaIndex, growth_ahead
from instruments.rates.legs import FloatingLeg, check_fixed_rate, check_terms, periods_between
from instruments.rates.moves import Curves
from instruments.settings import Percent
from instruments.terms import Flow

_HEADS = r"(SWAP|OIS)\d+[MY]"


class _SwapLegs(FloatingLeg):
    kind: ClassVar[str] = "swap"

    @abstractmethod
    def fixed(self, market: Market, rows: Ints) -> Floats | float: ...

    @property
    def price_rises_with_quote(self) -> bool:
        return True

    def floating(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        """The present value of the floating leg."""
        interest = self.floats_on.interest(market, self.periods(market, rows), curves, rows)
        return self.present_value(market, curves, rows, interest)

    def annuity(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        """The present value of the fixed leg, for a rate of 100%."""
        return self.present_value(market, curves, rows, self.periods(market, rows).years)

    def value(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        fixed = self.fixed(market, rows) * self.annuity(market, curves, rows)
        return self.floating(market, curves, rows) - fixed

    def fair_quote(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        """The par rate: the fixed rate at which what is left would be worth nothing."""
        return self.floating(market, curves, rows) / self.annuity(market, curves, rows)


@dataclass(frozen=True)
class Swap(_SwapLegs):
    """A swap with its own dates and rate: new, running or forward-starting."""

    table: ClassVar[str] = "swap"

    code: str
    start: date
    maturity: date
    rate: Percent
    """The fixed rate: simple, actual/365."""
    index: Literal["JIBAR3M", "ZARONIA"] = "JIBAR3M"
    """JIBAR is paid quarterly; ZARONIA yearly, two business days after each period."""

    def __post_init__(self) -> None:
        check_terms(self.code, self.start, self.maturity, rate=self.rate)
        if self.index not in ("JIBAR3M", "ZARONIA"):
            raise InputError(f"{self.code}: a swap's index is JIBAR3M or ZARONIA, not {self.index}")

    @classmethod
    def parse(cls, code: str, market: Market) -> Instrument | None:
        terms = Terms.read(code, _HEADS)
        tenor = terms and tenor_of(terms.head)
        if not terms or not tenor:
            return None
        if terms.day is None or terms.rate is None:
            return NewSwap(code, terms, tenor.months)
        maturity = months_on(terms.day, tenor.months)
        overnight = tenor.kind == "ois"
        return Swap(code, terms.day, maturity, terms.rate, "ZARONIA" if overnight else "JIBAR3M")

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        return [f"{kind}{years}Y" for kind in ("SWAP", "OIS") for years in (1, 2, 3, 5, 10, 20)]

    @property
    def family(self) -> str:
        terms = Terms.read(self.code, _HEADS)
        return terms.head if terms else self.code

    @property
    def floats_on(self) -> Index:
        return ZaroniaIndex() if self.index == "ZARONIA" else JibarIndex()

    def schedule(self, market: Market) -> Periods:
        every, lag = (12, OIS_PAYMENT_LAG) if self.index == "ZARONIA" else (3, 0)
        return periods_between(market.calendar, self.start, self.maturity, every, lag)

    def marks(self, market: Market) -> Marks:
        return check_fixed_rate(self.code, self.rate, super().marks(market))

    def fixed(self, market: Market, rows: Ints) -> float:
        return self.rate

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        """What is paid to enter it when the par rate of its remaining periods is `quotes`."""
        annuity = market.keep(("annuity", self.code), lambda: self.modelled(market, self.annuity))
        return (quotes - self.rate) * annuity[0].values[rows]

    def flows(self, market: Market) -> list[Flow]:
        return self.interest_flows(market, -self.rate, "swap_payment", final=True)


@dataclass(frozen=True)
class NewSwap(NewDeal, _SwapLegs):
    """``SWAP5Y`` or ``OIS2Y`` from the deal date, or ``SWAP5Y-2025-01-15`` from that date."""

    code: str
    terms: Terms
    months: int

    @property
    def family(self) -> str:
        return self.terms.head

    @property
    def floats_on(self) -> Index:
        return ZaroniaIndex() if self.family.startswith("OIS") else _UnfixedJibar()

    def schedule(self, market: Market) -> Periods:
        periods = ois_periods if self.family.startswith("OIS") else swap_periods
        if self.terms.day is None:
            return periods(market.calendar, market.days, self.months)
        found = periods(market.calendar, self.terms.day, self.months)
        return Periods(market.calendar.modified_following(found.starts), found.ends, found.pays)

    def last_trade(self, market: Market) -> date | None:
        return self.terms.day and market.calendar.modified_following(self.terms.day)

    def life(self, market: Market) -> Ints:
        return np.flatnonzero(market.days <= as_days(self.last_trade(market) or market.dates[-1]))

    def fixed(self, market: Market, rows: Ints) -> Floats:
        return self.dealt_at(market, rows)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return np.where(np.isnan(quotes), np.nan, 0.0)

    def terms_struck(self, market: Market, row: int, quote: float) -> Terms:
        return Terms(self.family, self.terms.day or market.dates[row], quote)


class _UnfixedJibar(JibarIndex):
    """For quoting a new swap, which needs no fixing until it has been dealt."""

    def interest(self, market: Market, periods: Periods, curves: Curves, rows: Ints) -> Floats:
        interest = super().interest(market, periods, curves, rows)
        forecast = np.expm1(growth_ahead(curves["swap"], periods.starts, periods.ends))
        return np.where(np.isnan(interest), forecast, interest)

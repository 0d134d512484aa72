"""Money-market paper: NCDs, which trade on yield, and Treasury bills, on a discount rate."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import ClassVar, Literal

import numpy as np

from instruments.arrays import (
    BASIS_POINT,
    ONE_DAY,
    Days,
    Floats,
    Ints,
    as_days,
    years_between,
)
from instruments.conventions import Calendar
from instruments.curves import CurveSettings, named_curve
from instruments.curves.codes import Tenor, tenor_of
from instruments.curves.named import NamedCurve, build
from instruments.errors import InputError
from instruments.instrument import EVERY_DAY, Instrument, Rows
from instruments.market import Market
from instruments.marks import Marks
from instruments.rates.codes import Terms
from instruments.rates.dealing import NewDeal
from instruments.rates.fixings import one_date
from instruments.rates.legs import check_fixed_rate
from instruments.rates.moves import Curves
from instruments.rates.revaluation import CurveValued
from instruments.terms import Flow

_HEADS = r"NCD\d+[DWMY]|(TB|TBILL)(\d+[DWMY]?)?"


@dataclass(frozen=True)
class _Paper(CurveValued):
    """One payment at maturity. A unit is a rand deposited in an NCD, or a rand of a bill's face."""

    code: str
    discounted: bool
    """Whether it is a bill."""

    kind: ClassVar[str] = "paper"

    @abstractmethod
    def redemption(self, market: Market, rows: Ints) -> Floats | float: ...

    @property
    def family(self) -> str:
        return "TB" if self.discounted else "NCD"

    @property
    def quoted_as_rate(self) -> bool:
        return True

    def curves(self, market: Market) -> dict[str, NamedCurve]:
        return {"paper": market.keep(("curve of", self.family), lambda: self._curve(market))}

    def _curve(self, market: Market) -> NamedCurve:
        """From the data's quotes for paper of its own kind, or failing those, the swap curve."""
        quotes = sorted(c for c in market.names if c.startswith(self.family) and tenor_of(c))
        if not quotes:
            return named_curve(market, "swap")
        settings = CurveSettings(self.family, tuple(quotes), extrapolate_years=1.0)
        return build(market, settings, np.arange(len(market.days)))

    def years_left(self, market: Market) -> Floats:
        return years_between(market.days, self.last_date(market))

    def value(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        return self.redemption(market, rows) * self._factor(market, curves, rows)

    def fair_quote(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        factor = self._factor(market, curves, rows)
        return (1 - factor if self.discounted else 1 / factor - 1) / self.years_left(market)[rows]

    def _factor(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        ends = np.broadcast_to(as_days(self.last_date(market)), market.days.shape)
        return curves["paper"].discount_to(ends[rows, None])[:, 0]


@dataclass(frozen=True)
class Paper(_Paper):
    """``NCD3M-2024-01-15@8.5``, issued on that date, or ``TB-2024-04-17``, maturing on it."""

    maturity: date
    interest: float = 0.0
    """Paid at maturity on each rand."""

    @classmethod
    def parse(cls, code: str, market: Market) -> Instrument | None:
        terms = Terms.read(code, _HEADS)
        if terms is None:
            return None
        tenor, bill = tenor_of(terms.head), code.startswith("TB")
        if tenor and tenor.years > 1:
            raise InputError(f"{code} runs for more than a year; define it as a [[note]] or bond")
        if tenor and terms.day is None:
            return NewPaper(code, bill, tenor)
        if bill and not tenor and terms.day and terms.rate is None:
            return Paper(code, True, market.calendar.following(terms.day))
        if not bill and tenor and terms.day and terms.rate is not None:
            maturity = matures(market.calendar, as_days(terms.day), tenor)
            interest = terms.rate * float(years_between(terms.day, maturity))
            return Paper(code, False, one_date(maturity), interest)
        raise InputError(
            f"{code} is not complete; write NCD3M or TB91D for new paper, NCD3M-2024-01-15@8.5 "
            "for an NCD's issue date and rate, or TB-2024-04-17 for a bill's maturity"
        )

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        return ["NCD3M", "NCD6M", "NCD12M", "TB91D", "TB182D", "TB273D", "TB364D"]

    def last_date(self, market: Market) -> date:
        return self.maturity

    def last_trade(self, market: Market) -> date:
        return market.calendar.add_business_days(self.maturity, -1)

    def marks(self, market: Market) -> Marks:
        terms = Terms.read(self.code, _HEADS)
        return check_fixed_rate(self.code, (terms and terms.rate) or 0.0, super().marks(market))

    def redemption(self, market: Market, rows: Ints) -> float:
        return 1 + self.interest

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        years = years_between(market.days[rows] if settle is None else settle, self.maturity)
        return 1 - quotes * years if self.discounted else (1 + self.interest) / (1 + quotes * years)

    def flows(self, market: Market) -> list[Flow]:
        return [Flow(self.maturity, self.maturity, 1 + self.interest, "redemption", final=True)]


@dataclass(frozen=True)
class NewPaper(NewDeal, _Paper):
    """``NCD3M`` or ``TB91D``, issued on the deal date."""

    tenor: Tenor

    def last_date(self, market: Market) -> Days:
        calendar = market.calendar
        return market.keep(("ends", self.code), lambda: matures(calendar, market.days, self.tenor))

    def redemption(self, market: Market, rows: Ints) -> Floats | float:
        if self.discounted:
            return 1.0
        return 1 + self.dealt_at(market, rows) * self.years_left(market)[rows]

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return 1 - self.discounted * quotes * self.years_left(market)[rows]

    def terms_struck(self, market: Market, row: int, quote: float) -> Terms:
        if self.discounted:
            return Terms("TB", self.last_date(market)[row].item())
        return Terms(self.code, market.dates[row], quote)


def matures(calendar: Calendar, issued: Days, tenor: Tenor) -> Days:
    if tenor.days:
        return calendar.following(issued + tenor.days * ONE_DAY)
    return calendar.add_months(issued, tenor.months)


@dataclass(frozen=True)
class PaperPrice:
    """A rand that is paid at maturity."""

    factor: float
    """Its price."""
    simple: float
    """Its yield."""
    discount: float
    """Its discount rate."""
    per_point: float
    """Its gain when the yield falls by a basis point."""


def price_paper(rate: float, years: float, basis: Literal["simple", "discount"]) -> PaperPrice:
    factor = 1 - rate * years if basis == "discount" else 1 / (1 + rate * years)
    simple = rate / factor if basis == "discount" else rate
    return PaperPrice(factor, simple, simple * factor, factor**2 * years * BASIS_POINT)

"""A schedule of fixed payments, such as a pension fund owes."""

from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, Ints, as_days, years_between
from instruments.curves.pillar import add_up
from instruments.errors import InputError
from instruments.instrument import EVERY_DAY, Rows
from instruments.market import Market
from instruments.rates.moves import Curves
from instruments.rates.revaluation import CurveValued
from instruments.settings import Percent
from instruments.terms import Flow


@dataclass(frozen=True)
class Liability(CurveValued):
    """A unit is the whole schedule, so the book that owes it holds -1."""

    kind: ClassVar[str] = "liability"
    table: ClassVar[str] = "liability"

    code: str
    dates: tuple[date, ...]
    """Each is paid on that day or the next business day."""
    amounts: tuple[float, ...]
    """Rand owed on each date."""
    curve: str = "bond"
    """The name of the curve that discounts it."""
    spread: Percent = 0.0
    """Over the curve, continuous."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "dates", tuple(self.dates))
        object.__setattr__(self, "amounts", tuple(self.amounts))
        if not self.dates or len(self.dates) != len(self.amounts):
            raise InputError(
                f"{self.code} has {len(self.dates)} dates and {len(self.amounts)} amounts; "
                "give an amount for each date, and at least one"
            )
        if list(self.dates) != sorted(set(self.dates)):
            raise InputError(f"{self.code} needs its dates in order, each once")
        if not all(0 <= amount < np.inf for amount in self.amounts):
            raise InputError(
                f"{self.code} must give what is owed as positive amounts; the book then holds -1"
            )
        if not abs(self.spread) < 0.25:
            raise InputError(f"{self.code} has a spread of {self.spread:.0%}; check its unit")

    @property
    def curve_name(self) -> str:
        return self.curve

    def last_date(self, market: Market) -> date:
        return market.calendar.following(self.dates[-1])

    def last_trade(self, market: Market) -> date:
        return market.calendar.add_business_days(self.last_date(market), -1)

    def value(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        curve, pays = curves[self.curve], market.calendar.following(as_days(self.dates))
        years = years_between(curve.days[:, None], pays)
        values = curve.discount(years) * np.exp(-self.spread * years) * self.amounts
        return add_up(np.where(pays > market.days[rows, None], values, 0.0))

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return quotes

    def flows(self, market: Market) -> list[Flow]:
        pays = market.calendar.following(as_days(self.dates)).tolist()
        return [
            Flow(pay, pay, amount, "liability_payment", final=number == len(pays))
            for number, (pay, amount) in enumerate(zip(pays, self.amounts, strict=True), 1)
        ]

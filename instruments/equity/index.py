"""An index of shares: quoted, or worked out from its members."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, day_before, years_between
from instruments.equity.basket import Basket, basket_of
from instruments.equity.settings import Equities
from instruments.equity.share import check_code, share_of
from instruments.equity.underlying import Underlying, underlying_of
from instruments.errors import InputError, above_zero
from instruments.future import Futures
from instruments.instrument import EVERY_DAY, Instrument, Rows
from instruments.market import Market, Study
from instruments.marks import Quotes
from instruments.risk import Risk
from instruments.terms import Flow

TOP40 = "TOP40"


@dataclass(frozen=True)
class ShareIndex(Underlying):
    """A price index. A book can hold it as a fund with no costs, at a rand a point.

    The fund gathers the dividends, which its price includes, and pays them out monthly.
    """

    code: str
    members: Mapping[str, float] = field(default_factory=dict, hash=False)
    """Each share's free float, in shares, on the base date."""
    base_date: date | None = None
    base_level: float = 1000.0
    """Not used if the data quotes the index."""
    changes: Mapping[date, Mapping[str, float]] = field(default_factory=dict, hash=False)
    """New counts, from the morning of each date. A count of 0 takes a member out."""

    kind: ClassVar[str] = "index"
    table: ClassVar[str] = "share_index"

    def __post_init__(self) -> None:
        check_code(self.code)
        above_zero(base_level=self.base_level)
        for members in (self.members, *self.changes.values()):
            for name, count in members.items():
                if not 0 <= count < math.inf:
                    raise InputError(f"{name} has a count of {count:g}; give its number of shares")
        if self.members or self.changes:
            if self.base_date is None or not any(self.members.values()):
                raise InputError(f"{self.code} needs members, and the base_date of their counts")
            if min(self.changes, default=date.max) <= self.base_date:
                raise InputError(f"changes must be after the base date, {self.base_date}")

    @classmethod
    def parse(cls, code: str, market: Market) -> Instrument | None:
        return ShareIndex(code) if code == TOP40 and not share_of(market, code) else None

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        return [TOP40]

    def basket(self, market: Market) -> Basket | None:
        if not self.members or self.base_date is None:
            return None
        selections = {self.base_date: self.members, **self.changes}
        return market.keep(("basket", self.code), lambda: basket_of(market, self.code, selections))

    def complete(self, market: Market, quotes: Quotes) -> Quotes:
        basket = None if self.code in market.names else self.basket(market)
        if basket is None:
            return quotes
        return Quotes(
            self.base_level * basket.growth.values, basket.growth.source, basket.growth.why
        )

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return quotes + self._gathered(market)[rows]

    def retained(self, market: Market, until: date) -> Floats:
        """Members and their weights are taken to stay as they are."""
        basket = self.basket(market)
        if basket is None:
            years = np.maximum(years_between(market.days, until), 0)
            return np.exp(-market.rate(market.setting(Futures).dividend_yield) * years)
        each = np.column_stack([share.retained(market, until) for share in basket.shares])
        left = np.where(basket.counts > 0, basket.values * each, 0).sum(axis=1)
        total = basket.values.sum(axis=1)
        retained: Floats = left / np.where(total > 0, total, np.nan)
        return retained

    def why_no_dividends(self, market: Market, row: int) -> str:
        basket = self.basket(market)
        if basket is not None and np.isnan(basket.growth.values[row]):
            return basket.growth.why(row)
        return super().why_no_dividends(market, row)

    def flows(self, market: Market) -> list[Flow]:
        gathered, rows = self._gathered(market), _month_starts(market)[1:]
        rules = next(iter(market.settings_of(Equities)), Equities())
        records = rules.settles(market.calendar, market.days[rows]).tolist()
        return [
            Flow(record, record, float(gathered[row - 1]), "dividend", ex=market.dates[row])
            for row, record in zip(rows, records, strict=True)
            if gathered[row - 1]
        ]

    def risk(self, market: Market) -> Risk:
        return Risk(delta=market.marks(self).quote)

    def explain(self, market: Market) -> dict[str, Floats]:
        level = market.marks(self).quote
        return {"delta": level - day_before(level), "carry": self._points(market)}

    def _points(self, market: Market) -> Floats:
        """The dividends that go ex each morning, in index points."""
        level = self.complete(market, market.quotes(self.code)).values
        if basket := self.basket(market):
            return np.nan_to_num(day_before(level) * basket.paid)
        rate = market.setting(Futures).dividend_yield
        nights = np.r_[0, years_between(market.days[:-1], market.days[1:])]
        return np.asarray(np.nan_to_num(day_before(level * market.rate(rate)) * nights))

    def _gathered(self, market: Market) -> Floats:
        def work() -> Floats:
            months = np.split(self._points(market), _month_starts(market)[1:])
            return np.concatenate([np.cumsum(month) for month in months])

        return market.keep(("gathered dividends", self.code), work)


def _month_starts(market: Market) -> list[int]:
    rows: list[int] = np.unique(market.days.astype("datetime64[M]"), return_index=True)[1].tolist()
    return rows


@dataclass(frozen=True)
class KFactor(Study):
    """An index's level over the mean price of the shares that count in it."""

    code: str

    def over(self, market: Market) -> Floats:
        level, basket = self._parts(market)
        factor: Floats = level * basket.counts.sum(axis=1)
        return factor

    def why(self, market: Market, row: int) -> str:
        index = underlying_of(market, self.code)
        marks = market.marks(index)
        return marks.why(row) if np.isnan(marks.quote[row]) else index.why_no_dividends(market, row)

    def _parts(self, market: Market) -> tuple[Floats, Basket]:
        """Index points for each rand of the basket, and the basket."""
        index = underlying_of(market, self.code)
        basket = index.basket(market) if isinstance(index, ShareIndex) else None
        if basket is None:
            raise InputError(f"{self.code} has no members; give them in a [[share_index]] table")
        total = basket.values.sum(axis=1)
        return market.marks(index).quote / np.where(total > 0, total, np.nan), basket


@dataclass(frozen=True)
class SharesPerPoint(KFactor):
    """The number of each of `members` that together move by a rand for each index point."""

    members: tuple[str, ...]

    def over(self, market: Market) -> Floats:
        level, basket = self._parts(market)
        columns = {share.code: column for column, share in enumerate(basket.shares)}
        return level[:, None] * basket.counts[:, [columns[code] for code in self.members]]

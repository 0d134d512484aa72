"""What all of SAFEX's futures share."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import ClassVar, Self

import numpy as np

from instruments.arrays import Bools, Floats, as_days
from instruments.codes import future_code, split_future
from instruments.errors import InputError
from instruments.instrument import Instrument, Venue
from instruments.market import Market
from instruments.marks import Quotes, Source
from instruments.settings import Rate, Settings


@dataclass(frozen=True)
class Futures(Settings):
    """How futures are marked when they have no quote."""

    table: ClassVar[str] = "futures"

    dividend_yield: Rate = 0.0
    """The index's yearly dividend yield, for fair value."""
    model_gaps: bool = False
    """Whether fair value also fills a gap in a contract's quotes, which otherwise stops a run."""


@dataclass(frozen=True)
class Future(Instrument):
    """A contract with a code such as ``ALSI-MAR20``. A unit is one contract."""

    code: str
    close_out: date

    kind: ClassVar[str] = "future"
    venue: ClassVar[Venue] = "SAFEX"
    months: ClassVar[tuple[int, ...]] = (3, 6, 9, 12)
    """The months in which contracts close out."""

    @classmethod
    def lists(cls, family: str, market: Market) -> bool:
        """Whether futures on `family` are of this kind."""
        return False

    @classmethod
    def close_out_day(cls, year: int, month: int, market: Market) -> date:
        """The third Thursday, or the business day before: the rule for equity contracts."""
        fifteenth = date(year, month, 15)
        return market.calendar.preceding(fifteenth + timedelta((3 - fifteenth.weekday()) % 7))

    @classmethod
    def listed(cls, family: str, year: int, month: int, market: Market) -> Self:
        close_out = cls.close_out_day(year, month, market)
        return cls(future_code(family, date(year, month, 1)), close_out)

    @classmethod
    def parse(cls, code: str, market: Market) -> Instrument | None:
        parts = split_future(code)
        if parts is None or not cls.lists(parts[0], market):
            return None
        family, year, month = parts
        if month not in cls.months:
            nearest = market.front(family, date(year, month, 1)).code
            raise InputError(f"{code} does not exist; the next contract is {nearest}")
        return cls.listed(family, year, month, market)

    @classmethod
    def front(cls, family: str, day: date, market: Market) -> Instrument | None:
        if not cls.lists(family, market):
            return None
        months = [(year, month) for year in (day.year, day.year + 1) for month in cls.months]
        ahead = (month for month in months if month >= (day.year, day.month))
        contracts = (cls.listed(family, *month, market) for month in ahead)
        return next(contract for contract in contracts if contract.close_out > day)

    @classmethod
    def codes_of(cls, families: Iterable[str], market: Market) -> list[str]:
        """The codes of these families' contracts over a run's years."""
        years = range(market.dates[0].year, market.dates[-1].year + 2)
        expiries = [date(year, month, 1) for year in years for month in cls.months]
        return [future_code(family, expiry) for family in families for expiry in expiries]

    @property
    def family(self) -> str:
        return self.code.rpartition("-")[0]

    @property
    @abstractmethod
    def size(self) -> float:
        """Rand for each unit of its price."""

    @property
    def underlying(self) -> str:
        """The code of what it is a future on."""
        return self.family

    def expiry(self, market: Market) -> date:
        return self.close_out

    def alive(self, market: Market) -> Bools:
        return market.days <= as_days(self.close_out)

    @abstractmethod
    def fair_value(self, market: Market) -> Quotes:
        """Its quote on each day as a model gives it from the underlying."""

    def complete(self, market: Market, quotes: Quotes) -> Quotes:
        """Fair value stands in until the data first quotes the contract."""
        unquoted = ~np.logical_or.accumulate(quotes.source < Source.MODELLED)
        use = (unquoted | market.setting(Futures).model_gaps) & self.alive(market)

        def why_unquoted(row: int) -> str:
            if market.dates[row] > self.close_out:
                return f"{self.code} expired on {self.close_out}"
            return f"{quotes.why(row)}, or set model_gaps = true under [futures]"

        if not np.any(use & np.isnan(quotes.values)):
            return quotes.filled(quotes.values, why_unquoted)
        fair = self.fair_value(market)

        def why(row: int) -> str:
            if use[row]:
                return f"{self.code} has no quote, and its fair value fails: {fair.why(row)}"
            return why_unquoted(row)

        return quotes.filled(np.where(use, fair.values, np.nan), why)

    def past_moves(self, market: Market, days: int) -> Floats:
        """Rand gained on one contract over two business days, for estimating its margin.

        There is a move for each day of ``market.earlier(days)``, NaN where it is not known, in
        units that `margin_scale` turns into rand.
        """
        price = self.marks(market.earlier(days)).price
        return np.concatenate([[np.nan, np.nan], price[2:] - price[:-2]])

    def margin_scale(self, market: Market) -> Floats:
        """Rand for each unit of `past_moves`, on each of the run's days."""
        return np.ones(len(market.days))

"""All that a strategy can see: the day, the market, the account, positions and risk."""

import math
from collections.abc import Collection, Mapping
from datetime import date
from typing import Literal, TypeAlias

import numpy as np

from instruments.arrays import Floats
from instruments.errors import InputError, suggestion
from instruments.risk import KEY_TENORS
from market_replay.view import View
from simulator.holdings import Line
from simulator.journal import CASH
from simulator.venues import Venues

Measure: TypeAlias = Literal[
    "value", "rand_per_point", "real_rand_per_point", "delta", "gamma", "vega"
]


class Now:
    """Where the run has got to: the day, and the last close that is visible."""

    __slots__ = ("marked", "row", "starting")

    def __init__(self) -> None:
        self.row = self.marked = 0
        self.starting = True


class Screen:
    """The half of a `Desk` that only reads."""

    def __init__(self, venues: Venues, now: Now, book: str, books: Collection[str]) -> None:
        self.book = book
        """The name of this strategy's book."""
        self.other_books = tuple(name for name in books if name != book)
        self.market = View(venues.account.market, lambda: now.marked)
        self._venues, self._account, self._now = venues, venues.account, now

    # The day and the account

    @property
    def today(self) -> date:
        return self._account.dates[self._now.row]

    @property
    def end(self) -> date:
        """The run's last day."""
        return self._account.dates[-1]

    @property
    def day(self) -> int:
        """Business days since the run began: 0 on its first."""
        return self._now.row

    @property
    def nav(self) -> float:
        """The whole account's net asset value."""
        closes = self._venues.books.closes
        if self._now.marked < len(closes):
            return closes[-1][0] / 100
        return self._venues.books.nav(self._now.marked) / 100

    @property
    def cash(self) -> float:
        """The call account's balance: settled cash only."""
        return self._account.journal.balances[CASH] / 100

    @property
    def available(self) -> float:
        """What an order can spend: cash and credit, after all that is dealt, and margin."""
        return self._venues.liquidity.available(self._now.row, self._now.marked) / 100

    def initial_margin(self, deals: Mapping[str, int] | None = None) -> float:
        """The account's requirement at the latest marks, or what it would be after these deals."""
        positions = self._venues.safex.positions()
        for code, quantity in (deals or {}).items():
            if (line := self._marked(code)).margined:
                positions[line] = positions.get(line, 0) + int(quantity)
        held = {line: units for line, units in positions.items() if units}
        return self._venues.safex.requirement(self._now.marked, held) / 100

    # Positions and risk

    def position(self, code: str) -> int:
        """This book's units, on trade date."""
        holding = self._account.line(code).holdings.get(self.book)
        return holding.quantity if holding else 0

    def positions(
        self, books: Collection[str] | None = None, ordered: bool = False
    ) -> dict[str, int]:
        """Units by code: this book's, or the sum of `books`; with market orders if `ordered`."""
        books = self._books(books)
        parts = [(h.line.code, h.quantity) for h in self._account.open if h.book in books]
        for order in self._venues.orders.working if ordered else ():
            if order.book in books and order.limit is None and self.today < order.line.last_trade:
                parts.append((order.line.code, order.quantity))
        units: dict[str, int] = {}
        for code, quantity in parts:
            units[code] = units.get(code, 0) + quantity
        return {code: quantity for code, quantity in units.items() if quantity}

    def scrip(self, code: str) -> int:
        """The account's settled units."""
        return self._account.line(code).scrip

    def tradable(self, code: str) -> bool:
        """Whether it has a mark today, and has not matured, expired or split."""
        line = self._account.line(code)
        return self._now.marked in line.prices and self.today <= line.last_trade

    def last_trade(self, code: str) -> date:
        """The last day on which it can be dealt."""
        return self._account.line(code).last_trade

    def price(self, code: str) -> float:
        """Rand for one unit at today's mark: 1.0659 for a bond at an all-in price of 106.59."""
        return float(self._marked(code).marks.price[self._now.marked])

    def exposure(self, code: str) -> float:
        """Rand that one unit controls: its price, or the notional of a derivative."""
        return self._marked(code).exposures[self._now.marked]

    def unit_risk(self, code: str, measure: Measure = "rand_per_point") -> float:
        """The risk of one unit held long; 0 if it has no such risk."""
        line = self._marked(code)
        if measure == "value":
            return 0.0 if line.margined else self.price(code)
        by_day = getattr(self._account.market.risk(line.instrument), measure)
        return 0.0 if by_day is None else self._known(by_day[self._now.marked], code, measure)

    def risk(
        self, measure: Measure = "rand_per_point", books: Collection[str] | None = None
    ) -> float:
        """The risk of this book or of `books`, counting market orders as filled."""
        return sum(
            units * self.unit_risk(code, measure)
            for code, units in self.positions(books, ordered=True).items()
        )

    def unit_key_rates(self, code: str) -> Floats:
        """One unit's rand per point at 1 day, 3 months, and 1, 2, 5, 10, 20 and 30 years."""
        rates = self._account.market.key_rates(self._marked(code).instrument)[self._now.marked]
        self._known(rates.sum(), code, "key-rate risk")
        return np.array(rates)

    def key_rates(self, books: Collection[str] | None = None) -> Floats:
        parts = (
            units * self.unit_key_rates(code)
            for code, units in self.positions(books, ordered=True).items()
        )
        return sum(parts, np.zeros(len(KEY_TENORS)))

    def _marked(self, code: str) -> Line:
        line = self._account.line(code)
        line.price(self._now.marked)
        return line

    def _books(self, books: Collection[str] | None) -> Collection[str]:
        if books is None:
            return (self.book,)
        for name in books:
            if name != self.book and name not in self.other_books:
                raise InputError(
                    f"there is no book named {name}{suggestion(name, self.other_books)}"
                )
        return books

    def _known(self, figure: float, code: str, measure: str) -> float:
        if math.isnan(figure):
            raise InputError(f"the {measure} of {code} cannot be worked out on {self.today}")
        return float(figure)

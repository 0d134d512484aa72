"""All that a strategy can see and do."""

import math
from collections.abc import Collection, Mapping
from datetime import date
from typing import Literal, TypeAlias

import numpy as np

from instruments.arrays import Floats
from instruments.conventions.rounding import to_cents
from instruments.errors import InputError, suggestion
from instruments.risk import KEY_TENORS
from market_replay.view import View
from simulator.holdings import Line
from simulator.journal import CASH
from simulator.orders import Order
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


class Desk:
    """One strategy's seat. Amounts are rand, rates are fractions, and quantities are whole
    units (rand of nominal, contracts or shares), negative for a sale."""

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
                positions[line] = positions.get(line, 0) + _whole(quantity, code)
        held = {line: units for line, units in positions.items() if units}
        return self._venues.safex.requirement(self._now.marked, held) / 100

    def draw_credit(self, amount: float) -> float:
        """Add standby credit to the credit line, as far as there is any. Gives the rand drawn."""
        if not 0 <= amount < math.inf:
            raise InputError(f"cannot draw {amount:g} of credit; give a positive amount of rand")
        return self._venues.calls.draw(self.day, to_cents(amount)) / 100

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

    # Dealing

    def order(
        self,
        code: str,
        quantity: float,
        *,
        limit: float | None = None,
        settle: date | None = None,
        until: date | None = None,
        cut_to: int = 0,
    ) -> None:
        """Buy at the offer, or sell at the bid, at the next close that has a fresh quote.

        With a `limit` (a yield, rate or price), it waits for that quote or better, up to the day
        `until`. An order that cannot be funded is refused, or is cut to a multiple of `cut_to`.
        """
        line, units = self._account.line(code), _whole(quantity, code)
        if settle or self.today > line.last_trade:
            self._venues.dealing.check(line, self.today, settle)
        if limit is not None:
            _check_quote(line, limit, "limit")
        if units:
            order = Order(self.book, line, units, limit, settle, until, cut_to)
            self._venues.orders.working.append(order)
            line.ordered = True

    def target(self, code: str, quantity: float, *, cut_to: int = 0) -> None:
        """Order what takes this book to `quantity`, in place of its working orders in the code."""
        line = self._account.line(code)
        if line.ordered:
            self.cancel(code)
        holding = line.holdings.get(self.book)
        if change := _whole(quantity, code) - (holding.quantity if holding else 0):
            self.order(code, change, cut_to=cut_to)

    def cancel(self, code: str | None = None) -> None:
        """Withdraw this book's working orders: those in one code, or all."""
        orders, book = self._venues.orders, self.book
        line = self._account.line(code) if code else None
        for order in orders.working:
            if (line is None or order.line is line) and order.book == book:
                orders.working = [other for other in orders.working if other is not order]

    def carry(
        self,
        code: str,
        quantity: float,
        until: date,
        *,
        rate: float | None = None,
        settle: date | None = None,
        quote: float | None = None,
    ) -> None:
        """Deal a carry now. Its first leg buys a positive quantity, and so lends cash.

        By default that leg is at t+2 and the mid, and the simple `rate` is the carry rate.
        """
        venues, row = self._venues, self._now.row
        line, units = self._account.line(code), _whole(quantity, code)
        self.check(code, self.today, settle=settle, until=until, quote=quote)
        if quote is None:
            quote = float(self._marked(code).marks.quote[self._now.marked])
        if rate is None:
            rate = venues.carries.rates[self._now.marked]
        elif not abs(rate) < 1:
            raise InputError(f"the carry rate is {rate:g}; in Python rates are fractions")
        terms = venues.carries.terms(row, line, until, rate, settle, quote)
        if units:
            venues.carries.deal(
                row, self._account.holding(line, self.book, row), units, terms, "dealt"
            )

    def book_trade(
        self, code: str, quantity: float, *, quote: float | None = None, settle: date | None = None
    ) -> str:
        """Record a trade that happened today, whatever the cash. Gives the code booked."""
        line, units = self._account.line(code), _whole(quantity, code)
        self._after_the_close("book_trade")
        self.check(code, self.today, settle=settle, quote=quote)
        if units:
            line = self._venues.dealing.trade(
                self.day, self.book, line, units, "blotter", quote, settle
            )
        return line.code

    def hold(self, code: str, quantity: float) -> str:
        """In `on_start`: begin with a settled position, which adds to the opening capital."""
        if not self._now.starting:
            raise InputError("hold is for on_start; later in a run, use order")
        line = self._account.line(code)
        self._venues.dealing.check(line, self.today)
        return self._venues.dealing.hold(self.book, line, _whole(quantity, code)).code

    def exercise(self, code: str, quantity: float) -> None:
        """Exercise options that this book holds, at today's close."""
        self._after_the_close("exercise")
        holding = self._account.holding(self._account.line(code), self.book, self.day)
        self._venues.expiry.exercise(self.day, holding, _whole(quantity, code))

    def check(
        self,
        code: str,
        day: date,
        *,
        settle: date | None = None,
        until: date | None = None,
        quote: float | None = None,
    ) -> None:
        """Raise `InputError` if the code, dates or quote of a trade or carry could not be dealt."""
        line, calendar = self._account.line(code), self.market.calendar
        if not calendar.is_business_day(day):
            raise InputError(f"nothing trades on {day}, which is {calendar.why_shut(day)}")
        if until is not None:
            self._venues.carries.first_leg(line, day, until, settle)
        self._venues.dealing.check(line, day, settle, until)
        if quote is not None:
            _check_quote(line, quote, "quote")

    # The report

    def log(self, kind: str, detail: str) -> None:
        """Add a row to the run's events."""
        self._account.log(self.day, str(kind), str(detail), self.book)

    def note(self, text: str) -> None:
        """Add a warning or an assumption to the report, once."""
        self._account.market.note(f"{self.book}: {text}")

    def record(self, name: str, value: float) -> None:
        """Keep today's value of a figure, such as a funding ratio, for the report to chart."""
        self._account.measures.append((self.day, self.book, str(name), float(value)))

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

    def _after_the_close(self, action: str) -> None:
        if self._now.starting or self._now.marked < self._now.row:
            raise InputError(f"{action} needs the day's close, so call it from on_close")


def _whole(quantity: float, code: str) -> int:
    if type(quantity) is int:
        return quantity
    if not (math.isfinite(quantity) and quantity == int(quantity)):
        raise InputError(f"a quantity of {code} must be a whole number, not {quantity}; round it")
    return int(quantity)


def _check_quote(line: Line, quote: float, name: str) -> None:
    if not math.isfinite(quote):
        raise InputError(f"the {name} for {line.code} is {quote}")
    if line.instrument.quoted_as_rate and abs(quote) >= 1:
        raise InputError(
            f"the {name} for {line.code} is {quote:.0%}; it trades on a rate, which is a "
            "fraction in Python and percent in a file"
        )

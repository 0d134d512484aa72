"""A strategy's desk: its screen, and all that it can do."""

import math
from datetime import date

from instruments.conventions.rounding import to_cents
from instruments.errors import InputError
from simulator.holdings import Line
from simulator.orders import Order
from simulator.screen import Screen

_MOST_UNITS = 10**13


class Desk(Screen):
    """One strategy's seat. Amounts are rand, rates are fractions, and quantities are whole
    units (rand of nominal, contracts or shares), negative for a sale."""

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

    def draw_credit(self, amount: float) -> float:
        """Add standby credit to the credit line, as far as there is any. Gives the rand drawn."""
        if not 0 <= amount < math.inf:
            raise InputError(f"cannot draw {amount:g} of credit; give a positive amount of rand")
        return self._venues.calls.draw(self.day, to_cents(amount)) / 100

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

    def _after_the_close(self, action: str) -> None:
        if self._now.starting or self._now.marked < self._now.row:
            raise InputError(f"{action} needs the day's close, so call it from on_close")


def _whole(quantity: float, code: str) -> int:
    if abs(quantity) > _MOST_UNITS:
        raise InputError(f"a quantity of {quantity:,} {code} is beyond the limit, {_MOST_UNITS:,}")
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

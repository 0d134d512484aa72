"""What the account holds: a line for each instrument, and in it a holding for each book."""

from datetime import date
from functools import cached_property

from instruments.errors import InputError
from instruments.instrument import Instrument
from instruments.market import Market
from simulator.money import ticks_by_day, worth


class Line:
    """One instrument in the account, with its market laid out for the loop to read by row."""

    def __init__(self, instrument: Instrument, market: Market) -> None:
        self.instrument = instrument
        self.code = instrument.code
        self.margined = instrument.venue == "SAFEX"
        self.needs_scrip = instrument.venue in ("BESA", "JSE")
        """Whether a short sale must be delivered, which ties up its proceeds."""
        self.marks = market.marks(instrument)
        self.prices = ticks_by_day(self.marks.price)
        self.last_trade = instrument.last_trade(market) or date.max
        self.last_settlement = instrument.last_settlement(market) or date.max
        self.position = 0
        """The account's net units, on trade date."""
        self.scrip = 0
        """The account's settled units."""
        self.ordered = False
        """False only if it has no working order."""
        self.holdings: dict[str, Holding] = {}
        self._market = market

    @cached_property
    def settles(self) -> list[date]:
        dates: list[date] = self.instrument.settles(self._market).tolist()
        return dates

    @cached_property
    def exposures(self) -> list[float]:
        rand: list[float] = self.instrument.exposure(self._market).tolist()
        return rand

    def price(self, row: int) -> int:
        """The mark in ticks; a day with none stops the run."""
        try:
            return self.prices[row]
        except KeyError:
            raise InputError(self.marks.why(row)) from None


class Holding:
    """One book's part of a line."""

    __slots__ = ("book", "cleared", "index", "line", "quantity", "scrip")

    def __init__(self, line: Line, book: str, index: int) -> None:
        self.line = line
        self.book = book
        self.index = index
        self.quantity = 0
        self.scrip = 0
        self.cleared = 0
        """Cents of a SAFEX position's value that variation margin has already settled."""

    def value(self, row: int) -> int:
        """What it adds to net asset value."""
        marked = worth(self.quantity, self.line.price(row)) if self.quantity else 0
        return marked - self.cleared

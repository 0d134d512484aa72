"""The state that the venues share during a run."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from instruments.instrument import Instrument
from instruments.market import Market
from simulator.clock import Clock
from simulator.holdings import Holding, Line
from simulator.journal import Journal


class Trade(NamedTuple):
    """Amounts are cents, positive when paid."""

    row: int
    holding: int
    quantity: int
    quote: float
    settle: date
    consideration: int
    fees: int
    slippage: int
    """What was paid beyond the day's mark."""
    reason: str
    """order, blotter, close_out, delivery; or opening, expiry, exercise, which are not deals."""
    at_market: bool
    """Whether it crossed the day's spread, in place of naming its own quote."""


class _Lines(dict[str, Line]):
    def __init__(self, market: Market) -> None:
        self._market = market

    def __missing__(self, code: str) -> Line:
        instrument = self._market.instrument(code)
        if instrument.code not in self:
            self[instrument.code] = Line(instrument, self._market)
        return self[instrument.code]


class Account:
    """Strategies share one account; each has its own book in it."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.dates = market.dates
        self.clock = Clock(len(market.dates))
        self.journal = Journal()
        self.lines = _Lines(market)
        self.line = self.lines.__getitem__
        """The line of a code, opened if this is its first use."""
        self.holdings: list[Holding] = []
        self.open: dict[Holding, None] = {}
        """The holdings that have a position or had one today, in the order of opening."""
        self.moved = False
        """Whether any position has changed since the books were last closed."""
        self.defaulted = False
        """Whether it has ever been closed out."""
        self.trades: list[Trade] = []
        self.events: list[tuple[int, str, str, str]] = []
        """Row, kind, detail, book."""
        self.measures: list[tuple[int, str, str, float]] = []
        """Row, book, name, value: what strategies record for the report."""
        self.on_first_holding: list[Callable[[Line, int], None]] = []
        """Venues' hooks, to put an instrument's dates in their diaries."""

    def line_of(self, instrument: Instrument) -> Line:
        return self.lines[self.market.admit(instrument).code]

    def holding(self, line: Line, book: str, row: int) -> Holding:
        holding = line.holdings.get(book)
        if holding is None:
            if not line.holdings:
                for hook in self.on_first_holding:
                    hook(line, row)
            holding = line.holdings[book] = Holding(line, book, len(self.holdings))
            self.holdings.append(holding)
        return holding

    def move(self, holding: Holding, quantity: int) -> None:
        """Change a position, on trade date."""
        holding.quantity += quantity
        holding.line.position += quantity
        self.open[holding] = None
        self.moved = True

    def log(self, row: int, kind: str, detail: str, book: str = "") -> None:
        self.events.append((row, kind, detail, book))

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


class Account:
    """Strategies share one account; each has its own book in it."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.dates = market.dates
        self.clock = Clock(len(market.dates))
        self.journal = Journal()
        self.lines: dict[str, Line] = {}
        self.holdings: list[Holding] = []
        self.open: dict[Holding, None] = {}
        """The holdings that have a position or had one today, in the order of opening."""
        self.trades: list[Trade] = []
        self.events: list[tuple[int, str, str, str]] = []
        """Row, kind, detail, book."""
        self.measures: list[tuple[int, str, str, float]] = []
        """Row, book, name, value: what strategies record for the report."""
        self.on_first_holding: list[Callable[[Line, int], None]] = []
        """Venues' hooks, to put an instrument's dates in their diaries."""

    def line(self, code: str) -> Line:
        try:
            return self.lines[code]
        except KeyError:
            return self.line_of(self.market.instrument(code))

    def line_of(self, instrument: Instrument) -> Line:
        if instrument.code not in self.lines:
            self.lines[instrument.code] = Line(self.market.admit(instrument), self.market)
        return self.lines[instrument.code]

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

    def log(self, row: int, kind: str, detail: str, book: str = "") -> None:
        self.events.append((row, kind, detail, book))

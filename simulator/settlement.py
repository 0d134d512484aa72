"""Delivery against payment: scrip and cash move together on the settlement date."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import NamedTuple

from simulator.account import Account
from simulator.clock import SETTLE
from simulator.holdings import Holding, Line
from simulator.journal import CASH, COUNTERPARTIES, SCRIP, SETTLEMENTS_DUE


class Leg(NamedTuple):
    """What the book receives on one date; negative for what it gives."""

    holding: Holding
    settle: date
    kind: str
    quantity: int
    cash: int


class Settlement:
    def __init__(self, account: Account) -> None:
        self._account, self._post = account, account.journal.post
        self.due: dict[date, list[Leg]] = {}
        self.owed = 0
        """The net cash of all that is due, kept apart from the journal as a check on it."""
        self.short: dict[Line, None] = {}
        """Lines whose settled scrip has gone below zero."""
        self.on_short: Callable[[int], None] = lambda row: None

    def add(self, row: int, leg: Leg, source: int) -> None:
        """Book a leg's cash against the account `source`, and settle it on its date."""
        holding, settle, kind, _, cash = leg
        self._post(row, kind, holding.book, holding.line.code, SETTLEMENTS_DUE, source, cash)
        self.owed += cash
        legs = self.due.get(settle)
        if legs is not None:
            legs.append(leg)
        elif settle <= self._account.dates[row]:
            self._settle(row, [leg])
        else:
            self.due[settle] = [leg]
            self._account.clock.at(self._account.market.row(settle), SETTLE, self._morning)

    def pending(self) -> Iterator[Leg]:
        for settle in sorted(self.due):
            yield from self.due[settle]

    def deliver(self, row: int, kind: str, holding: Holding, quantity: int) -> None:
        line = holding.line
        self._post(row, kind, holding.book, line.code, SCRIP, COUNTERPARTIES, quantity)
        holding.scrip += quantity
        line.scrip += quantity
        if line.scrip < 0 and line.needs_scrip:
            self.short[line] = None
            self.on_short(row)

    def _morning(self, row: int) -> None:
        self._settle(row, self.due.pop(self._account.dates[row], []))

    def _settle(self, row: int, legs: list[Leg]) -> None:
        # A short is looked for only once the whole morning has settled, which nets it by bond.
        for holding, _, kind, quantity, cash in legs:
            self._post(row, kind, holding.book, holding.line.code, CASH, SETTLEMENTS_DUE, cash)
            self.owed -= cash
            if quantity:
                self.deliver(row, kind, holding, quantity)

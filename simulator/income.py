"""Coupons, redemptions and every other payment to a holder.

The book is valued on trade date, but a payment goes to whoever holds settled scrip. So on the
morning that marks go ex, each position becomes entitled; and a deal that settles on the other
side of the record date from a standard one corrects that as it is booked.
"""

import math
from bisect import bisect_right
from datetime import date
from functools import partial

import numpy as np

from instruments.arrays import as_days
from instruments.conventions.rounding import to_cents
from instruments.errors import InputError
from instruments.terms import Flow
from simulator.account import Account
from simulator.clock import GO_EX, PAY
from simulator.holdings import Holding, Line
from simulator.journal import CASH, INCOME, INCOME_DUE
from simulator.settlement import Settlement


class Payment:
    """One flow of one line, with the units on which each book will be paid."""

    __slots__ = ("accrued", "ex_row", "expected", "flow", "line", "pay_row", "units")

    def __init__(self, line: Line, flow: Flow, ex_row: int, pay_row: int) -> None:
        self.line, self.flow, self.ex_row, self.pay_row = line, flow, ex_row, pay_row
        self.units: dict[Holding, int] = {}
        self.accrued: dict[Holding, int] = {}
        self.expected: list[float] = []
        """The amount as each day before the ex day sees it, once a deal needs that."""


class Income:
    def __init__(self, account: Account, settlement: Settlement) -> None:
        self._account, self._settlement = account, settlement
        self._payments: dict[Line, list[Payment]] = {}
        self.unpaid: dict[Payment, None] = {}
        account.on_first_holding.append(self._enter_in_diary)

    def due_by(self, day: date) -> int:
        return sum(sum(p.accrued.values()) for p in self.unpaid if p.flow.pay <= day)

    def between(self, line: Line, first: date, second: date) -> list[Payment]:
        """The payments whose record date is after `first`, and on or before `second`."""
        payments = self._payments[line]
        start = bisect_right(payments, first, key=_record)
        return payments[start : bisect_right(payments, second, lo=start, key=_record)]

    def off_standard(
        self, row: int, holding: Holding, units: int, settle: date, source: int
    ) -> int:
        """Correct the entitlements for a trade that names its own date. Gives the cents accrued."""
        standard = holding.line.settles[row]
        passed = self.between(holding.line, min(settle, standard), max(settle, standard))
        signed = units if settle < standard else -units
        return sum(self.entitle(row, payment, holding, signed, source) for payment in passed)

    def already_ex(self, row: int, line: Line) -> list[Payment]:
        """What is still to be paid to someone who has held the line since before the run."""
        return [p for p in self._payments[line] if p.ex_row <= row < p.pay_row]

    def entitle(self, row: int, payment: Payment, holding: Holding, units: int, source: int) -> int:
        """Add to the units on which a book is paid, and count the cash as owed."""
        flow, amount = payment.flow, payment.flow.amount
        if flow.expected and row < payment.ex_row:
            if not payment.expected:
                payment.expected = flow.expected()[: payment.ex_row].tolist()
                self._follow(row, payment, source)
            amount = payment.expected[row]
        if math.isnan(amount):
            raise InputError(
                flow.why or f"{payment.line.code}'s {flow.kind} of {flow.pay} is unknown"
            )
        payment.units[holding] = payment.units.get(holding, 0) + units
        self.unpaid[payment] = None
        total = to_cents(payment.units[holding] * amount)
        return self._accrue(row, payment, holding, total, source)

    def _follow(self, row: int, payment: Payment, source: int) -> None:
        """Restate what is owed on each morning that the estimate moves, and when it goes ex."""

        def restate(row: int) -> None:
            for holding in payment.units:
                self.entitle(row, payment, holding, 0, source)

        moved = np.flatnonzero(np.diff(payment.expected[row:])) + row + 1
        for later in (*moved.tolist(), payment.ex_row):
            self._account.clock.at(later, GO_EX, restate)

    def _accrue(self, row: int, payment: Payment, holding: Holding, total: int, source: int) -> int:
        change = total - payment.accrued.get(holding, 0)
        payment.accrued[holding] = total
        kind, code = payment.flow.kind, payment.line.code
        self._account.journal.post(row, kind, holding.book, code, INCOME_DUE, source, change)
        return change

    def _enter_in_diary(self, line: Line, row: int) -> None:
        market, clock = self._account.market, self._account.clock
        flows = sorted(line.instrument.flows(market), key=lambda flow: flow.record)
        records = as_days([flow.record for flow in flows])
        ex_rows = np.searchsorted(line.instrument.settles(market), records).tolist()
        self._payments[line] = []
        for flow, by_record in zip(flows, ex_rows, strict=True):
            ex_row = by_record if flow.ex is None else market.row(flow.ex)
            payment = Payment(line, flow, ex_row, max(market.row(flow.pay), ex_row))
            self._payments[line].append(payment)
            if ex_row > row:
                clock.at(ex_row, GO_EX, partial(self._go_ex, payment))
            clock.at(payment.pay_row, PAY, partial(self._pay, payment))

    def _go_ex(self, payment: Payment, row: int) -> None:
        for holding in payment.line.holdings.values():
            if holding.quantity:
                self.entitle(row, payment, holding, holding.quantity, INCOME)
        if payment.flow.final:  # once any other payment of this morning has gone ex too
            self._account.clock.at(row, GO_EX, partial(self._retire, payment.line))

    def _retire(self, line: Line, row: int) -> None:
        for holding in line.holdings.values():
            self._account.move(holding, -holding.quantity)

    def _pay(self, payment: Payment, row: int) -> None:
        flow, line = payment.flow, payment.line
        if payment.units:
            # The issuer rounds the account's payment once; the largest book takes the odd cent.
            total = to_cents(sum(payment.units.values()) * flow.amount)
            largest = max(payment.units, key=lambda holding: abs(payment.units[holding]))
            rest = total - sum(payment.accrued.values())
            self._accrue(row, payment, largest, payment.accrued[largest] + rest, INCOME)
            for holding, cents in payment.accrued.items():
                post = self._account.journal.post
                post(row, flow.kind, holding.book, line.code, CASH, INCOME_DUE, cents)
            del self.unpaid[payment]
        if flow.final:
            for holding in line.holdings.values():
                self._settlement.deliver(row, flow.kind, holding, -holding.scrip)


def _record(payment: Payment) -> date:
    return payment.flow.record

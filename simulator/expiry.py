"""Expiry and exercise: a position is closed, and may deliver others."""

from functools import partial

import numpy as np

from instruments.errors import InputError
from simulator.account import Account
from simulator.clock import EXERCISE, EXPIRE, LATE_EXERCISE, LATE_EXPIRE
from simulator.dealing import Dealing
from simulator.holdings import Holding, Line
from simulator.money import to_ticks


class Expiry:
    """Neither asks for cash or margin: a contract expires whatever the state of the account."""

    def __init__(self, account: Account, dealing: Dealing) -> None:
        self._account, self._dealing = account, dealing
        account.on_first_holding.append(self._enter_in_diary)

    def exercise(self, row: int, holding: Holding, quantity: int) -> None:
        line, today = holding.line, self._account.dates[row]
        if not 0 < quantity <= holding.quantity:
            raise InputError(
                f"cannot exercise {quantity:,} {line.code}: the book holds {holding.quantity:,}"
            )
        if not line.instrument.can_exercise(self._account.market, row):
            raise InputError(f"{line.code} cannot be exercised on {today}")
        self._close(row, holding, quantity, "exercise")

    def _enter_in_diary(self, line: Line, row: int) -> None:
        market = self._account.market
        day = line.instrument.expiry(market)
        if day is not None:
            # An option goes first, since it may become a future that expires at the same close.
            # Each is looked at again after the strategies, which may deal on its last day.
            option = line.instrument.kind == "option"
            for step in (EXERCISE, LATE_EXERCISE) if option else (EXPIRE, LATE_EXPIRE):
                self._account.clock.at(market.row(day), step, partial(self._expire, line))
        due = line.instrument.exercise_due(market)
        for early in () if due is None else np.flatnonzero(due).tolist():
            if self._account.dates[early] != day:
                action = partial(self._expire, line, reason="exercise")
                self._account.clock.at(early, EXERCISE, action)

    def _expire(self, line: Line, row: int, reason: str = "expiry") -> None:
        for holding in list(line.holdings.values()):
            if holding.quantity:
                self._close(row, holding, holding.quantity, reason)

    def _close(self, row: int, holding: Holding, quantity: int, reason: str) -> None:
        account, line = self._account, holding.line
        line.price(row)
        outcome = line.instrument.outcome(account.market, row)
        quote = float(line.marks.quote[row])
        self._dealing.book(row, holding, -quantity, quote, to_ticks(outcome.price), reason)
        detail = f"{quantity:,} {line.code}"
        for delivery in outcome.deliveries:
            units, into = round(quantity * delivery.units), account.line_of(delivery.instrument)
            terms = delivery.quote, delivery.settle, False, delivery.taxed
            into = self._dealing.trade(row, holding.book, into, units, "delivery", *terms)
            detail += f", delivering {units:,} {into.code}"
        account.log(row, reason, detail, holding.book)

"""SAFEX: daily variation margin, and initial margin with its interest."""

import numpy as np

from simulator.account import Account
from simulator.bank import Bank
from simulator.holdings import Holding, Line
from simulator.interest import Accrual
from simulator.journal import CASH, MARGIN_DEPOSIT, SHARED_BOOK, TRADING, VARIATION_DUE
from simulator.margin.clearing import Clearing
from simulator.margin.settings import Margin

_INTEREST_SPREAD = 0.0025


class Safex:
    """Each close's margin moves at the next noon.

    It is always paid, even beyond the credit line, so that cash shows the whole shortfall.
    """

    def __init__(self, account: Account, bank: Bank) -> None:
        market = account.market
        given = market.setting(Margin).interest_rate
        below_cash = np.maximum(np.array(bank.cash_rates) - _INTEREST_SPREAD, 0)
        self._rates: list[float] = (below_cash if given is None else market.rate(given)).tolist()
        self._account, self._balances = account, account.journal.balances
        self._interest = Accrual(account, "margin_interest")
        self._clearing = Clearing(market)
        self._held: dict[Line, int] = {}
        self._deposit = 0
        self.required = 0
        """The initial margin at the last close, in cents."""
        self.variation: list[tuple[Holding, int]] = []
        """The last close's gains, until they are paid."""

    @property
    def due(self) -> int:
        """What the next noon will take from cash; negative if it will pay."""
        return self._deposit - self._balances[MARGIN_DEPOSIT] - self._balances[VARIATION_DUE]

    def due_after(self, row: int, positions: dict[Line, int] | None = None) -> int:
        """What `due` would be if this close were cleared now, with these positions or its own."""
        positions = self.positions() if positions is None else positions
        gains = sum(holding.value(row) for holding in self._account.open if holding.line.margined)
        equity = self._balances[MARGIN_DEPOSIT] + self._balances[VARIATION_DUE] + gains
        return self._wanted(row, positions, self.requirement(row, positions), equity) - equity

    def positions(self) -> dict[Line, int]:
        """The account's net positions: margin knows nothing of books or trades."""
        lines = (holding.line for holding in self._account.open)
        return {line: line.position for line in lines if line.margined and line.position}

    def requirement(self, row: int, positions: dict[Line, int]) -> int:
        return self._clearing.requirement(row, positions) if positions else 0

    def morning(self, row: int) -> None:
        self._interest.accrue(row, self._balances[MARGIN_DEPOSIT] * self._rates[row - 1])

    def noon(self, row: int) -> int:
        """Move yesterday's margin. Gives the net cents paid."""
        paid, post = self.due, self._account.journal.post
        for holding, gain in self.variation:
            post(
                row, "variation_margin", holding.book, holding.line.code, CASH, VARIATION_DUE, gain
            )
        self.variation = []
        released = self._balances[MARGIN_DEPOSIT] - self._deposit
        post(row, "initial_margin", SHARED_BOOK, "", CASH, MARGIN_DEPOSIT, released)
        return paid

    def clear(self, row: int) -> None:
        """Turn the day's change in value into variation margin, and set the initial margin."""
        post = self._account.journal.post
        for holding in self._account.open:
            if holding.line.margined and (gain := holding.value(row)):
                holding.cleared += gain
                self.variation.append((holding, gain))
                code = holding.line.code
                post(row, "variation_margin", holding.book, code, VARIATION_DUE, TRADING, gain)
        positions = self.positions()
        self.required = self.requirement(row, positions)
        equity = self._balances[MARGIN_DEPOSIT] + self._balances[VARIATION_DUE]
        self._deposit = self._wanted(row, positions, self.required, equity)
        self._held = positions

    def _wanted(self, row: int, positions: dict[Line, int], required: int, equity: int) -> int:
        """The deposit after the next noon. It bears losses down to the maintenance level, but a
        deal that adds to a position is margined in full."""
        if not self._clearing.rules(row).maintenance * required <= equity < required:
            return required
        added = any(held * (held - self._held.get(line, 0)) > 0 for line, held in positions.items())
        return required if added else equity

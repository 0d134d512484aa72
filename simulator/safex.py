"""SAFEX: daily variation margin, and initial margin with its interest."""

import numpy as np

from simulator.account import Account
from simulator.bank import Bank
from simulator.holdings import Holding, Line
from simulator.interest import Accrual
from simulator.journal import CASH, MARGIN_DEPOSIT, SHARED_BOOK, TRADING, VARIATION_DUE
from simulator.margin.per_contract import PerContract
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
        self.method = PerContract(market)
        self.required = 0
        """The initial margin at the last close, in cents."""
        self.variation: list[tuple[Holding, int]] = []
        """The last close's gains, until they are paid."""

    @property
    def due(self) -> int:
        """What the next noon will take from cash; negative if it will pay."""
        return self.required - self._balances[MARGIN_DEPOSIT] - self._balances[VARIATION_DUE]

    def positions(self) -> dict[Line, int]:
        """The account's net positions: margin knows nothing of books or trades."""
        lines = (holding.line for holding in self._account.open)
        return {line: line.position for line in lines if line.margined and line.position}

    def requirement(self, row: int, positions: dict[Line, int]) -> int:
        return self.method.requirement(row, positions) if positions else 0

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
        released = self._balances[MARGIN_DEPOSIT] - self.required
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
        self.required = self.requirement(row, self.positions())

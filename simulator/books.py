"""The end of the day: mark the positions, check the journal, and keep the day's figures."""

from typing import TypeAlias

from simulator.account import Account
from simulator.carries import Carries
from simulator.holdings import Holding
from simulator.journal import CAPITAL, CASH, MARGIN_DEPOSIT, SETTLEMENTS_DUE, VARIATION_DUE
from simulator.money import rand_text, worth_each
from simulator.safex import Safex
from simulator.settlement import Settlement

Close: TypeAlias = tuple[int, int, int, int, int]
"""One day's cents: net asset value, cash, initial margin, margin deposit, positions."""


class Books:
    def __init__(
        self, account: Account, settlement: Settlement, carries: Carries, safex: Safex
    ) -> None:
        self._account, self._settlement = account, settlement
        self._carries, self._safex = carries, safex
        self.closes: list[Close] = []
        self.counts: list[int] = []
        """How many positions each close had. The next three lists run on from day to day."""
        self.holdings: list[int] = []
        self.quantities: list[int] = []
        self.values: list[int] = []
        self.carry_marks: list[tuple[int, Holding, int]] = []
        self._ruined = False
        self._list_positions()

    def nav(self, row: int) -> int:
        """Net asset value as the account stands, at this row's marks."""
        marks = sum(cents for _, cents in self._carries.marks(row)) if self._carries.live else 0
        values = sum([holding.value(row) for holding in self._account.open])
        return self._account.journal.assets + values + marks

    def close(self, row: int) -> None:
        account, balances = self._account, self._account.journal.balances
        if account.moved:
            self._list_positions()
        try:
            values = worth_each(row, self._priced) + self._cleared
        except KeyError:
            values = [holding.value(row) for holding in account.open]  # names the missing mark
        self.counts.append(len(values))
        self.holdings += self._indices
        self.quantities += self._units
        self.values += values
        positions = sum(values)
        if self._carries.live:
            for holding, cents in self._carries.marks(row):
                self.carry_marks.append((row, holding, cents))
                positions += cents
        nav = sum(balances[:CAPITAL]) + positions
        self.closes.append(
            (nav, balances[CASH], self._safex.required, balances[MARGIN_DEPOSIT], positions)
        )
        if nav < 0 and not self._ruined:
            self._ruined = True
            account.log(row, "ruin", f"net asset value is {rand_text(nav)}")
        self._check(row)

    def _list_positions(self) -> None:
        account = self._account
        held = [holding for holding in account.open if holding.quantity]
        if len(held) < len(account.open):
            account.open = dict.fromkeys(held)
        account.moved = False
        priced = [holding for holding in held if not holding.line.margined]
        cleared = [holding for holding in held if holding.line.margined]
        self._priced = [(holding.quantity, holding.line.prices) for holding in priced]
        self._cleared = [0] * len(cleared)  # variation margin has just taken all their value
        self._indices = [holding.index for holding in priced + cleared]
        self._units = [holding.quantity for holding in priced + cleared]

    def _check(self, row: int) -> None:
        """The journal must balance, and agree with what the venues expect to pay and receive."""
        balances, variation = self._account.journal.balances, self._safex.variation
        if (
            sum(balances)
            or balances[SETTLEMENTS_DUE] != self._settlement.owed
            or balances[VARIATION_DUE] != (sum(gain for _, gain in variation) if variation else 0)
        ):
            raise RuntimeError(f"the journal does not reconcile on {self._account.dates[row]}")

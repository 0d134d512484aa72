"""The call account, with its credit line and the money paid in and out."""

import math
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import ClassVar

from instruments.conventions.rounding import to_cents
from instruments.errors import InputError
from instruments.funding import Funding
from instruments.settings import Settings
from simulator.account import Account
from simulator.clock import BANKING
from simulator.interest import Accrual
from simulator.journal import CAPITAL, CASH, SHARED_BOOK
from simulator.money import rand_text


@dataclass(frozen=True)
class Transfer(Settings):
    """Money that the owner pays in (positive) or takes out. It is not a return."""

    table: ClassVar[str] = "transfer"
    repeats: ClassVar[bool] = True

    date: date
    amount: float


class Bank:
    def __init__(self, account: Account, capital: float) -> None:
        market = account.market
        funding = market.setting(Funding)
        self.cash_rates: list[float] = market.rate(funding.cash_rate).tolist()
        self._overdraft_rates: list[float] = market.rate(funding.overdraft).tolist()
        if isinstance(funding.credit_line, str):
            limits = market.quotes(funding.credit_line, stale_days=math.inf).required()
            self.credit_lines = [to_cents(limit) for limit in limits.tolist()]
        else:
            self.credit_lines = [to_cents(funding.credit_line)] * len(market.dates)
        self._account, self._balances = account, account.journal.balances
        self._interest = Accrual(account, "interest")
        self._yearly = 0.0
        self._over_the_line = False
        self.transfers = [0] * len(market.dates)
        account.journal.post(0, "capital", SHARED_BOOK, "", CASH, CAPITAL, to_cents(capital))
        for transfer in market.settings_of(Transfer):
            if transfer.date < market.dates[0]:
                raise InputError(
                    f"the transfer of {transfer.date} is before the run; put it in the capital"
                )
            action = partial(self._transfer, to_cents(transfer.amount))
            account.clock.at(market.row(transfer.date), BANKING, action)

    def room(self, row: int) -> int:
        """Cash and the unused credit line; negative when the account is beyond its line."""
        return self._balances[CASH] + self.credit_lines[row]

    def end_of_day(self, row: int) -> None:
        """Fix the night's interest on the closing balance, and report a breach of the line."""
        cash = self._balances[CASH]
        self._yearly = cash * (self.cash_rates if cash >= 0 else self._overdraft_rates)[row]
        shortfall = -cash - self.credit_lines[row]
        if shortfall > 0 and not self._over_the_line:
            detail = f"cash is {rand_text(cash)}, which is {rand_text(shortfall)} beyond the line"
            self._account.log(row, "credit_line_exceeded", detail)
        self._over_the_line = shortfall > 0

    def morning(self, row: int) -> None:
        self._interest.accrue(row, self._yearly)

    def _transfer(self, cents: int, row: int) -> None:
        self.transfers[row] += cents
        self._account.journal.post(row, "transfer", SHARED_BOOK, "", CASH, CAPITAL, cents)

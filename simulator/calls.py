"""Margin calls, and the close-out of a book that does not meet one."""

from collections.abc import Callable

from instruments.conventions.rounding import to_cents
from simulator.account import Account
from simulator.bank import Bank
from simulator.clock import CLOSE_OUT
from simulator.dealing import Dealing
from simulator.margin.settings import Margin
from simulator.money import rand_text
from simulator.safex import Safex


class Calls:
    def __init__(self, account: Account, bank: Bank, safex: Safex, dealing: Dealing) -> None:
        self._account, self._bank, self._safex, self._dealing = account, bank, safex, dealing
        self.on_call: Callable[[int, int], None] = lambda row, shortfall: None
        """Gives the strategies their chance to answer."""
        self._called = False

    def noon(self, row: int) -> None:
        paid = self._safex.noon(row)
        shortfall = -self._bank.room(row)
        if shortfall <= 0:
            self._called = False
        elif self._called:
            self._called = False
            self._account.clock.at(row, CLOSE_OUT, self._close_out)
        elif paid > 0:
            self._called = True
            detail = f"{rand_text(paid)} is due, and the account is {rand_text(shortfall)} short"
            self._account.log(row, "margin_call", detail)
            self.on_call(row, shortfall)

    def _close_out(self, row: int) -> None:
        account = self._account
        cost = account.market.setting(Margin).close_out_cost
        for holding in list(account.open):
            line, held = holding.line, holding.quantity
            if line.margined and held:
                fee = to_cents(abs(held) * line.exposures[row] * cost)
                quote = float(line.marks.quote[row])
                self._dealing.book(
                    row, holding, -held, quote, line.price(row), "close_out", fee=fee
                )
                detail = f"{held:,} {line.code} closed at a cost of {rand_text(fee)}"
                account.log(row, "close_out", detail, holding.book)

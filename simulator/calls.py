"""Margin calls, and the close-out of a book that does not meet one."""

from collections.abc import Callable

from instruments.conventions.rounding import to_cents
from instruments.options import FutureOption
from simulator.account import Account
from simulator.bank import Bank
from simulator.carries import Carries
from simulator.clock import CLOSE_OUT
from simulator.dealing import Dealing
from simulator.holdings import Holding
from simulator.margin.answers import Answers
from simulator.margin.settings import Margin
from simulator.money import rand_text
from simulator.safex import Safex
from simulator.settlement import Settlement


class Calls:
    def __init__(
        self,
        account: Account,
        bank: Bank,
        safex: Safex,
        dealing: Dealing,
        settlement: Settlement,
        carries: Carries,
    ) -> None:
        self._account, self._bank, self._safex, self._dealing = account, bank, safex, dealing
        self._answers = Answers(account, bank, safex, dealing, settlement, carries)
        self.draw = self._answers.draw
        self.on_call: Callable[[int, int], None] = lambda row, shortfall: None
        """Gives the strategies their chance to answer."""
        self._unmet = False

    def noon(self, row: int) -> None:
        account, had_room = self._account, self._bank.room(row) >= 0
        paid = self._safex.noon(row)
        shortfall = -self._bank.room(row)
        if self._unmet:
            self._unmet = False
            # Yesterday's call comes first. If that is met, today's loss is a call of its own.
            if shortfall > 0 and not had_room:
                account.clock.at(row, CLOSE_OUT, self._close_out)
                return
            account.log(row, "call_met", "yesterday's margin has been found")
        if shortfall > 0 and paid > 0:
            detail = f"{rand_text(paid)} is due, and the account is {rand_text(shortfall)} short"
            account.log(row, "margin_call", detail)
            self.on_call(row, shortfall)
            self._unmet = True
            account.clock.at(row, CLOSE_OUT, self._answers.answer)

    def _close_out(self, row: int) -> None:
        """The broker closes every contract. Bonds, shares and swaps are not its to sell."""
        account = self._account
        for holding in list(account.open):
            line, held = holding.line, holding.quantity
            if line.margined and held:
                price, quote = line.price(row), float(line.marks.quote[row])
                fee = to_cents(abs(held) * self._cost(row, holding))
                self._dealing.book(row, holding, -held, quote, price, "close_out", fee=fee)
                detail = f"{held:,} {line.code} closed at a cost of {rand_text(fee)}"
                account.log(row, "close_out", detail, holding.book)

    def _cost(self, row: int, holding: Holding) -> float:
        """Rand for one contract. An option costs its delta in futures."""
        market, line = self._account.market, holding.line
        cost = market.setting(Margin).close_out_cost * line.exposures[row]
        if isinstance(line.instrument, FutureOption):
            cost *= abs(float(line.instrument.greeks(market).delta[row]))
            if holding.quantity > 0:  # at worst, a bought option is given away
                cost = min(cost, float(line.marks.price[row]))
        return cost

"""Margin calls, and the close-out of a book that does not meet one."""

from collections.abc import Callable

from instruments.conventions.rounding import to_cents
from instruments.options.option import FutureOption
from simulator.account import Account
from simulator.bank import Bank
from simulator.carries import Carries
from simulator.clock import CLOSE_OUT
from simulator.dealing import Dealing
from simulator.holdings import Holding, Line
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
        if self._unmet:
            self._answers.top_up(row)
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
        account.defaulted = True
        holdings = [h for h in account.open if h.line.margined and h.quantity]
        if not holdings:
            short = rand_text(-self._bank.room(row))
            account.log(row, "call_unmet", f"{short} short, with no contract left to close")
        costs = [self._share(holding) * self._cost(row, holding.line) for holding in holdings]
        for holding, cost in zip(holdings, costs, strict=True):
            line, held, fee = holding.line, holding.quantity, to_cents(cost)
            price, quote = line.price(row), float(line.marks.quote[row])
            self._dealing.book(row, holding, -held, quote, price, "close_out", fee=fee)
            detail = f"{held:,} {line.code} closed at a cost of {rand_text(fee)}"
            account.log(row, "close_out", detail, holding.book)

    @staticmethod
    def _share(holding: Holding) -> float:
        """The contracts that a book pays for. The broker sees only the account's net position,
        so the books on that side share it."""
        net = holding.line.position
        side = sum(h.quantity for h in holding.line.holdings.values() if h.quantity * net > 0)
        return abs(net) * holding.quantity / side if holding.quantity * net > 0 else 0.0

    def _cost(self, row: int, line: Line) -> float:
        """Rand for one contract. An option costs its delta in futures."""
        market = self._account.market
        cost = market.setting(Margin).close_out_cost * line.exposures[row]
        if isinstance(line.instrument, FutureOption):
            cost *= abs(float(line.instrument.greeks(market).delta[row]))
            if line.position > 0:  # at worst, a bought option is given away
                cost = min(cost, float(line.marks.price[row]))
        return cost

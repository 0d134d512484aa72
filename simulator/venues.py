"""The venues of one run, wired together, and the order of their day."""

from instruments.funding import Funding
from instruments.market import Market
from simulator import clock
from simulator.account import Account
from simulator.bank import Bank
from simulator.books import Books
from simulator.calls import Calls
from simulator.carries import Carries
from simulator.conversions import Conversions
from simulator.dealing import Dealing
from simulator.expiry import Expiry
from simulator.holdings import Line
from simulator.income import Income
from simulator.liquidity import Liquidity
from simulator.orders import Orders
from simulator.overnight import Overnight
from simulator.safex import Safex
from simulator.settlement import Settlement


class Venues:
    def __init__(self, market: Market, capital: float) -> None:
        self.account = account = Account(market)
        self.bank = Bank(account, capital)
        self.settlement = Settlement(account)
        self.income = Income(account, self.settlement)
        self.carries = Carries(account, self.settlement, self.income)
        self.overnight = Overnight(account, self.settlement, self.carries)
        self.dealing = Dealing(account, self.settlement, self.income)
        self.expiry = Expiry(account, self.dealing)
        self.safex = Safex(account, self.bank)
        self.calls = Calls(
            account, self.bank, self.safex, self.dealing, self.settlement, self.carries
        )
        self.liquidity = Liquidity(account, self.bank, self.safex, self.income, self.carries)
        self.orders = Orders(account, self.dealing, self.liquidity)
        self.conversions = Conversions(account, self.settlement, self.orders)
        self.books = Books(account, self.settlement, self.carries, self.safex)

        self._on_safex = False
        account.on_first_holding.append(self._join_safex)
        account.clock.daily({clock.BANKING: self.bank.morning})
        self._covering = False
        self.settlement.on_short = self._short
        if market.setting(Funding).fund_longs:
            self._start_covering(0)
        account.clock.daily({clock.BOOKS: self._close_books})

    def _join_safex(self, line: Line, row: int) -> None:
        """SAFEX's process starts with the first contract, so a bond book is spared it."""
        if line.margined and not self._on_safex:
            self._on_safex = True
            steps = {
                clock.BANKING: self.safex.morning,
                clock.MARGIN: self.calls.noon,
                clock.CLEAR: self.safex.clear,
            }
            self.account.clock.daily(steps, first=row)

    def _short(self, row: int) -> None:
        self._start_covering(row)
        self.account.clock.at(row, clock.LATE_COVER, self.overnight.evening)

    def _start_covering(self, row: int) -> None:
        if not self._covering:
            self._covering = True
            self.account.clock.daily({clock.COVER: self._cover}, first=row)

    def _cover(self, row: int) -> None:
        self.overnight.morning(row, self.safex.due if self._on_safex else 0)

    def _close_books(self, row: int) -> None:
        self.books.close(row)
        self.bank.end_of_day(row)

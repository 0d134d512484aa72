"""The morning's automatic deals: cover for a short, and by choice funding for a long."""

import math
from functools import cache

import numpy as np

from instruments.funding import Funding
from simulator.account import Account
from simulator.carries import Carries, Terms
from simulator.holdings import Holding, Line
from simulator.interest import Accrual
from simulator.journal import CASH
from simulator.money import ticks_by_day, worth
from simulator.settlement import Settlement


class Overnight:
    """Carries from today to the next business day, at the last close's yield and carry rate."""

    def __init__(self, account: Account, settlement: Settlement, carries: Carries) -> None:
        self._account, self._settlement, self._carries = account, settlement, carries
        self._funding = account.market.setting(Funding)
        self._terms = cache(self._price_every_night)
        self._covered: dict[Line, int] = {}
        self._funded: dict[Line, int] = {}
        self._borrowed: dict[Holding, Accrual] = {}
        self._fees: dict[Holding, float] = {}

    def morning(self, row: int, margin_due: int) -> None:
        if self._settlement.short or self._covered or self._borrowed:
            self._cover(row)
        if self._funding.fund_longs:
            self._fund(row, margin_due - self._account.journal.balances[CASH])

    def evening(self, row: int) -> None:
        """Cover what was dealt for delivery today, after the morning's settlement."""
        for line in self._settlement.short:
            if line.scrip < 0 and line.instrument.can_be_carried:
                self._carry_in(row, line, self._covered.get(line, 0))

    def _cover(self, row: int) -> None:
        for holding, accrual in self._borrowed.items():
            accrual.accrue(row, self._fees.pop(holding, 0.0))
        last_night, self._covered = self._covered, {}
        for line in list(self._settlement.short):
            if line.scrip >= 0:
                del self._settlement.short[line]
            elif line.instrument.can_be_carried:
                self._carry_in(row, line, last_night.get(line, 0))
            else:
                self._borrow(row, line)

    def _carry_in(self, row: int, line: Line, last_logged: int) -> None:
        if terms := self._terms(line).get(row):
            total = self._covered[line] = self._covered.get(line, 0) - line.scrip
            self._carry(row, line, -line.scrip, terms, "cover")
            if total != last_logged:
                detail = f"{total:,} {line.code} carried in nightly to cover a short"
                self._account.log(row, "automatic_carry", detail)

    def _fund(self, row: int, needed: int) -> None:
        funded = {}
        lines = [line for line in self._account.lines.values() if line.instrument.can_be_carried]
        for line in sorted(lines, key=lambda line: -line.scrip):
            terms = self._terms(line).get(row) if needed > 0 and line.scrip > 0 else None
            if terms is not None:
                wanted = math.ceil(needed * 1e6 / worth(10**6, terms.first_price)) + 1
                funded[line] = min(wanted, int(line.scrip * (1 - self._funding.haircut)))
                self._carry(row, line, -funded[line], terms, "fund")
                needed -= worth(funded[line], terms.first_price)
                if line not in self._funded:
                    detail = f"{funded[line]:,} {line.code} carried out, and then as cash needs"
                    self._account.log(row, "automatic_carry", detail)
        self._funded = funded

    def _carry(self, row: int, line: Line, quantity: int, terms: Terms, reason: str) -> None:
        """Share a carry among the books that lack the scrip, or that have it to lend."""
        side, shared = (1 if quantity > 0 else -1), 0
        for holding in line.holdings.values():
            part = side * min(side * (quantity - shared), -side * holding.scrip)
            if part * side > 0:
                self._carries.deal(row, holding, part, terms, reason, shared)
                shared += part

    def _borrow(self, row: int, line: Line) -> None:
        """Scrip that cannot be carried is borrowed, for a fee on its closing value each night."""
        fee = line.instrument.borrowing_fee(self._account.market)
        shorts = [holding for holding in line.holdings.values() if holding.scrip < 0]
        borrowed = line.scrip / sum(holding.scrip for holding in shorts)
        for holding in shorts if fee else ():
            if holding not in self._borrowed:
                accrual = Accrual(self._account, "borrowing_fee", holding.book, line.code)
                self._borrowed[holding] = accrual
            # Today's close is read early, but the fee is not booked until tomorrow morning.
            value = worth(holding.scrip, line.prices.get(row, 0))
            self._fees[holding] = value * borrowed * fee

    def _price_every_night(self, line: Line) -> dict[int, Terms]:
        market = self._account.market
        rows = np.arange(len(market.days))
        # The last mark serves however old it is: the yield sets only the size of the loan.
        marked = np.maximum.accumulate(np.where(np.isnan(line.marks.quote), 0, rows))
        before = np.maximum(rows - 1, 0)
        quotes, rates = line.marks.quote[marked[before]], np.array(self._carries.rates)[before]
        quotes = np.where(np.isnan(quotes), line.marks.quote, quotes)  # a split's new bond has none
        seconds = market.settlement(1)
        prices = line.instrument.carry_prices(market, rows, quotes, market.days, seconds, rates)
        firsts = ticks_by_day(prices.first_price / 100)
        ends, yields = seconds.tolist(), prices.second_yield.tolist()
        return {
            row: Terms(
                market.dates[row],
                ends[row],
                rates[row],
                quotes[row],
                yields[row],
                firsts[row],
                price,
            )
            for row, price in ticks_by_day(prices.second_price / 100).items()
            if ends[row] <= line.last_settlement
        }

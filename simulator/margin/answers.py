"""The account's own answers to a call: draw credit, carry or sell bonds, cut its contracts."""

import math
from bisect import bisect_left

from instruments.conventions.rounding import to_cents
from instruments.funding import Funding
from instruments.marks import Source
from simulator.account import Account
from simulator.bank import Bank
from simulator.carries import Carries
from simulator.clock import CLOSE_OUT
from simulator.dealing import Dealing
from simulator.holdings import Holding, Line
from simulator.margin.next_noon import NextNoon
from simulator.margin.settings import Margin
from simulator.money import rand_text, worth
from simulator.safex import Safex
from simulator.settlement import Settlement

_CARRY_DAYS = 5
_CUT_STEPS = 100


class Answers:
    """They act at the close, once the strategies' orders have filled and the day's loss is known,
    and raise just what the next noon will lack."""

    def __init__(
        self,
        account: Account,
        bank: Bank,
        safex: Safex,
        dealing: Dealing,
        settlement: Settlement,
        carries: Carries,
    ) -> None:
        self._account, self._bank, self._safex = account, bank, safex
        self._dealing, self._settlement, self._carries = dealing, settlement, carries
        self._rules, self._funding = account.market.setting(Margin), account.market.setting(Funding)
        self._noon = NextNoon(account, bank, safex, dealing, settlement, carries.income)
        self._standby = to_cents(self._rules.standby_credit)

    def draw(self, row: int, cents: int) -> int:
        """Add standby credit to the line for the rest of the run. Gives the cents drawn."""
        drawn = max(min(cents, self._standby), 0)
        if drawn:
            self._standby -= drawn
            lines = self._bank.credit_lines
            lines[row:] = [line + drawn for line in lines[row:]]
            detail = f"{rand_text(drawn)} of standby credit, leaving {rand_text(self._standby)}"
            self._account.log(row, "credit_drawn", detail)
        return drawn

    def answer(self, row: int) -> None:
        steps = {"credit": self._credit, "carry": self._carry, "sell": self._sell, "cut": self._cut}
        for name in self._rules.on_call:
            if self._noon.shortfall(row) > 0:
                steps[name](row)

    def top_up(self, row: int) -> None:
        """At the noon itself, credit can still cover what the close could not foresee."""
        if "credit" in self._rules.on_call:
            self.draw(row, -self._bank.room(row))

    def _credit(self, row: int) -> None:
        self.draw(row, self._noon.shortfall(row))

    def _carry(self, row: int) -> None:
        if self._funding.fund_longs:  # the morning carries out all that it can anyway
            return
        account, first = self._account, self._noon.day(row)
        second = account.market.calendar.add_business_days(first, _CARRY_DAYS)
        haircut = self._funding.haircut
        for holding, free in self._bonds(row):
            line = holding.line
            free -= math.ceil(haircut * min(holding.quantity, line.position))
            if (
                (needed := self._noon.shortfall(row)) > 0
                and free > 0
                and second <= line.last_settlement
            ):
                rate, quote = self._carries.rates[row], float(line.marks.quote[row])
                terms = self._carries.terms(row, line, second, rate, first, quote)
                nominal = min(_units(needed, terms.first_price), free)
                self._carries.deal(row, holding, -nominal, terms, "margin_call")
                detail = f"{nominal:,} {line.code} carried out until {second}"
                account.log(row, "call_answered", detail, holding.book)
                account.clock.at(
                    row + _CARRY_DAYS, CLOSE_OUT, self._carry
                )  # to roll it, if need be

    def _sell(self, row: int) -> None:
        """For settlement the next day, since t+3 would come too late."""
        tomorrow = self._noon.day(row)
        # Selling a bond that is already borrowed against raises only its haircut.
        raised = self._funding.haircut if self._funding.fund_longs else 1.0
        for holding, free in self._bonds(row) if raised else ():
            line = holding.line
            if (needed := self._noon.shortfall(row)) > 0 and _is_fresh(line, row):
                _, price = self._dealing.price(row, line, False, None, tomorrow)
                mid = float(line.marks.quote[row])
                lent = (1 - raised) * self._dealing.price(row, line, False, mid, tomorrow)[1]
                if (price := price - math.ceil(lent)) <= 0:
                    continue
                needed += worth(1, math.ceil(lent))  # the loan is on whole rand of nominal
                fee = self._dealing.tariff(line).fee(row, 2 * _units(needed, price))
                nominal = min(_units(needed + fee, price), free)
                self._dealing.trade(
                    row, holding.book, line, -nominal, "margin_call", None, tomorrow
                )
                detail = f"{nominal:,} {line.code} sold for settlement on {tomorrow}"
                self._account.log(row, "call_answered", detail, holding.book)

    def _cut(self, row: int) -> None:
        """The same share of every contract, which keeps the book's shape."""
        held = [h for h in self._account.open if h.line.margined and h.quantity]
        held = [h for h in held if h.line.position and _is_fresh(h.line, row)]
        shortfall, positions = self._noon.shortfall(row), self._safex.positions()
        before = self._safex.due_after(row)

        def cuts(step: int) -> list[int]:
            sizes = (-(-abs(holding.quantity) * step // _CUT_STEPS) for holding in held)
            return [-n if h.quantity > 0 else n for h, n in zip(held, sizes, strict=True)]

        def is_enough(step: int) -> bool:
            left, costs = dict(positions), 0
            for holding, cut in zip(held, cuts(step), strict=True):
                line = holding.line
                left[line] = left.get(line, 0) + cut
                _, price = self._dealing.price(row, line, cut > 0, None, None)
                costs += worth(cut, price - line.price(row))
                costs += self._dealing.tariff(line).fee(row, cut)
            after = self._safex.due_after(row, {line: n for line, n in left.items() if n})
            return before - after - costs >= shortfall

        step = bisect_left(range(_CUT_STEPS), True, lo=1, key=is_enough)
        for holding, cut in zip(held, cuts(step), strict=True):
            detail = f"{abs(cut):,} of {abs(holding.quantity):,} {holding.line.code} closed"
            self._dealing.trade(row, holding.book, holding.line, cut, "margin_call")
            self._account.log(row, "call_answered", detail, holding.book)

    def _bonds(self, row: int) -> list[tuple[Holding, int]]:
        """The bonds owned, largest first, each with the nominal that can be delivered tomorrow.

        Scrip that covers another book's short is not free.
        """
        legs, today = self._settlement.due.get(self._noon.day(row), ()), self._account.dates[row]
        found, spare = [], {k: min(n, k.position) for k, n in self._noon.scrip(row).items()}
        for holding in self._account.open:
            if holding.line.instrument.can_be_carried and today <= holding.line.last_trade:
                scrip = holding.scrip + sum(leg.quantity for leg in legs if leg.holding is holding)
                if (free := min(scrip, holding.quantity, spare.get(holding.line, 0))) > 0:
                    spare[holding.line] -= free
                    found.append((holding, free))
        return sorted(found, key=lambda pair: -pair[1])


def _units(cents: int, price: int) -> int:
    """The fewest that raise this much."""
    return math.ceil(cents * 10**6 / worth(10**6, price)) + 1


def _is_fresh(line: Line, row: int) -> bool:
    return bool(line.marks.source[row] != Source.STALE)

"""Carries (buy/sell-backs): two legs, the coupons that pass with the scrip, and their marks."""

import math
from datetime import date
from typing import NamedTuple

import numpy as np

from instruments.arrays import DAYS_IN_YEAR, as_days
from instruments.errors import InputError
from instruments.funding import Funding
from simulator.account import Account
from simulator.holdings import Holding, Line
from simulator.income import Income
from simulator.journal import FUNDING
from simulator.money import to_ticks, worth
from simulator.settlement import Leg, Settlement

FIRST_LEG_DAYS = 2


class Terms(NamedTuple):
    """A carry's dates and prices, with prices in ticks."""

    first: date
    second: date
    rate: float
    first_yield: float
    second_yield: float
    first_price: int
    second_price: int


class Carry(NamedTuple):
    row: int
    holding: Holding
    quantity: int
    """Positive if the first leg buys."""
    terms: Terms
    first_cash: int
    second_cash: int
    reason: str
    dated: list[tuple[date, int]]
    """Every amount that it brings or costs, the coupons included."""


class Carries:
    def __init__(self, account: Account, settlement: Settlement, income: Income) -> None:
        self._account, self._settlement, self.income = account, settlement, income
        market = account.market
        self.rates: list[float] = market.rate(market.setting(Funding).carry).tolist()
        self.all: list[Carry] = []
        self.live: list[Carry] = []

    def first_leg(self, line: Line, day: date, until: date, settle: date | None) -> date:
        """The date named, or t+2."""
        if not line.instrument.can_be_carried:
            raise InputError(f"{line.code} is a {line.instrument.kind}; only bonds can be carried")
        first = settle or self._account.market.calendar.add_business_days(day, FIRST_LEG_DAYS)
        if until <= first:
            raise InputError(
                f"the carry of {line.code} ends on {until}, not after its first leg on {first}"
            )
        return first

    def terms(
        self, row: int, line: Line, until: date, rate: float, settle: date | None, quote: float
    ) -> Terms:
        market = self._account.market
        first = self.first_leg(line, market.dates[row], until, settle)
        legs = as_days([first]), as_days([until])
        prices = line.instrument.carry_prices(
            market, np.array([row]), np.array([quote]), *legs, np.array([rate])
        )
        if math.isnan(prices.second_price[0]):
            raise InputError(f"the carry of {line.code} from {first} to {until} has no price")
        ticks = (to_ticks(price[0] / 100) for price in (prices.first_price, prices.second_price))
        return Terms(first, until, rate, quote, float(prices.second_yield[0]), *ticks)

    def deal(
        self, row: int, holding: Holding, quantity: int, terms: Terms, reason: str, shared: int = 0
    ) -> None:
        """`shared` is what other books have taken of the same carry, which is rounded only once."""
        whole = shared + quantity
        paid = worth(shared, terms.first_price) - worth(whole, terms.first_price)
        repaid = worth(whole, terms.second_price) - worth(shared, terms.second_price)
        dated = [(terms.first, paid), (terms.second, repaid)]
        self._settlement.add(row, Leg(holding, terms.first, "carry", quantity, paid), FUNDING)
        self._settlement.add(row, Leg(holding, terms.second, "carry", -quantity, repaid), FUNDING)
        for payment in self.income.between(holding.line, terms.first, terms.second):
            cents = self.income.entitle(row, payment, holding, quantity, FUNDING)
            dated.append((payment.flow.pay, cents))
        carry = Carry(row, holding, quantity, terms, paid, repaid, reason, dated)
        self.all.append(carry)
        self.live.append(carry)

    def marks(self, row: int) -> list[tuple[Holding, int]]:
        """What discounting at today's carry rate adds to the amounts that each carry is owed.

        Each leg is worth its cash against the bond's forward price, discounted. The scrip that
        goes one way comes back the other, so those forward prices leave only the coupons.
        """
        today, rate = self._account.dates[row], self.rates[row]
        self.live = [carry for carry in self.live if max(carry.dated)[0] > today]
        marks = []
        for carry in self.live:
            discount = 0.0
            for day, cents in carry.dated:
                if day > today:
                    discount += cents / (1 + rate * (day - today).days / DAYS_IN_YEAR) - cents
            marks.append((carry.holding, round(discount)))
        return marks

"""How much the account can spend, and how much a deal would take of that."""

import numpy as np

from instruments.arrays import Floats
from instruments.funding import Funding
from simulator.account import Account
from simulator.bank import Bank
from simulator.carries import Carries
from simulator.holdings import Line
from simulator.income import Income
from simulator.journal import MARGIN_DEPOSIT, SETTLEMENTS_DUE, VARIATION_DUE
from simulator.money import worth
from simulator.safex import Safex

_HORIZON = 3  # business days: a purchase today is paid for at t+3


class Liquidity:
    def __init__(
        self, account: Account, bank: Bank, safex: Safex, income: Income, carries: Carries
    ) -> None:
        self._account, self._bank, self._safex = account, bank, safex
        self._income, self._carries = income, carries
        funding = account.market.setting(Funding)
        self._lendable = 1 - funding.haircut if funding.fund_longs else 0.0
        self._horizons = account.market.settlement(_HORIZON).tolist()

    def available(self, row: int, marked: int) -> int:
        """Cash and credit once all that is dealt has settled, with prices from the row `marked`.

        A carry's legs count only if they settle by t+3. A short's proceeds are not free, since
        they pay for its cover; under ``fund_longs``, bonds can be borrowed against.
        """
        balances, safex = self._account.journal.balances, self._safex
        cents = self._bank.room(row) + balances[SETTLEMENTS_DUE] + balances[VARIATION_DUE]
        cents += self._income.due_by(self._horizons[row]) + balances[MARGIN_DEPOSIT]
        scrip, contracts = {}, {}
        for holding in self._account.open:
            line = holding.line
            if line.margined:
                cents += holding.value(marked)
                if line.position:
                    contracts[line] = line.position
            elif line.position < 0 or self._lendable:
                scrip[line] = line.position
        for carry in self._carries.live:
            line = carry.holding.line
            if carry.terms.second > self._horizons[row]:
                cents -= carry.second_cash
                if carry.terms.first > self._horizons[row]:
                    cents -= carry.first_cash
                elif marked in line.prices:
                    scrip[line] = scrip.get(line, line.position) + carry.quantity
        cents += sum(self._collateral(marked, line, units) for line, units in scrip.items())
        return cents - safex.requirement(marked, contracts)

    def need(self, row: int, line: Line, quantity: int, price: int) -> int:
        """What a deal at this price takes from `available`, before fees; negative if it adds."""
        after = line.position + quantity
        if line.margined:
            positions = self._safex.positions()
            before = self._safex.requirement(row, positions)
            positions = {one: held for one, held in {**positions, line: after}.items() if held}
            return self._safex.requirement(row, positions) - before
        cents = worth(quantity, price)
        if self._lendable or after < 0 or line.position < 0:
            cents += self._collateral(row, line, line.position) - self._collateral(row, line, after)
        return cents

    def is_hedge(self, row: int, line: Line, quantity: int) -> bool:
        """Whether a deal lowers one measure of the account's risk, and raises none."""

        def risk(line: Line, units: int) -> Floats:
            measures = vars(self._account.market.risk(line.instrument)).values()
            return np.array([0.0 if by_day is None else units * by_day[row] for by_day in measures])

        change = risk(line, quantity)
        held = (risk(h.line, h.quantity) for h in self._account.open if h.quantity)
        before = sum(held, np.zeros(len(change)))
        rise = (np.abs(before + change) - np.abs(before))[change != 0]
        return bool(rise.size and np.all(rise < 0))

    def _collateral(self, row: int, line: Line, units: int) -> int:
        if units < 0 and line.needs_scrip:
            return worth(units, line.price(row))
        if units > 0 and self._lendable and line.instrument.can_be_carried:
            return int(worth(units, line.price(row)) * self._lendable)
        return 0

"""What the account will have at the next noon, from what is known at this close."""

import math
from collections import Counter
from datetime import date

from instruments.arrays import DAYS_IN_YEAR
from instruments.conventions.rounding import to_cents
from instruments.funding import Funding
from instruments.rates.fra import Fra
from simulator.account import Account
from simulator.bank import Bank, Transfer
from simulator.dealing import Dealing
from simulator.holdings import Line
from simulator.income import Income
from simulator.journal import CASH, INTEREST_DUE
from simulator.money import worth
from simulator.safex import Safex
from simulator.settlement import Settlement


class NextNoon:
    """It counts all that moves in the morning, since a rand short is a close-out."""

    def __init__(
        self,
        account: Account,
        bank: Bank,
        safex: Safex,
        dealing: Dealing,
        settlement: Settlement,
        income: Income,
    ) -> None:
        self._account, self._bank, self._safex = account, bank, safex
        self._dealing, self._settlement, self._income = dealing, settlement, income
        self._funding = account.market.setting(Funding)

    def day(self, row: int) -> date:
        return self._account.market.calendar.add_business_days(self._account.dates[row], 1)

    def shortfall(self, row: int) -> int:
        """The cents that it will lack."""
        cash = sum(leg.cash for leg in self._settlement.due.get(self.day(row), ()))
        cash += self._banking(row) + self._payments(row) + self._automatic_carries(row)
        return self._safex.due_after(row) - self._bank.room(row) - cash

    def scrip(self, row: int) -> Counter[Line]:
        """The account's bonds once the morning has settled; negative for a short."""
        scrip = Counter({line: line.scrip for line in self._account.lines.values()})
        for leg in self._settlement.due.get(self.day(row), ()):
            scrip[leg.holding.line] += leg.quantity
        return Counter({k: n for k, n in scrip.items() if n and k.instrument.can_be_carried})

    def _banking(self, row: int) -> int:
        """Transfers, and a month's interest."""
        market, balances = self._account.market, self._account.journal.balances
        today, tomorrow = market.dates[row], self.day(row)
        transfers = market.settings_of(Transfer)
        cents = sum(to_cents(each.amount) for each in transfers if today < each.date <= tomorrow)
        if tomorrow.month != today.month:
            yearly = min(balances[CASH], 0) * market.rate(self._funding.overdraft)[row]
            nights = math.floor(yearly * (tomorrow - today).days / DAYS_IN_YEAR)
            cents += balances[INTEREST_DUE] + nights
        return cents

    def _payments(self, row: int) -> int:
        """Those already owed, such as coupons, and those that fall due overnight, as swaps' do."""
        tomorrow = self.day(row)
        owed = (payment for payment in self._income.unpaid if payment.flow.pay <= tomorrow)
        cents = sum(sum(payment.accrued.values()) for payment in owed)
        for line in dict.fromkeys(holding.line for holding in self._account.open):
            if line.margined or not line.position:
                continue
            for payment in self._income.between(line, line.settles[row], tomorrow):
                flow = payment.flow
                if flow.pay > tomorrow:
                    continue
                if isinstance(line.instrument, Fra):  # tomorrow's fixing is not yet known
                    cents += worth(line.position, line.price(row))
                elif not math.isnan(flow.amount):
                    cents += to_cents(line.position * flow.amount)
        return cents

    def _automatic_carries(self, row: int) -> int:
        """The cost of covering shorts, and under ``fund_longs`` the most that bonds can raise."""
        lent = 1 - self._funding.haircut if self._funding.fund_longs else 0
        tomorrow, cents = self.day(row), 0
        for line, scrip in self.scrip(row).items():
            units, quote = scrip if scrip < 0 else int(scrip * lent), float(line.marks.quote[row])
            if units and tomorrow < line.last_settlement and not math.isnan(quote):
                cents += worth(units, self._dealing.price(row, line, False, quote, tomorrow)[1])
        return cents

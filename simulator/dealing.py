"""Booking a trade: its price, its position, and what it leaves owing."""

import math
from datetime import date
from functools import cache

import numpy as np

from instruments.arrays import as_days
from instruments.conventions.rounding import to_cents
from instruments.errors import InputError
from simulator.account import Account, Trade
from simulator.execution import Tariff
from simulator.holdings import Holding, Line
from simulator.income import Income
from simulator.journal import CAPITAL, COSTS, TRADING
from simulator.money import MOST_CENTS, rand_text, to_ticks, worth
from simulator.settlement import Leg, Settlement


class Dealing:
    def __init__(self, account: Account, settlement: Settlement, income: Income) -> None:
        self._account, self._settlement, self._income = account, settlement, income
        self.tariff = cache(lambda line: Tariff(line, account.market))

    def check(self, line: Line, day: date, *settlements: date | None) -> None:
        """Refuse a deal on a day, or for a date, on which it could not be done."""
        calendar = self._account.market.calendar
        if day > line.last_trade:
            raise InputError(
                f"{line.code} cannot be dealt on {day}: it has matured, expired or split, and "
                f"its last day of trade was {line.last_trade}"
            )
        for settle in filter(None, settlements):
            if line.margined:
                raise InputError(f"{line.code} is margined daily, and has no settlement date")
            if settle < day:
                raise InputError(f"a deal of {day} cannot settle on {settle}, which is earlier")
            if not calendar.is_business_day(settle):
                raise InputError(
                    f"nothing settles on {settle}, which is {calendar.why_shut(settle)}"
                )
            if settle > line.last_settlement:
                raise InputError(
                    f"{line.code} cannot settle on {settle}: it matures, and its last settlement "
                    f"is {line.last_settlement}"
                )

    def price(
        self, row: int, line: Line, buying: bool, quote: float | None, settle: date | None
    ) -> tuple[float, int]:
        """The quote and price in ticks of a deal: the one that it names, or the bid or offer."""
        if quote is None:
            tariff = self.tariff(line)
            if row not in tariff.prices[buying]:
                raise InputError(line.marks.why(row))
            if row in tariff.crossed:
                raise InputError(
                    f"{line.code}'s bid and offer cross on {self._account.dates[row]}; the bid "
                    "is where the book sells, so for a bond it is the higher yield"
                )
            quote = tariff.quotes[buying][row]
            if settle is None:
                return quote, tariff.prices[buying][row]
        named = None if settle is None else as_days([settle])
        market, rows = self._account.market, np.array([row])
        price = float(line.instrument.unit_price(market, np.array([quote]), rows, named)[0])
        if not math.isfinite(price):
            line.price(row)
            raise InputError(f"{line.code} has no price at a quote of {quote:g}")
        return quote, to_ticks(price)

    def trade(
        self,
        row: int,
        book: str,
        line: Line,
        quantity: int,
        reason: str,
        quote: float | None = None,
        settle: date | None = None,
        charged: bool = True,
        taxed: bool = True,
    ) -> Line:
        """Deal, whatever the cash. Gives the line booked, which is new if the deal strikes one."""
        account, tariff, at_market = self._account, self.tariff(line), quote is None
        quote, price = self.price(row, line, quantity > 0, quote, settle)
        fee = tariff.fee(row, quantity) if charged and not tariff.free else 0
        if tariff.strikes:
            line = account.line_of(line.instrument.strike(account.market, row, quote))
        holding = account.holding(line, book, row)
        self.book(row, holding, quantity, quote, price, reason, settle, fee, at_market, taxed)
        return line

    def book(
        self,
        row: int,
        holding: Holding,
        quantity: int,
        quote: float,
        price: int,
        reason: str,
        settle: date | None = None,
        fee: int = 0,
        at_market: bool = False,
        taxed: bool = True,
    ) -> None:
        """Book a trade at a price in ticks, with its fee in cents."""
        account, line = self._account, holding.line
        consideration, mark = worth(quantity, price), line.price(row)
        if abs(consideration) > MOST_CENTS:
            raise InputError(_too_large(line, quantity))
        slippage = 0 if price == mark else consideration - worth(quantity, mark)
        account.move(holding, quantity)
        if line.margined:
            holding.cleared += consideration
            settle = account.market.calendar.add_business_days(account.dates[row], 1)
        else:
            if settle is None:
                settle = line.settles[row]
            else:
                slippage -= self._income.off_standard(row, holding, quantity, settle, TRADING)
            leg = Leg(holding, settle, "settlement", quantity, -consideration)
            self._settlement.add(row, leg, TRADING)
        if fee:
            self._settlement.add(row, Leg(holding, settle, "fee", 0, -fee), COSTS)
        if quantity > 0 and taxed and (rate := self.tariff(line).tax):
            tax = to_cents(consideration * rate / 100)
            self._settlement.add(row, Leg(holding, settle, "tax", 0, -tax), COSTS)
            fee += tax
        account.trades.append(
            Trade(
                row,
                holding.index,
                quantity,
                quote,
                settle,
                consideration,
                fee,
                slippage,
                reason,
                at_market,
            )
        )

    def hold(self, book: str, line: Line, quantity: int) -> Line:
        """Bring in a position that was held before the run, as capital at the first close."""
        account = self._account
        line.price(0)
        if quantity < 0 and not line.instrument.can_be_sold_short:
            raise InputError(f"{line.code} is a {line.instrument.kind}, and cannot be held short")
        if self.tariff(line).strikes:
            quote = float(line.marks.quote[0])
            line = account.line_of(line.instrument.strike(account.market, 0, quote))
        holding, price = account.holding(line, book, 0), line.price(0)
        value = worth(holding.quantity + quantity, price) - worth(holding.quantity, price)
        if abs(value) > MOST_CENTS:
            raise InputError(_too_large(line, quantity))
        account.move(holding, quantity)
        if line.margined:
            holding.cleared += value
        else:
            account.journal.post(0, "opening", book, line.code, TRADING, CAPITAL, value)
            self._settlement.deliver(0, "opening", holding, quantity)
            for payment in self._income.already_ex(0, line):
                self._income.entitle(0, payment, holding, quantity, CAPITAL)
        quote, today = float(line.marks.quote[0]), account.dates[0]
        account.trades.append(
            Trade(0, holding.index, quantity, quote, today, value, 0, 0, "opening", False)
        )
        return line


def _too_large(line: Line, quantity: int) -> str:
    return f"{quantity:,} {line.code} is worth more than the limit, {rand_text(MOST_CENTS)}"

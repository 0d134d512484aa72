"""Splits and the like, which exchange scrip and unsettled trades for other instruments."""

from functools import partial

from instruments.terms import Conversion
from simulator.account import Account
from simulator.clock import CONVERT
from simulator.holdings import Holding, Line
from simulator.journal import SETTLEMENTS_DUE, TRADING
from simulator.settlement import Leg, Settlement


class Conversions:
    def __init__(self, account: Account, settlement: Settlement) -> None:
        self._account, self._settlement = account, settlement
        account.on_first_holding.append(self._enter_in_diary)

    def _enter_in_diary(self, line: Line, row: int) -> None:
        market = self._account.market
        for conversion in line.instrument.conversions(market):
            due = market.row(conversion.day)
            if due > row:
                self._account.clock.at(due, CONVERT, partial(self._convert, line, conversion))

    def _convert(self, line: Line, conversion: Conversion, row: int) -> None:
        for holding in list(line.holdings.values()):
            held, value = holding.quantity, holding.value(row - 1)
            received = self._exchange(row, holding, conversion)
            if not held:
                continue
            parts = ", ".join(f"{units:,} {new.line.code}" for new, units in received.items())
            self._account.log(
                row, conversion.kind, f"{held:,} {line.code} became {parts}", holding.book
            )
            if holding not in received and sum(received.values()) != 0:
                self._pass_on_value(row, conversion.kind, holding, value, received)

    def _exchange(self, row: int, holding: Holding, conversion: Conversion) -> dict[Holding, int]:
        account, settlement = self._account, self._settlement
        received: dict[Holding, int] = {}

        def parts(units: int) -> list[tuple[Holding, int]]:
            account.move(holding, -units)
            into = []
            for code, quantity in conversion.into(units).items():
                new = account.holding(account.line(code), holding.book, row)
                account.move(new, quantity)
                received[new] = received.get(new, 0) + quantity
                into.append((new, quantity))
            return into

        if scrip := holding.scrip:
            settlement.deliver(row, conversion.kind, holding, -scrip)
            for new, quantity in parts(scrip):
                settlement.deliver(row, conversion.kind, new, quantity)
        for legs in settlement.due.values():
            for index, leg in enumerate(legs[:]):
                if leg.holding is holding and leg.quantity:
                    legs[index] = leg._replace(quantity=0)  # the cash stays as it was dealt
                    for new, quantity in parts(leg.quantity):
                        legs.append(Leg(new, leg.settle, leg.kind, quantity, 0))
        return received

    def _pass_on_value(
        self, row: int, kind: str, old: Holding, value: int, received: dict[Holding, int]
    ) -> None:
        """Move yesterday's value to the new lines, so that the exchange is no one's profit."""
        post = self._account.journal.post
        post(row, kind, old.book, old.line.code, SETTLEMENTS_DUE, TRADING, value)
        units = sum(received.values())
        for new, quantity in received.items():
            share = value * quantity // units if units else 0
            post(row, kind, new.book, new.line.code, TRADING, SETTLEMENTS_DUE, share)
            value, units = value - share, units - quantity

"""Splits and the like, which exchange positions and unsettled trades for other instruments."""

from collections import Counter

from instruments.conventions.rounding import to_cents
from instruments.terms import Conversion
from simulator.account import Account
from simulator.clock import CONVERT
from simulator.holdings import Holding, Line
from simulator.journal import SETTLEMENTS_DUE, TRADING
from simulator.money import to_ticks, worth
from simulator.orders import Orders
from simulator.settlement import Leg, Settlement


class Conversions:
    def __init__(self, account: Account, settlement: Settlement, orders: Orders) -> None:
        self._account, self._settlement, self._orders = account, settlement, orders
        self._known: set[Line] = set()
        self._due: dict[int, dict[Line, Conversion]] = {}
        account.on_first_holding.append(self._enter_in_diary)
        orders.on_waiting = self._enter_in_diary

    def _enter_in_diary(self, line: Line, row: int) -> None:
        if line in self._known:
            return
        self._known.add(line)
        market = self._account.market
        for conversion in line.instrument.conversions(market):
            due = market.row(conversion.day)
            if due > max(row, 0):
                if due not in self._due:
                    self._account.clock.at(due, CONVERT, self._morning)
                self._due.setdefault(due, {})[line] = conversion

    def _morning(self, row: int) -> None:
        conversions = self._due.pop(row)
        self._orders.follow(conversions)
        # Positions are read first, since one option may take the strike that another gives up.
        positions = [
            (holding, holding.quantity, holding.cleared, conversion)
            for line, conversion in conversions.items()
            for holding in line.holdings.values()
        ]
        for holding, held, cleared, conversion in positions:
            if holding.line.margined:
                holding.cleared -= cleared
                received = self._reopen(row, holding, held, conversion) if held else {}
            else:
                received = self._convert(row, holding, conversion)
            if held:
                parts = ", ".join(f"{units:,} {new.line.code}" for new, units in received.items())
                detail = f"{held:,} {holding.line.code} became {parts}"
                self._account.log(row, conversion.kind, detail, holding.book)

    def _reopen(
        self, row: int, holding: Holding, held: int, conversion: Conversion
    ) -> dict[Holding, int]:
        """Contracts start again from the restated mark, so that no margin moves for the change."""
        account, received = self._account, {}
        account.move(holding, -held)
        for code, quantity in conversion.into(held).items():
            new = account.holding(account.line(code), holding.book, row)
            account.move(new, quantity)
            new.cleared += worth(quantity, to_ticks(conversion.prices[code]))
            received[new] = quantity
        return received

    def _convert(self, row: int, holding: Holding, conversion: Conversion) -> dict[Holding, int]:
        held, value = holding.quantity, holding.value(row - 1)
        received = self._exchange(row, holding, conversion)
        if held and conversion.fractions and (cents := to_cents(conversion.fractions(held))):
            today = self._account.dates[row]
            self._settlement.add(row, Leg(holding, today, "fraction", 0, cents), TRADING)
        if held and conversion.prices:
            for new, quantity in received.items():
                if new is not holding and quantity:
                    share = worth(quantity, to_ticks(conversion.prices[new.line.code]))
                    self._pass_on_value(row, conversion.kind, holding, share, {new: quantity})
        elif held and holding not in received and sum(received.values()) != 0:
            self._pass_on_value(row, conversion.kind, holding, value, received)
        return received

    def _exchange(self, row: int, holding: Holding, conversion: Conversion) -> dict[Holding, int]:
        account, settlement = self._account, self._settlement
        received: dict[Holding, int] = {}
        given_up = 0

        def parts(units: int) -> list[tuple[Holding, int]]:
            nonlocal given_up
            account.move(holding, -units)
            # Rounding the running total makes the parts add up to the position's own entitlement.
            due = Counter(conversion.into(given_up + units))
            if conversion.prices:
                due.subtract(conversion.into(given_up))
                given_up += units
            into = []
            for code, quantity in due.items():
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

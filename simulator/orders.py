"""Orders that wait for a close, and are filled or refused."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

from instruments.terms import Conversion
from simulator.account import Account
from simulator.clock import CLOSE
from simulator.dealing import Dealing
from simulator.holdings import Line
from simulator.liquidity import Liquidity
from simulator.money import rand_text, worth


@dataclass(slots=True, eq=False)
class Order:
    book: str
    line: Line
    quantity: int
    limit: float | None
    """The worst quote at which to deal."""
    settle: date | None
    until: date | None
    """The last day on which it may fill."""
    cut_to: int
    """The lot to which it may be cut if cash is short; 0 for all or nothing."""
    waiting: bool = False


class Orders:
    def __init__(self, account: Account, dealing: Dealing, liquidity: Liquidity) -> None:
        self._account, self._dealing, self._liquidity = account, dealing, liquidity
        self.working: list[Order] = []
        self.on_waiting: Callable[[Line, int], None] = lambda line, row: None
        """Told of each line that has an order overnight, with the row of the evening."""
        self._queued = -1

    def queue(self, row: int) -> None:
        """Put the working orders in the diary for that day's close."""
        if self.working and row > self._queued:
            self._queued = row
            self._account.clock.at(row, CLOSE, self.fill)
        for order in self.working:
            self.on_waiting(order.line, row - 1)

    def follow(self, conversions: Mapping[Line, Conversion]) -> None:
        """Restate the orders that wait across a split, so that each deals what was meant."""
        for order in self.working:
            if (conversion := conversions.get(order.line)) and conversion.prices:
                code, order.quantity = next(iter(conversion.into(order.quantity).items()))
                order.line = self._account.line(code)
                order.line.ordered = True
                if order.limit is not None:
                    order.limit /= conversion.ratio
        self.working = [order for order in self.working if order.quantity]

    def fill(self, row: int) -> None:
        """Those that reduce a position go first, so that the cash they free pays for the rest."""
        if not self.working:
            return
        orders, self.working = self.working, []
        adding = []
        for order in orders:
            order.line.ordered = False
        for order in orders:
            if self._can_fill(row, order):
                position = order.line.position
                if (
                    0 <= position + order.quantity < position
                    or position < position + order.quantity <= 0
                ):
                    self._trade(row, order, order.quantity)
                else:
                    adding.append(order)
        if adding:
            available = self._liquidity.available(row, row)
            # A sale may raise cash, as a loan does, so sales come before purchases.
            for order in sorted(adding, key=lambda order: order.quantity > 0):
                available -= self._fund(row, order, available)

    def _can_fill(self, row: int, order: Order) -> bool:
        line, today, buying = order.line, self._account.dates[row], order.quantity > 0
        if today > line.last_trade:
            self._log(row, order, "order_refused", f"its last day of trade was {line.last_trade}")
            return False
        if order.settle and today > order.settle:
            self._log(row, order, "order_refused", f"it was to settle on {order.settle}")
            return False
        if order.until and today > order.until:
            self._log(row, order, "order_lapsed", f"it was good until {order.until}")
            return False
        if self._dealing.tariff(line).stale[row]:
            # To deal at an old quote would be to trade on news that the price has not had.
            if not order.waiting:
                self._log(row, order, "order_waiting", "there is no fresh quote")
            order.waiting = True
        elif order.limit is None:
            return True
        else:
            quote, _ = self._dealing.price(row, line, buying, None, None)
            wants_low = buying == line.instrument.price_rises_with_quote
            if (quote - order.limit) * (1 if wants_low else -1) <= 1e-12:
                return True
        self.working.append(order)
        line.ordered = True
        return False

    def _fund(self, row: int, order: Order, available: int) -> int:
        """Fill an order as far as it can be paid for. Gives the cents that it took."""
        line, quantity = order.line, order.quantity
        if quantity < 0 and not line.instrument.can_be_sold_short:
            self._log(row, order, "order_refused", f"a {line.instrument.kind} cannot be sold short")
            return 0
        _, price = self._dealing.price(row, line, quantity > 0, None, order.settle)
        need, costs = self._need(row, line, quantity, price)
        if need + costs > max(available, 0) and not self._reduces_risk(row, order, need, price):
            shortfall = f"the account is {rand_text(need + costs - available)} short"
            while quantity and need + costs > max(available, 0):
                share = max(available, 0) / (need + costs)
                lots = int(quantity * share / order.cut_to) if order.cut_to else 0
                quantity = lots * order.cut_to
                need, costs = self._need(row, line, quantity, price) if quantity else (0, 0)
            if not quantity:
                self._log(row, order, "order_refused", shortfall)
                return 0
            self._log(row, order, "order_cut", f"{shortfall}, so {abs(quantity):,} is dealt")
        self._trade(row, order, quantity)
        return need + costs

    def _reduces_risk(self, row: int, order: Order, need: int, price: int) -> bool:
        """Such an order needs no free cash. A purchase that must be paid for is never one.

        Nor is one that adds margin, for an account that has been closed out: the broker would
        only have to close it out again.
        """
        if order.line.margined and (need <= 0 or self._account.defaulted):
            return need <= 0
        bought = not order.line.margined and worth(order.quantity, price) > 0
        return not bought and self._liquidity.is_hedge(row, order.line, order.quantity)

    def _need(self, row: int, line: Line, quantity: int, price: int) -> tuple[int, int]:
        tariff, costs = self._dealing.tariff(line), 0
        if not tariff.free:
            costs = tariff.fee(row, quantity) + round(max(worth(quantity, price), 0) * tariff.tax)
        return self._liquidity.need(row, line, quantity, price), costs

    def _trade(self, row: int, order: Order, quantity: int) -> None:
        self._dealing.trade(row, order.book, order.line, quantity, "order", None, order.settle)

    def _log(self, row: int, order: Order, kind: str, why: str) -> None:
        side = "buy" if order.quantity > 0 else "sell"
        detail = f"{side} {abs(order.quantity):,} {order.line.code}: {why}"
        self._account.log(row, kind, detail, order.book)

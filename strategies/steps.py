"""The small steps that ready strategies are made of: when, how many, and in which contract."""

import math
from collections.abc import Mapping, Sequence

from instruments.errors import InputError
from simulator import Desk, Strategy


def at_least(least: float, **parameters: float) -> None:
    for name, value in parameters.items():
        if not value >= least:
            raise InputError(f"{name} is {value:g}; it must be at least {least:g}")


def nearest_lots(quantity: float, lot: int) -> int:
    """The nearest multiple of `lot`; halves go away from zero."""
    return int(math.copysign(math.floor(abs(quantity) / lot + 0.5), quantity)) * lot


def close_book(desk: Desk) -> None:
    """Withdraw the book's orders, and close whatever it holds that can still be dealt."""
    desk.cancel()
    for code in desk.positions():
        if desk.today <= desk.last_trade(code):
            desk.target(code, 0)


def lacks_a_leg(desk: Desk, wanted: Mapping[str, float], held: Mapping[str, float]) -> bool:
    """Whether a spread has lost a leg, to a refused order or a close-out. If so the report says.

    Only the signs count. The other legs would be an outright position, so the caller closes them.
    It does not try again, since each attempt would pay the spread twice on those legs.
    """
    lost = [name for name, size in wanted.items() if size and size * held.get(name, 0) <= 0]
    if lost:
        desk.note(
            f"on {desk.today} the account could not hold {lost[0]}, so the trade was closed for "
            "good; add capital, or set fund_longs under [funding]."
        )
    return bool(lost)


class Roll:
    """A position in a family's front future, which moves on `days` business days before expiry."""

    def __init__(self, family: str, days: int) -> None:
        at_least(1, roll_days=days)
        self.family, self.days = family, days
        self.code: str | None = None
        """The contract last aimed at."""

    def front(self, desk: Desk) -> str:
        return desk.market.front(self.family, self.days)

    def is_due(self, desk: Desk) -> bool:
        return self.code is not None and self.code != self.front(desk)

    def target(self, desk: Desk, quantity: int, cut_to: int = 0) -> None:
        """Hold `quantity` of the front contract, and none of the one before."""
        front = self.front(desk)
        if (
            self.code is not None
            and self.code != front
            and desk.today <= desk.last_trade(self.code)
        ):
            desk.target(self.code, 0)
        self.code = front
        desk.target(front, quantity, cut_to=cut_to)


class Hedge(Strategy):
    """The base of strategies that offset other books, and that the report compares with them."""

    of: tuple[str, ...] = ()
    """The books to hedge, by name; all the others by default."""
    ratio: float = 1.0
    """The part of the risk to offset."""
    every: int = 1
    """Business days between rebalancings."""
    band: float = 0.0
    """The hedge is left alone while it is within this part of its target."""

    def __post_init__(self) -> None:
        at_least(1, every=self.every)
        at_least(0, band=self.band)
        if abs(self.ratio) > 10:
            raise InputError(f"ratio is {self.ratio:g}; it is a multiple, so a full hedge is 1")

    def hedged_books(self, others: Sequence[str]) -> Sequence[str]:
        return self.of or others

    def books(self, desk: Desk) -> Sequence[str]:
        return self.hedged_books(desk.other_books)

    def is_due(self, desk: Desk) -> bool:
        return desk.day % self.every == 0

    def strays(self, held: float, wanted: float) -> bool:
        return abs(held - wanted) > self.band * abs(wanted)

"""Bond positions that earn or pay the carry rate."""

from datetime import date

from instruments.arrays import BASIS_POINT
from instruments.errors import InputError
from instruments.rates.bond_future import NOMINAL, BondFuture
from instruments.settings import Percent
from simulator import Desk, Strategy
from strategies.rates.studies import CarryRate, ImpliedCarry
from strategies.steps import at_least, close_book, lacks_a_leg

_FIRST_LEG_DAYS = 2


class CarryFunded(Strategy):
    """Holds a bond and funds it with term carries, each rolled into the next.

    It earns the bond's yield less the carry rate. To buy more than the account's cash, set
    ``fund_longs`` under ``[funding]``.
    """

    bond: str
    quantity: int
    """Rand of nominal; negative for a short, which is covered by carries the other way."""
    term: int = 21
    """Business days in each carry."""
    funded: float = 1.0
    """The part of the position that is carried."""
    spread: Percent = 0.0
    """Paid over the carry rate when borrowing cash, and given up when lending it."""

    def __post_init__(self) -> None:
        at_least(1, term=self.term)
        if not 0 <= self.funded <= 1:
            raise InputError(f"funded is {self.funded:g}; it is a part, from 0 to 1")
        if not abs(self.spread) < 0.1:
            raise InputError(f"spread is {self.spread:.0%}; a scenario gives it in percent (0.25)")

    def on_start(self, desk: Desk) -> None:
        if not desk.market.instrument(self.bond).can_be_carried:
            raise InputError(f"bond is {self.bond}, and only bonds can be carried")
        self._covered_to: date | None = None

    def on_close(self, desk: Desk) -> None:
        calendar, held = desk.market.calendar, desk.position(self.bond)
        if desk.day == 0:
            desk.target(self.bond, self.quantity)
        elif not held and desk.today <= desk.last_trade(self.bond):
            if self.quantity and self.bond not in desk.positions(ordered=True):
                raise InputError(
                    f"the account cannot pay for {self.quantity:,} {self.bond}; set fund_longs = "
                    "true under [funding], lower the haircut, or add capital"
                )
        elif desk.today > desk.last_trade(self.bond):
            desk.note(f"{self.bond} has matured or split, so no more term carries are dealt.")
        elif held:
            # The first carry starts when the purchase settles, and each later one as the last ends.
            if self._covered_to is None:
                self._carry(desk, held, calendar.add_business_days(desk.today, 3))
            elif calendar.add_business_days(desk.today, _FIRST_LEG_DAYS) >= self._covered_to:
                self._carry(desk, held, self._covered_to)

    def _carry(self, desk: Desk, held: int, first: date) -> None:
        until = min(
            desk.market.calendar.add_business_days(first, self.term), desk.last_trade(self.bond)
        )
        if until > first:
            rate = float(desk.market.study(CarryRate())) + self.spread * (1 if held > 0 else -1)
            desk.carry(self.bond, -int(held * self.funded), until, rate=rate, settle=first)
            self._covered_to = until


class FuturesBasis(Strategy):
    """Buys the bond and sells its front future when that locks in more than the carry rate.

    It does the reverse when the future implies less. Both are held until delivery closes them.
    """

    bond: str
    contracts: int
    threshold: Percent = 0.0025
    """How far the implied rate must be from the carry rate."""
    least_days: int = 10
    """Business days that a contract must have left."""

    def __post_init__(self) -> None:
        at_least(1, contracts=self.contracts)
        at_least(2, least_days=self.least_days)
        at_least(0, threshold=self.threshold)

    def on_start(self, desk: Desk) -> None:
        front = desk.market.front(self.bond, self.least_days)
        if not isinstance(desk.market.instrument(front), BondFuture):
            raise InputError(f"bond is {self.bond}, which is not a bond")
        self._aimed: dict[str, int] = {}
        self._closed = False

    def on_close(self, desk: Desk) -> None:
        front = desk.market.front(self.bond, self.least_days)
        if desk.market.source(front) == "modelled":
            desk.note("a modelled future has no basis to trade, so it deals only quoted ones.")
        for code in (self.bond, front):
            desk.market.quote(code)  # which stops the run, saying why, if there is none
        gap = float(desk.market.study(ImpliedCarry(front)) - desk.market.study(CarryRate()))
        desk.record("implied_less_carry_rate_bp", gap / BASIS_POINT)
        if self._closed:
            return
        if held := desk.positions(ordered=True):
            if lacks_a_leg(desk, self._aimed, held):
                self._closed = True
                close_book(desk)
        elif abs(gap) > self.threshold and self._is_quoted(desk, front):
            contracts = self.contracts if gap > 0 else -self.contracts
            self._aimed = {self.bond: contracts * NOMINAL, front: -contracts}
            for code, quantity in self._aimed.items():
                desk.order(code, quantity)

    def _is_quoted(self, desk: Desk, front: str) -> bool:
        return desk.market.source(front) == desk.market.source(self.bond) == "quoted"

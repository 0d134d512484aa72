"""Positions in the spread between rates, with no risk to their level."""

from collections.abc import Mapping

from instruments.arrays import BASIS_POINT, DAYS_IN_YEAR
from instruments.bonds import Bond
from instruments.errors import InputError
from simulator import Desk, Strategy
from strategies.rates.legs import Leg, legs_of, roll_all
from strategies.steps import at_least, close_book, lacks_a_leg, nearest_lots


class _Spread(Strategy):
    every: int = 21
    """Business days between rebalancings."""
    band: float = 0.0
    """A leg is left alone while it is within this part of its target."""
    lot: int | None = None
    roll_days: int = 5

    def __post_init__(self) -> None:
        at_least(1, every=self.every)
        at_least(0, band=self.band)

    def aim(self, desk: Desk, leg: Leg, rand_per_point: float, rolled: bool) -> None:
        """Give a leg this risk, counting what it has struck before."""
        struck = sum(held * desk.unit_risk(code) for code, held in leg.struck(desk).items())
        each = leg.risk(desk)
        wanted = nearest_lots((rand_per_point - struck) / each, leg.lot)
        gap = abs((wanted - desk.position(leg.code)) * each)
        if rolled or gap > self.band * abs(rand_per_point):
            desk.target(leg.code, wanted)


class CurveTrade(_Spread):
    """A steepener, flattener or butterfly. Each leg has its weight times `rand_per_point`."""

    legs: Mapping[str, float]
    """Weights that add up to nothing. A positive one gains when its rate falls, so a steepener is
    ``{R2030 = 1, R2048 = -1}``, and a butterfly ``{R186 = -0.5, R2035 = 1, R2048 = -0.5}``."""
    rand_per_point: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.legs) < 2 or not abs(sum(self.legs.values())) < 1e-3:
            raise InputError(
                "legs must be two or more weights that add up to zero, such as "
                "{ R2030 = 1, R2048 = -1 }"
            )
        if not 0 < abs(self.rand_per_point) < float("inf"):
            raise InputError(f"rand_per_point is {self.rand_per_point:g}; give the trade's size")

    def on_start(self, desk: Desk) -> None:
        self._legs = legs_of(desk, list(self.legs), self.lot, self.roll_days)
        families = [leg.family for leg in self._legs if leg.strikes]
        if len(set(families)) < len(families):
            raise InputError(
                "legs has two whose contracts cannot be told apart once dealt, such as two FRAs; "
                "use swaps of different terms, or JIBAR futures"
            )
        self._aimed: dict[str, float] = {}
        self._closed = False

    def on_close(self, desk: Desk) -> None:
        if not self._closed and lacks_a_leg(desk, self._expected(desk), self._risks(desk)):
            self._closed = True
            close_book(desk)
        rolled = roll_all(desk, self._legs)
        if not self._closed and (rolled or desk.day % self.every == 0):
            for leg in self._legs:
                self.aim(desk, leg, self.legs[leg.name] * self.rand_per_point, rolled)
            self._aimed = self._risks(desk)
        spread = -sum(self.legs[leg.name] * desk.market.quote(leg.code) for leg in self._legs)
        desk.record("spread_bp", spread / BASIS_POINT)

    def _risks(self, desk: Desk) -> dict[str, float]:
        """Each leg's rand per point, with its orders counted as filled."""
        ordered, risks = desk.positions(ordered=True), {}
        for leg in self._legs:
            units = leg.struck(desk) | {leg.code: ordered.get(leg.code, 0)}
            risks[leg.name] = sum(n * desk.unit_risk(code) for code, n in units.items() if n)
        return risks

    def _expected(self, desk: Desk) -> dict[str, float]:
        """The risks last aimed at, less legs that may have run off: a FRA settles in time."""
        return {
            leg.name: self._aimed.get(leg.name, 0.0)
            for leg in self._legs
            if desk.today < desk.last_trade(leg.code) and (desk.day == 1 or not leg.strikes)
        }


class BondAgainstSwap(_Spread):
    """Buys a bond and pays fixed for the same rand per point; it gains if the bond outperforms."""

    bond: str
    quantity: int
    """Rand of nominal; negative to sell the bond and receive fixed."""
    swap: str = ""
    """By default the swap whose whole years are nearest to the bond's."""

    def on_start(self, desk: Desk) -> None:
        bond = desk.market.instrument(self.bond)
        if not isinstance(bond, Bond):
            raise InputError(f"bond is {self.bond}, which is not a fixed-coupon bond")
        years = max(round((bond.maturity - desk.today).days / DAYS_IN_YEAR), 1)
        self._swap = Leg(desk, self.swap or f"SWAP{years}Y", self.lot, self.roll_days)
        if desk.market.instrument(self._swap.code).kind != "swap":
            raise InputError(f"swap is {self.swap}; name one such as SWAP5Y or OIS5Y")
        self._hedged = 0

    def on_close(self, desk: Desk) -> None:
        if desk.day == 0:
            desk.target(self.bond, self.quantity)
        if desk.today > desk.last_trade(self.bond):
            desk.note(f"{self.bond} has matured or split, so its swaps run on as they stand.")
            return
        held = desk.positions(ordered=True).get(self.bond, 0)
        # A bond that the account could not pay for must not leave the swap standing alone.
        if desk.day % self.every == 0 or held != self._hedged:
            self.aim(desk, self._swap, -held * desk.unit_risk(self.bond), rolled=False)
        self._hedged = held
        spread = desk.market.quote(self.bond) - desk.market.quote(self._swap.code)
        desk.record("spread_bp", spread / BASIS_POINT)

"""A linker against a fixed-coupon bond, with equal rand per point."""

from typing import Literal

from instruments import Bond, Percent
from instruments.arrays import BASIS_POINT
from instruments.errors import InputError
from instruments.inflation import Linker, YearOnYear
from simulator import Desk, Strategy
from strategies.steps import at_least, close_book, lacks_a_leg, nearest_lots


class BreakevenTrade(Strategy):
    """Long the breakeven is long the linker and short the bond: it gains if inflation is higher.

    On a signal it goes long when the breakeven is `threshold` below fair, short when it is as
    far above, and flat once it is back at fair.
    """

    linker: str
    bond: str
    rand_per_point: float
    """The size of each leg."""
    side: Literal["signal", "long", "short"] = "signal"
    fair: Percent | None = None
    """The yearly inflation expected; by default that of the last twelve published months."""
    threshold: Percent = 0.01
    every: int = 21
    """Business days between looks at the signal and the sizes."""
    lot: int = 1

    def on_start(self, desk: Desk) -> None:
        at_least(1, every=self.every, lot=self.lot)
        at_least(0, rand_per_point=self.rand_per_point, threshold=self.threshold)
        if self.side not in ("signal", "long", "short"):
            raise InputError(f'side is "{self.side}"; use "signal", "long" or "short"')
        if not isinstance(desk.market.instrument(self.linker), Linker):
            raise InputError(f"linker is {self.linker}, which is not an inflation-linked bond")
        if not isinstance(desk.market.instrument(self.bond), Bond):
            raise InputError(f"bond is {self.bond}, which is not a fixed-coupon bond")
        self._sign = {"signal": 0, "long": 1, "short": -1}[self.side]
        self._aimed: dict[str, int] = {}
        self._closed = False

    def on_close(self, desk: Desk) -> None:
        last = min(desk.last_trade(self.linker), desk.last_trade(self.bond))
        if desk.today >= desk.market.calendar.add_business_days(last, -1):
            # One leg is about to mature, which would leave the other unhedged.
            close_book(desk)
            return
        nominal, real = desk.market.quote(self.bond), desk.market.quote(self.linker)
        breakeven = ((2 + nominal) / (2 + real)) ** 2 - 1
        desk.record("breakeven_bp", breakeven / BASIS_POINT)
        if self.side == "signal":
            fair = float(desk.market.study(YearOnYear())) if self.fair is None else self.fair
            desk.record("fair_inflation_bp", fair / BASIS_POINT)
            if desk.day % self.every == 0:
                self._follow(fair - breakeven)
        if not self._closed and lacks_a_leg(desk, self._aimed, desk.positions(ordered=True)):
            self._closed = True
            close_book(desk)
        if not self._closed and desk.day % self.every == 0:
            size = self._sign * self.rand_per_point
            legs = {
                self.linker: size / desk.unit_risk(self.linker, "real_rand_per_point"),
                self.bond: -size / desk.unit_risk(self.bond),
            }
            for code in sorted(legs, key=lambda code: legs[code] - desk.position(code)):
                self._aimed[code] = nearest_lots(legs[code], self.lot)
                desk.target(code, self._aimed[code])

    def _follow(self, cheapness: float) -> None:
        if abs(cheapness) > self.threshold:
            self._sign = 1 if cheapness > 0 else -1
        elif self._sign * cheapness <= 0:
            self._sign = 0

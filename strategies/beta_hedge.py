"""Offsets exposure to the share market with index futures."""

from simulator import Desk
from strategies.steps import Hedge, Roll, nearest_lots


class BetaHedge(Hedge):
    """Sells beta times the exposure in the front future, in whole contracts, and rolls it."""

    beta: float = 1.0
    future: str = "ALSI"
    exposure: float | None = None
    """Rand held outside the run. By default the exposure is that of the books hedged: each
    position's delta, or its value if it has none."""
    roll_days: int = 5

    def on_start(self, desk: Desk) -> None:
        self._roll = Roll(self.future, self.roll_days)
        self._roll.front(desk)

    def on_close(self, desk: Desk) -> None:
        rolling = self._roll.is_due(desk)
        if not (rolling or self.is_due(desk)):
            return
        front, exposure = self._roll.front(desk), self._exposure(desk)
        each = desk.exposure(front) if exposure else 1.0
        wanted = nearest_lots(-self.ratio * self.beta * exposure / each, 1)
        if rolling or self.strays(desk.position(front), wanted):
            self._roll.target(desk, wanted)

    def _exposure(self, desk: Desk) -> float:
        if self.exposure is not None:
            return self.exposure
        return sum(
            units * (desk.unit_risk(code, "delta") or desk.unit_risk(code, "value"))
            for code, units in desk.positions(self.books(desk), ordered=True).items()
        )

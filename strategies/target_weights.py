"""Keeps fixed parts of the account's value in each instrument."""

from collections.abc import Mapping
from typing import Literal

from instruments.errors import InputError
from simulator import Desk, Strategy
from strategies.steps import Roll, at_least


class TargetWeights(Strategy):
    """Quantities round towards zero, and a purchase is cut to what the account can pay for."""

    weights: Mapping[str, float]
    """Parts of net asset value, by code; negative for a short. ``ALSI`` or ``R186 futures``
    stands for that family's front future, rolled."""
    every: int = 21
    """Business days between rebalancings; the first is on the run's first day."""
    lot: int = 1
    """Quantities are multiples of this. Futures go by the contract."""
    unquoted: Literal["stop", "cash", "spread"] = "stop"
    """What becomes of the weight of an instrument that has no mark yet, or has matured: the run
    stops (a matured one's stays in cash), it stays in cash, or it is spread over the others."""
    roll_days: int = 5

    def __post_init__(self) -> None:
        at_least(1, every=self.every, lot=self.lot)
        for code, weight in self.weights.items():
            if not abs(weight) <= 10:
                raise InputError(
                    f"weights gives {code} {weight:g} times the account's value; for "
                    f"{weight:g}%, write {weight / 100:g}"
                )

    def on_start(self, desk: Desk) -> None:
        self._rolls: dict[str, Roll] = {}
        for name in self.weights:
            if name.endswith(" futures") or name in ("ALSI", "ALMI"):
                self._rolls[name] = Roll(name.removesuffix(" futures"), self.roll_days)
            desk.market.instrument(self._code(desk, name))

    def on_close(self, desk: Desk) -> None:
        if desk.day % self.every == 0:
            self._rebalance(desk)
        for roll in self._rolls.values():
            if roll.code and roll.is_due(desk):
                roll.target(desk, desk.positions(ordered=True).get(roll.code, 0), cut_to=1)

    def _rebalance(self, desk: Desk) -> None:
        live = {
            name: weight
            for name, weight in self.weights.items()
            if desk.tradable(self._code(desk, name) if self._rolls else name)
            or self._must(desk, name)
        }
        value = max(desk.nav, 0.0)
        if self.unquoted == "spread" and any(live.values()):
            value *= sum(map(abs, self.weights.values())) / sum(map(abs, live.values()))
        for name, weight in live.items():
            if roll := self._rolls.get(name):
                roll.target(desk, int(weight * value / desk.exposure(roll.front(desk))), cut_to=1)
            else:
                lots = int(weight * value / (desk.exposure(name) * self.lot))
                desk.target(name, lots * self.lot, cut_to=self.lot)

    def _must(self, desk: Desk, name: str) -> bool:
        """Whether to go on to an instrument that cannot be dealt, and so stop the run."""
        code = self._code(desk, name)
        if desk.today > desk.last_trade(code):
            desk.note(f"{code} is not rebalanced after its last day, {desk.last_trade(code)}.")
            return False
        return self.unquoted == "stop"

    def _code(self, desk: Desk, name: str) -> str:
        return self._rolls[name].front(desk) if name in self._rolls else name

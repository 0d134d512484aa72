"""Buys bonds that are cheap to the filter and sells those that are rich, hedged in liquid ones."""

from collections import defaultdict

import numpy as np

from instruments.bonds import Bond
from instruments.errors import InputError
from instruments.models import ModelSettings
from instruments.models.richness import Richness
from simulator import Desk, Strategy
from strategies.steps import at_least, nearest_lots


class RichCheap(Strategy):
    """A bond's score is its spread over the filter's yield, in deviations from its recent mean.

    Each position is offset, in rand per point, by the liquid bonds on either side of it.
    """

    bonds: tuple[str, ...]
    """Those to trade, none of them among the model's liquid ones."""
    model: str = "filtered"
    """The name of a ``[[model]]`` with liquid bonds."""
    rand_per_point: float = 5_000.0
    """The size of each position."""
    window: int = 60
    """Business days over which the mean and deviation are taken."""
    enter: float = 2.0
    """The score, either way, at which a position is opened."""
    leave: float = 0.5
    """It is closed once the score has come back to this."""
    lot: int = 100_000

    def __post_init__(self) -> None:
        at_least(1, rand_per_point=self.rand_per_point, lot=self.lot)
        at_least(10, window=self.window)
        if not self.enter > max(self.leave, 0):
            raise InputError(f"enter is {self.enter:g}; it must be above zero, and above leave")
        if not self.bonds:
            raise InputError("bonds is empty; list the bonds to trade")

    def on_start(self, desk: Desk) -> None:
        self._studies = {code: Richness(code, self.model, self.window) for code in self.bonds}
        tables = desk.market.settings_of(ModelSettings)
        self._liquid = [
            code for table in tables if table.name == self.model for code in table.liquid
        ]
        self._legs: dict[str, dict[str, int]] = {}
        """For each open position, the nominal of the bond and of its hedges."""

    def on_close(self, desk: Desk) -> None:
        before = dict(self._legs)
        for code, study in self._studies.items():
            spread, score = desk.market.study(study).tolist()
            if not np.isnan(spread):
                desk.record(f"{code} over the filter (bp)", spread * 1e4)
            if legs := self._legs.get(code):
                ending = not all(self._lasts(desk, leg) for leg in legs)
                if ending or np.sign(legs[code]) * score <= self.leave:
                    del self._legs[code]
            elif abs(score) >= self.enter and self._lasts(desk, code):
                self._legs[code] = self._open(desk, code, np.sign(score) * self.rand_per_point)
                word = "cheap" if score > 0 else "rich"
                desk.log("signal", f"{code} is {word} by {abs(score):.1f} deviations")
        if self._legs != before:
            wanted: dict[str, int] = defaultdict(
                int, dict.fromkeys(desk.positions(ordered=True), 0)
            )
            for legs in self._legs.values():
                for leg, nominal in legs.items():
                    wanted[leg] += nominal
            for leg, nominal in sorted(wanted.items(), key=lambda w: w[1] - desk.position(w[0])):
                desk.target(leg, nominal)

    def _open(self, desk: Desk, code: str, risk: float) -> dict[str, int]:
        liquid = [leg for leg in self._liquid if self._lasts(desk, leg) and desk.tradable(leg)]
        liquid.sort(key=lambda leg: _maturity(desk, leg))
        risks, ends = {code: risk}, [_maturity(desk, leg) for leg in liquid]
        for leg, alone in zip(liquid, np.eye(len(liquid)), strict=True):
            if share := np.interp(_maturity(desk, code), ends, alone):
                risks[leg] = -risk * float(share)
        return {
            leg: nearest_lots(part / desk.unit_risk(leg), self.lot) for leg, part in risks.items()
        }

    def _lasts(self, desk: Desk, code: str) -> bool:
        """Whether there will still be time to close it before it matures or splits."""
        return (desk.last_trade(code) - desk.today).days > 14


def _maturity(desk: Desk, code: str) -> int:
    bond = desk.market.instrument(code)
    assert isinstance(bond, Bond)
    return bond.maturity.toordinal()

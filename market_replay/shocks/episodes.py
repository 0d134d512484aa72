"""Four crises as shock sizes, for a book whose data does not reach back to them."""

from dataclasses import dataclass
from datetime import date
from typing import ClassVar, TypeAlias

import numpy as np

from instruments.arrays import BASIS_POINT, Floats
from instruments.errors import InputError, suggestion
from instruments.options import Volatility
from market_replay.history import History
from market_replay.shocks.factors import NOMINAL
from market_replay.shocks.shock import Shock
from market_replay.shocks.stage import Stage

Turns: TypeAlias = dict[int, float]
"""The whole move by each of a few business days, with straight lines between them."""
_MONEY_MARKET_YEARS = 2.0


@dataclass(frozen=True)
class Crisis:
    """Each factor turns at its extremes, and at both ends of its worst two days."""

    title: str
    began: date
    """The close from which the moves are measured."""
    bond: str
    """The bond on which the yields are measured. Longer ones moved within 10% of it."""
    yields: Turns
    """Basis points."""
    index: Turns
    """Percent."""
    repo: Turns
    """Basis points."""
    volatility: float
    """Points: the rise in the index's volatility over 20 days, from the start to its last turn."""

    @property
    def days(self) -> int:
        return max(*self.yields, *self.index, *self.repo)


CRISES = {
    "december-2001": Crisis(
        "December 2001",
        date(2001, 11, 28),
        "R186",
        yields={10: 120, 12: 256, 15: 327},
        index={10: 6.9, 12: 14.4, 15: 21.5},
        repo={},
        volatility=10.5,
    ),
    "october-2008": Crisis(
        "September to October 2008",
        date(2008, 9, 1),
        "R186",
        yields={25: -53, 30: -27, 32: 9, 37: 49},
        index={30: -18.6, 32: -26.4, 39: -32.5},
        repo={},
        volatility=33.7,
    ),
    "december-2015": Crisis(
        "December 2015",
        date(2015, 12, 2),
        "R186",
        yields={5: 21, 7: 176},
        index={2: -3.6, 8: -5.7},
        repo={},
        volatility=0.7,
    ),
    "march-2020": Crisis(
        "February to March 2020",
        date(2020, 2, 19),
        "R2030",
        yields={19: 184, 21: 294, 24: 350},
        index={14: -15.1, 16: -24.2, 21: -34.3},
        repo={21: 0, 22: -100},
        volatility=50,
    ),
}


@dataclass(frozen=True, kw_only=True)
class Episode(Shock):
    """Yields, the index, the repo rate and index volatility move as they did in a crisis."""

    use: ClassVar[str] = "episode"
    name: str

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.name not in CRISES:
            hint = suggestion(self.name, CRISES) or f"; they are {', '.join(CRISES)}"
            raise InputError(f"name is {self.name}, which is not a built-in episode{hint}")

    def duration(self, stage: Stage) -> int:
        return self.after + CRISES[self.name].days

    def apply(self, history: History, stage: Stage) -> History:
        crisis = CRISES[self.name]
        yields = self._path(crisis.yields, stage) * BASIS_POINT
        repo = self._path(crisis.repo, stage) * BASIS_POINT
        moves = {}
        for factor in stage.select(f"the episode {self.name}", (*NOMINAL, "price")):
            if factor.kind == "price":
                moves[factor.name] = self._path(crisis.index, stage) / 100
            else:
                share = min(factor.years / _MONEY_MARKET_YEARS, 1) if factor.years > 0.01 else 0
                moves[factor.name] = repo + share * (yields - repo)
        if any(f.kind == "real" and f.name in stage.needed for f in stage.factors.values()):
            stage.note(
                "An episode moves neither real yields nor CPI; add a real_yield or cpi shock.",
                warn=True,
            )
        history = stage.moved(history, moves)
        if _index_volatility_is_given(stage):
            rise = self._path({max(crisis.index): crisis.volatility}, stage) / 100
            history = stage.overlaid(history, "ALSI:vol_shift", rise, scale=False)
        return history

    def describe(self) -> str:
        crisis = CRISES[self.name]
        yields, index = (turns[max(turns)] for turns in (crisis.yields, crisis.index))
        return (
            f"yields {yields:+g} bp and the index {index:+g}% within {crisis.days} days"
            f"{self.delay()}, as in {crisis.title}"
        )

    def _path(self, turns: Turns, stage: Stage) -> Floats:
        days = np.arange(1, stage.length + 1) - self.after
        return np.interp(days, [0, *turns], [0, *turns.values()])


def _index_volatility_is_given(stage: Stage) -> bool:
    """A volatility that is estimated from the index's moves rises by itself."""
    quoted = (name for name, factor in stage.factors.items() if factor.kind == "volatility")
    fixed = stage.market.setting(Volatility).at_the_money
    return any(name.startswith("ALSI") for name in (*quoted, *fixed))

"""A shock to the index and to shares."""

from dataclasses import dataclass
from typing import ClassVar

from instruments.errors import InputError
from instruments.settings import Percent
from market_replay.history import History
from market_replay.shocks.shock import Ramp, check_size
from market_replay.shocks.stage import Stage


@dataclass(frozen=True, kw_only=True)
class IndexMove(Ramp):
    """Prices move `by` a share of themselves, and their futures with them."""

    use: ClassVar[str] = "index"
    by: Percent
    series: tuple[str, ...] = ()
    """Codes or patterns. By default the index and every share."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_size(self.by, 10, "a scenario gives a fall of a fifth as -20, and Python as -0.2")
        if self.by <= -1:
            raise InputError(f"by is {self.by:.0%}, but a price cannot fall by 100% or more")

    def apply(self, history: History, stage: Stage) -> History:
        move = self.by * self.progress(stage)
        factors = stage.select(
            "the index shock", ("price", "other") if self.series else ("price",), self.series
        )
        return stage.moved(history, {factor.name: move for factor in factors})

    def describe(self) -> str:
        return f"{', '.join(self.series) or 'index'} {self.by * 100:+g}%{self.timing()}"

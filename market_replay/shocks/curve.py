"""Shocks to nominal yields and rates: a parallel move, a twist and a butterfly."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from instruments.arrays import BASIS_POINT
from instruments.errors import InputError
from instruments.settings import Percent
from market_replay.history import History
from market_replay.shocks.factors import NOMINAL
from market_replay.shocks.shock import Ramp, check_size
from market_replay.shocks.stage import Stage

RATE_UNIT = "a scenario gives 150 basis points as 1.5, and Python as 0.015"


@dataclass(frozen=True, kw_only=True)
class _CurveShock(Ramp):
    by: Percent
    series: tuple[str, ...] = ()
    """Codes, or patterns such as ``SWAP*``. By default every nominal rate, the repo rate too."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_size(self.by, 0.2, RATE_UNIT)

    @abstractmethod
    def share(self, years: float) -> float:
        """The part of `by` that a rate of this term moves."""

    def apply(self, history: History, stage: Stage) -> History:
        move = self.by * self.progress(stage)
        factors = stage.select(f"the {self.use} shock", NOMINAL, self.series)
        return stage.moved(history, {one.name: move * self.share(one.years) for one in factors})

    def describe(self) -> str:
        of = f" in {', '.join(self.series)}" if self.series else ""
        name = "parallel move" if self.use == "parallel" else self.use
        return f"{name} of {self.by / BASIS_POINT:+g} bp{of}{self.timing()}"


@dataclass(frozen=True, kw_only=True)
class Parallel(_CurveShock):
    """Every rate rises `by`."""

    use: ClassVar[str] = "parallel"

    def share(self, years: float) -> float:
        return 1.0


@dataclass(frozen=True, kw_only=True)
class Twist(_CurveShock):
    """The curve steepens `by`: the long end rises by half of it, and the short end falls."""

    use: ClassVar[str] = "twist"
    short: float = 2.0
    """Years. Shorter rates move as this one does."""
    long: float = 10.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= self.short < self.long:
            raise InputError("short must be zero or more years, and less than long")

    def share(self, years: float) -> float:
        return float(np.interp(years, [self.short, self.long], [-0.5, 0.5]))


@dataclass(frozen=True, kw_only=True)
class Butterfly(_CurveShock):
    """The belly rises by half of `by`, and the wings fall by half."""

    use: ClassVar[str] = "butterfly"
    short: float = 2.0
    middle: float = 10.0
    long: float = 30.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= self.short < self.middle < self.long:
            raise InputError("middle must lie between short and long, all in years")

    def share(self, years: float) -> float:
        return float(np.interp(years, [self.short, self.middle, self.long], [-0.5, 0.5, -0.5]))

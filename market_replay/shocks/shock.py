"""The two ways to make a market that did not happen: a shock, and a generator of paths.

Each kind is a frozen dataclass in a module of this package. A scenario picks it by its `use`, and
sets its fields by name.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from instruments.arrays import Floats
from instruments.discovery import subclasses
from instruments.errors import InputError, suggestion
from market_replay.history import History
from market_replay.shocks.stage import Stage

LONGEST = 2_500
"""Business days: ten years."""


class _ChosenByUse:
    use: ClassVar[str] = ""
    """Its name in a scenario; empty in a base class."""

    @classmethod
    def variant(cls, table: Mapping[str, Any]) -> tuple[type[Self], dict[str, Any]]:
        kinds = {kind.use: kind for kind in subclasses(cls, __package__) if vars(kind).get("use")}
        use = table.get("use", cls.use)
        if not isinstance(use, str) or use not in kinds:
            hint = suggestion(str(use), kinds) or f"; choose from {', '.join(sorted(kinds))}"
            raise InputError(
                f"use is {use!r}, which is not known{hint}" if use else f"use is needed{hint}"
            )
        return kinds[use], {key: value for key, value in table.items() if key != "use"}


@dataclass(frozen=True, kw_only=True)
class Shock(_ChosenByUse, ABC):
    """A pure function from market data to market data. What it moves stays moved."""

    after: int = 0
    """Business days to wait before it begins."""

    def __post_init__(self) -> None:
        check_days("after", self.after, least=0)

    @abstractmethod
    def apply(self, history: History, stage: Stage) -> History:
        """`history` is `stage.still()`, or another shock's answer. Only `stage.days` may change.

        The size must follow `stage.multiple`, as `stage.moved` and `stage.overlaid` see to.
        Raise `InputError` if nothing would move.
        """

    @abstractmethod
    def duration(self, stage: Stage) -> int:
        """Business days from the chosen day until it is complete. `stage.length` is not yet set."""

    @abstractmethod
    def describe(self) -> str:
        """A few words for the report, such as 'yields +150 bp over 3 days'."""

    def delay(self) -> str:
        """The end of a description: ' from day 3', or nothing."""
        return f" from day {self.after + 1}" if self.after else ""


@dataclass(frozen=True, kw_only=True)
class Ramp(Shock):
    """A shock of a stated size, which is sudden or is spread evenly over days."""

    over: int = 1
    """The business days that it takes."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_days("over", self.over)

    def duration(self, stage: Stage) -> int:
        return self.after + self.over

    def progress(self, stage: Stage) -> Floats:
        """The share of it that has happened by each of the stage's days."""
        return np.clip((np.arange(1, stage.length + 1) - self.after) / self.over, 0.0, 1.0)

    def timing(self) -> str:
        """The end of a description: ' over 3 days', or nothing."""
        spread = f" over {self.over} days" if self.over > 1 else ""
        return spread + self.delay()


@dataclass(frozen=True, kw_only=True)
class Paths(_ChosenByUse, ABC):
    """Seeded paths of the market from the chosen day."""

    count: int = 1_000
    days: int = 20
    """Business days in each."""
    seed: int = 1

    def __post_init__(self) -> None:
        check_days("days", self.days)
        if self.count < 1:
            raise InputError(f"count is {self.count}; ask for at least one path")
        if self.seed < 0:
            raise InputError(f"seed is {self.seed}; it cannot be negative")

    @abstractmethod
    def path(self, stage: Stage, random: np.random.Generator) -> History:
        """One path, drawn with `random` alone: most often `stage.moved(stage.still(), moves)`.

        `stage.length` may exceed `days`, so that the last margin falls due: see `lasting`.
        """

    @abstractmethod
    def describe(self) -> str:
        """For the report, such as 'blocks of 10 days resampled from the data'."""

    def numbered(self, stage: Stage, number: int) -> History:
        """A path that depends on the seed and its number, and not on which others are drawn."""
        return self.path(stage, np.random.default_rng([self.seed, number]))


def lasting(moves: Floats, stage: Stage, after: int = 0) -> Floats:
    """Moves with a row a day, begun `after` days late, and held from their last to the stage's."""
    padded = np.concatenate([np.zeros((1, *moves.shape[1:])), moves])
    return padded[np.clip(np.arange(1, stage.length + 1) - after, 0, len(moves))]


def check_days(name: str, days: int, least: int = 1) -> None:
    if not least <= days <= LONGEST:
        raise InputError(f"{name} is {days}; give from {least} to {LONGEST:,} business days")


def check_size(by: float, limit: float, unit: str) -> None:
    """Refuse a shock that does nothing, or that is plainly in the wrong unit."""
    if by == 0:
        raise InputError("by is 0, which would move nothing")
    if not abs(by) <= limit:
        raise InputError(f"by is {by * 100:g}%, which is beyond belief; {unit}")

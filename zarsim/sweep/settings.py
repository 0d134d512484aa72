"""A scenario's ``[sweep]`` table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

from instruments.errors import InputError, suggestion
from instruments.settings import Settings
from reports.sweep.measures import MEASURES

OPTIONS = ("rank_by", "walk_forward")
_FEWEST_DAYS = 3
"""Fewer give no spread of returns."""


@dataclass(frozen=True, kw_only=True)
class WalkForward:
    """Choose the best run on one period, score it on the next, move on and repeat."""

    choose_days: int
    """Business days on which each choice is made."""
    score_days: int
    """Business days for which it then stands."""
    anchored: bool = False
    """Whether every choice looks back to the scenario's start."""
    restart: bool | None = None
    """Whether each period opens a new account. By default it does, unless a blotter or a transfer
    ties the book to its dates."""

    def __post_init__(self) -> None:
        for name, days in (("choose_days", self.choose_days), ("score_days", self.score_days)):
            if not isinstance(days, int) or days < _FEWEST_DAYS:
                raise InputError(
                    f"{name} is {days}; it must be a whole number, at least {_FEWEST_DAYS}"
                )


@dataclass(frozen=True)
class Sweep(Settings):
    """The scenario runs once for every combination of the grid's values."""

    table: ClassVar[str] = "sweep"
    for_a_batch: ClassVar[bool] = True

    grid: Mapping[str, Any] = field(default_factory=dict)
    """From a key such as ``strategy.0.every`` to its values, as a scenario file gives them."""
    rank_by: str = "sharpe"
    walk_forward: WalkForward | None = None

    def __post_init__(self) -> None:
        if self.rank_by not in MEASURES:
            hint = suggestion(self.rank_by, MEASURES) or f"; they are {', '.join(MEASURES)}"
            raise InputError(f"rank_by is {self.rank_by}, which is not a figure to rank by{hint}")

    @classmethod
    def variant(cls, table: Mapping[str, Any]) -> tuple[type["Sweep"], dict[str, Any]]:
        """In a file the grid's keys stand beside the options. A near miss is a mistyped option."""
        own = {k: v for k, v in table.items() if "." not in k and suggestion(k, OPTIONS)}
        return cls, {**own, "grid": {k: v for k, v in table.items() if k not in own}}

"""A scenario's ``[stress]`` table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import ClassVar

from instruments.errors import InputError, suggestion
from instruments.settings import Settings
from market_replay.shocks import Episode
from market_replay.shocks.episodes import CRISES
from market_replay.shocks.shock import Paths, Shock, check_days
from market_replay.shocks.window import check_order

WORST_WINDOW, WORST_PATH = "worst-window", "worst-path"
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Case:
    """Shocks that strike together. Rates' moves add up, and prices' compound."""

    name: str
    shocks: tuple[Shock, ...]
    day: date | None = None
    """The day whose book it strikes, if not that of the whole stress."""
    days: int | None = None
    """Business days to run for; by default until its last shock is complete."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "shocks", tuple(self.shocks))
        if not self.folder:
            raise InputError(f"name is {self.name!r}; it needs a letter or a digit")
        if not self.shocks:
            raise InputError('shocks is empty; add one, such as { use = "parallel", by = 1.5 }')
        if self.days is not None:
            check_days("days", self.days)

    @property
    def folder(self) -> str:
        """The name as any file system takes it."""
        name = re.sub(r"[^\w +-]+", "-", self.name)[:60].strip(" -")
        return f"{name}-case" if _DEVICES.fullmatch(name) else name

    def describe(self) -> str:
        return "; ".join(shock.describe() for shock in self.shocks)


@dataclass(frozen=True, kw_only=True)
class EveryWindow:
    """Each stretch of `days` business days in the data, as a case of its own."""

    days: int
    every: int = 1
    """Business days from one window's start to the next's."""
    start: date | None = None
    end: date | None = None

    def __post_init__(self) -> None:
        check_days("days", self.days)
        check_days("every", self.every)
        check_order(self.start, self.end)


@dataclass(frozen=True, kw_only=True)
class Stress(Settings):
    """The scenario runs as it did up to the close of `day`, and from there meets each case."""

    table: ClassVar[str] = "stress"
    for_a_batch: ClassVar[bool] = True

    day: date | None = None
    """The run's last day by default."""
    case: tuple[Case, ...] = ()
    episodes: tuple[str, ...] | bool | str | None = None
    """Built-in ones to add as cases, or true for all. All by default, if nothing else is asked."""
    windows: EveryWindow | None = None
    paths: Paths | None = None
    frozen: bool = False
    """Whether strategies stop dealing after the day, other than to answer a call."""
    reverse: bool = True
    """Whether to search each named case for its breaking points and its least capital."""

    def __post_init__(self) -> None:
        for name in self._episodes:
            if name not in CRISES:
                hint = suggestion(name, CRISES) or f"; they are {', '.join(CRISES)}"
                raise InputError(f"episodes has {name}, which is not built in{hint}")
        taken = {WORST_WINDOW, WORST_PATH}
        for case in self.cases:
            if case.folder.casefold() in taken:
                raise InputError(f"case {case.name} would share its folder; give it another name")
            taken.add(case.folder.casefold())
        if not (self.cases or self.windows or self.paths):
            raise InputError("episodes is off, and there is nothing else to run; add a case")

    @property
    def cases(self) -> list[Case]:
        """The user's own, and then the episodes."""
        return [*self.case, *(Case(name=n, shocks=(Episode(name=n),)) for n in self._episodes)]

    @property
    def _episodes(self) -> Sequence[str]:
        asked = self.episodes
        if asked is None:
            asked = not (self.case or self.windows or self.paths)
        if isinstance(asked, str):
            return [asked]
        return list(CRISES) if asked is True else asked or ()

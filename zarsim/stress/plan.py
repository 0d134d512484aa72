"""A stress as numbered tasks: the named cases, then the windows, then the paths."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from datetime import date
from typing import Any

from instruments.errors import InputError
from market_replay import History
from market_replay.shocks import Window
from market_replay.shocks.past import Past
from market_replay.shocks.shock import Paths, Shock
from market_replay.shocks.stage import Stage
from simulator import Backtest
from zarsim.batch import Answer, Parcel, check_size
from zarsim.scenario.source import Place
from zarsim.stress.measure import in_brief, in_full
from zarsim.stress.outcome import Outcome
from zarsim.stress.rig import Rig
from zarsim.stress.settings import WORST_PATH, WORST_WINDOW, Case, Stress

FAN_PATHS = 2_000
"""The fan chart is drawn from this many at most, so that memory does not grow with the paths."""


@dataclass(frozen=True, kw_only=True)
class _OnePath(Shock):
    paths: Paths
    number: int

    def apply(self, history: History, stage: Stage) -> History:
        return self.paths.numbered(stage, self.number)

    def duration(self, stage: Stage) -> int:
        return self.paths.days

    def describe(self) -> str:
        return f"path {self.number:,} of {self.paths.count:,}"


class Plan:
    """Task ``total + n`` is window or path `n` in full, as a named case."""

    def __init__(self, source: Parcel | Backtest, stress: Stress, report: bool) -> None:
        self.source, self.stress, self._report = source, stress, report
        self.named = stress.cases
        self.spans: list[tuple[date, date]] = []
        """Each window's first and last close."""
        self.skipped = 0
        """Windows that are left out, since the data could not move the whole book in them."""
        self._lengths: dict[date | None, int] = {}
        self._rigs: dict[date | None, Rig] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_rigs": {}}

    @property
    def windows(self) -> range:
        return range(len(self.named), len(self.named) + len(self.spans))

    @property
    def paths(self) -> range:
        count = self.stress.paths.count if self.stress.paths else 0
        return range(self.windows.stop, self.windows.stop + count)

    @property
    def total(self) -> int:
        return self.paths.stop

    def prepare(self, locate: Callable[[str, Place], str]) -> dict[date, Outcome]:
        """Find all bad input before anything runs. Gives each day's book in a still market."""
        stress, faults = self.stress, list[str]()

        @contextmanager
        def at(*place: str | int, name: str = "") -> Iterator[None]:
            try:
                yield
            except InputError as error:
                whose = f" (in {name})" if name else ""
                faults.extend(locate(fault, ("stress", *place)) + whose for fault in error.faults)

        def stop_at_faults() -> None:
            if faults:
                raise InputError(*dict.fromkeys(faults))

        places = [("case", i) if i < len(stress.case) else () for i in range(len(self.named))]
        for case, place in zip(self.named, places, strict=True):
            with at(*(place if case.day else ())):
                rig = self._bare(case.day)
                with at(*place, name=case.name):
                    self._lengths[case.day] = max(self._lengths.get(case.day, 0), rig.length(case))
        for days in (many.days for many in (stress.windows, stress.paths) if many):
            with at():
                self._bare(None)
                self._lengths[None] = max(self._lengths.get(None, 0), days)
        with at("paths", "count"):
            check_size(len(self.paths), "count", "ask for fewer paths")
        stop_at_faults()
        stills = {
            self._rigs[day].day: self._rigs[day].survey(length)
            for day, length in sorted(self._lengths.items(), key=lambda item: item[0] is not None)
        }
        for case, place in zip(self.named, places, strict=True):
            with at(*place, "shocks" if place else "episodes", name=case.name):
                self._rigs[case.day].shocked(case)
        with at("windows"):
            self._find_windows()
        with at("paths"):
            if self.paths:
                self._rigs[None].shocked(self.case(self.paths[0]))
        stop_at_faults()
        return stills

    def case(self, task: int) -> Case:
        task %= self.total
        if task in self.windows:
            start, end = self.spans[self.windows.index(task)]
            return Case(name=WORST_WINDOW, shocks=(Window(start=start, end=end),))
        if self.stress.paths and task in self.paths:
            path = _OnePath(paths=self.stress.paths, number=self.paths.index(task) + 1)
            return Case(name=WORST_PATH, shocks=(path,))
        return self.named[task]

    def rig(self, day: date | None) -> Rig:
        if day not in self._rigs:
            self._bare(day).survey(self._lengths[day])
        return self._rigs[day]

    def __call__(self, task: int) -> Answer:
        case, source = self.case(task), self.source
        with source.naming_faults() if isinstance(source, Parcel) else nullcontext():
            if task in self.windows or task in self.paths:
                return in_brief(self.rig(None), case, task in self.paths[:FAN_PATHS])
            return in_full(self.rig(case.day), case, self.stress.reverse, self._report)

    def _bare(self, day: date | None) -> Rig:
        if day not in self._rigs:
            backtest = self.source.backtest() if isinstance(self.source, Parcel) else self.source
            self._rigs[day] = Rig(backtest, day or self.stress.day, self.stress.frozen)
        return self._rigs[day]

    def _find_windows(self) -> None:
        if (asked := self.stress.windows) is None:
            return
        stage = self._rigs[None].stage(asked.days)
        past = Past.of(stage)
        rows = past.rows(asked.start, asked.end)
        starts = past.starts(stage, rows, asked.days)
        if not len(starts):
            raise InputError(
                f"days is {asked.days}, but the data has no window that long in which the book's "
                "series are all known; add history, or shorten the window"
            )
        starts = starts[:: asked.every]
        self.skipped = len(range(0, len(rows) - asked.days + 1, asked.every)) - len(starts)
        firsts, lasts = past.days[starts - 1], past.days[starts + asked.days - 1]
        self.spans = list(zip(firsts.tolist(), lasts.tolist(), strict=True))

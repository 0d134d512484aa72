"""The data's own moves, played again from the chosen day: one window, or resampled blocks."""

from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import Ints
from instruments.errors import InputError
from market_replay.history import History
from market_replay.shocks.past import Past
from market_replay.shocks.shock import LONGEST, Paths, Shock, check_days
from market_replay.shocks.stage import Stage


@dataclass(frozen=True, kw_only=True)
class Window(Shock):
    """Every series' daily moves from the close of `start` to the close of `end`."""

    use: ClassVar[str] = "window"
    start: date
    end: date

    def __post_init__(self) -> None:
        super().__post_init__()
        check_order(self.start, self.end)

    def duration(self, stage: Stage) -> int:
        return self.after + len(self._rows(stage))

    def apply(self, history: History, stage: Stage) -> History:
        past, rows = Past.of(stage), self._rows(stage)
        past.check(stage, rows)
        return past.applied(history, stage, np.arange(rows.start, rows.stop), self.after)

    def describe(self) -> str:
        return f"the moves of {self.start} to {self.end}{self.delay()}"

    def _rows(self, stage: Stage) -> range:
        rows = Past.of(stage).rows(self.start, self.end)
        if not 0 < len(rows) <= LONGEST:
            raise InputError(
                f"start to end, {self.start} to {self.end}, holds {len(rows):,} daily moves; a "
                f"window has from 1 to {LONGEST:,}"
            )
        return rows


@dataclass(frozen=True, kw_only=True)
class Resample(Paths):
    """Blocks of whole days, drawn with replacement, so that series keep moving together and a bad
    day keeps its neighbours."""

    use: ClassVar[str] = "resample"
    block: int = 10
    """Business days in a block."""
    start: date | None = None
    """The part of the data to draw from; all of it by default."""
    end: date | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_days("block", self.block)
        check_order(self.start, self.end)

    def path(self, stage: Stage, random: np.random.Generator) -> History:
        starts = stage.keep(("blocks", self, stage.needed), lambda: self._starts(stage))
        drawn = random.choice(starts, -(-self.days // self.block))
        rows = (drawn[:, None] + np.arange(self.block)).ravel()[: self.days]
        return Past.of(stage).applied(stage.still(), stage, rows)

    def describe(self) -> str:
        dates = (("from", self.start), ("to", self.end))
        span = "".join(f" {word} {day}" for word, day in dates if day)
        return f"blocks of {self.block} days resampled from the data{span}, with seed {self.seed}"

    def _starts(self, stage: Stage) -> Ints:
        past = Past.of(stage)
        starts = past.starts(stage, past.rows(self.start, self.end), self.block)
        if len(starts) < 2:
            raise InputError(
                f"block is {self.block}, but the data has too few days on which the book's series "
                "are all known to draw such blocks; add history, or shorten the block"
            )
        return starts


def check_order(start: date | None, end: date | None) -> None:
    if start and end and end <= start:
        raise InputError(f"end is {end}, which is not after the start, {start}")

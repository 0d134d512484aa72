"""A series made ready for checking: its business days, on a scale where moves compare."""

from dataclasses import dataclass

import numpy as np

from instruments.arrays import BASIS_POINT, Days, Floats, Ints
from instruments.codes import is_rate
from instruments.conventions import Calendar
from market_replay.history import Series
from market_replay.quality.coverage import frequency_of

_AROUND = 20
"""Observations on either side that say how large a usual move is."""


@dataclass(frozen=True)
class Track:
    name: str
    family: str
    """``rate``, ``vol`` or ``level``. Only series of one family can bear each other out."""
    rows: Ints
    """Each observation's place in its series."""
    days: Days
    values: Floats
    heights: Floats
    """A rate as it is, and anything else as its logarithm; NaN where that is not positive."""

    @classmethod
    def of(cls, name: str, series: Series, calendar: Calendar) -> "Track":
        monthly = frequency_of(series.days) == "monthly"
        rows = np.flatnonzero(calendar.is_business_day(series.days) | monthly)
        values = series.values[rows]
        if name.endswith(":vol") or not is_rate(name):
            family = "vol" if name.endswith(":vol") else "level"
            heights = np.log(np.where(values > 0, values, np.nan))
        else:
            family, heights = "rate", values
        return cls(name, family, rows, series.days[rows], values, heights)

    def usual_move(self, row: int) -> float:
        """The size that three in four of the moves around this observation stay within."""
        moves = np.abs(np.diff(self.heights[max(row - _AROUND, 0) : row + _AROUND + 1]))
        moves = np.sort(moves[~np.isnan(moves)])
        return float(moves[(len(moves) - 1) * 3 // 4]) if len(moves) else 0.0

    def move_between(self, start: np.datetime64, end: np.datetime64) -> float:
        """NaN unless both days have an observation."""
        first, last = self.days.searchsorted(start), self.days.searchsorted(end)
        if last == len(self.days) or self.days[first] != start or self.days[last] != end:
            return np.nan
        return float(self.heights[last] - self.heights[first])

    def quote(self, row: int) -> str:
        """The value as a file writes it."""
        return f"{self.values[row] * (1 if self.family == 'level' else 100):.8g}"

    def size(self, move: float) -> str:
        if self.family == "rate":
            return f"{move / BASIS_POINT:+,.0f} bp"
        return f"{np.expm1(min(move, 700)):+,.1%}"

"""Every combination of a sweep's values, by number."""

import math
import random
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from instruments.errors import InputError
from zarsim.batch import check_size
from zarsim.sweep.axis import BATCH_TABLES, Axis, entries, read_axis

Where = Callable[..., str]
"""Gives 'scenario.toml, line 7' for the way to a key within ``[sweep]``."""
_COMPANIES = 8


class Grid:
    """Runs are numbered from 0, with the last key changing fastest."""

    def __init__(self, tables: Mapping[str, Any], grid: Mapping[str, Any], where: Where) -> None:
        self.base = {key: value for key, value in tables.items() if key not in BATCH_TABLES}
        self.axes: list[Axis] = []
        faults = []
        for written, given in entries(grid):
            try:
                self._add(read_axis(written, given, self.base))
            except InputError as error:
                faults.append(f"{where(*written)}: {error}")
        if faults:
            raise InputError(*faults)
        if not self.axes:
            raise InputError(
                f"{where()}: there is nothing to sweep; add a [sweep] table, with a line such as "
                '"strategy.0.every" = [5, 21]'
            )
        self.shape = tuple(axis.size for axis in self.axes)
        self.size = math.prod(self.shape)
        sizes = " x ".join(f"{size:,}" for size in self.shape)
        check_size(self.size, f"{where()}: a grid of {sizes} values", "use fewer keys or values")

    def point(self, run: int) -> list[int]:
        """Which of each key's values a run takes."""
        point = []
        for size in reversed(self.shape):
            run, index = divmod(run, size)
            point.append(index)
        return point[::-1]

    def tables(self, point: Sequence[int]) -> dict[str, Any]:
        tables = self.base
        for axis, index in zip(self.axes, point, strict=True):
            tables = axis.set(tables, index)
        return tables

    def companies(self) -> list[dict[str, Any]]:
        """The tables of the first run, the last and a few between, in which to try a value."""
        draw = random.Random(0)
        runs = [0, self.size - 1, *(draw.randrange(self.size) for _ in range(_COMPANIES))]
        return [self.tables(self.point(run)) for run in dict.fromkeys(runs)]

    def labels(self, run: int) -> dict[str, str]:
        pairs = zip(self.axes, self.point(run), strict=True)
        return {axis.key: axis.label(index) for axis, index in pairs}

    def _add(self, axis: Axis) -> None:
        for other in self.axes:
            if all(mine == its for mine, its in zip(axis.place, other.place, strict=False)):
                raise InputError(f"{axis.key} and {other.key} set the same thing; keep one")
        self.axes.append(axis)

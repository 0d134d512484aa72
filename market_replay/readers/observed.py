"""What a layout finds in one file, before it is checked, converted and merged."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from instruments.arrays import Bools, Days, Floats, Ints, as_days
from market_replay.readers.datafile import Units
from market_replay.readers.faults import Faults


@dataclass(frozen=True)
class Observed:
    """Values of one series, as written and in the file's order. A day may repeat."""

    name: str
    days: Days
    values: Floats
    lines: Ints
    percent: Bools | None = None
    """Where a cell carries a percent sign."""
    units: Units | None = None
    """Set where the layout itself says how the values are written."""

    def rows(self, index: Bools | Ints) -> "Observed":
        percent = None if self.percent is None else self.percent[index]
        return Observed(
            self.name, self.days[index], self.values[index], self.lines[index], percent, self.units
        )

    def by_date(self) -> "Observed":
        """Oldest first. CPI belongs to a month, whichever day of it the file writes."""
        dated = self
        if self.name == "CPI":
            dated = replace(self, days=as_days(self.days.astype("datetime64[M]")))
        days = dated.days.view(np.int64)
        if np.all(days[1:] >= days[:-1]):
            return dated
        return dated.rows(np.argsort(days, kind="stable"))


@dataclass(frozen=True)
class Found:
    source: str
    layout: str
    series: list[Observed]
    faults: Faults
    notes: list[str] = field(default_factory=list)
    """What was left out or taken for granted, for ``zarsim data`` to show."""


def rows_by_group(groups: Ints, count: int) -> Iterator[Ints]:
    """The rows of each of the groups 0 to ``count`` - 1, in their order."""
    # NumPy sorts 16-bit integers in linear time.
    order = np.argsort(groups.astype(np.uint16) if count < 2**16 else groups, kind="stable")
    ends = np.cumsum(np.bincount(groups, minlength=count)).tolist()
    return (order[start:end] for start, end in zip([0, *ends], ends, strict=False))


def some(items: list[str], most: int = 6) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more

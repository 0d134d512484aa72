"""Market data as it was observed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from instruments.arrays import Days, Floats, Ints, as_days
from instruments.errors import InputError


@dataclass(frozen=True, eq=False)
class Series:
    """One code's observations, oldest first, with rows on holidays kept and gaps left out."""

    days: Days
    values: Floats
    """Fractions, where the series is a rate."""
    origin: str = ""
    """The file that it came from, for messages."""
    label: str = ""
    """``synthetic``, ``proxy`` or the like, where these are not the market's own quotes."""
    lines: Ints | None = None
    """The file's line for each observation."""
    as_typed: bool = False
    """Whether a file gave these values and nothing said what they are. A run that uses such a
    series as a rate reads it as percent."""

    def __post_init__(self) -> None:
        days, values = as_days(self.days), np.asarray(self.values, dtype=np.float64)
        if days.ndim != 1 or days.shape != values.shape:
            raise InputError("a series needs one value for each date")
        if not np.all(days[1:] > days[:-1]):
            raise InputError("a series needs its dates in order, each once")
        known = ~np.isnan(values)
        object.__setattr__(self, "days", days[known])
        object.__setattr__(self, "values", values[known])
        if self.lines is not None:
            object.__setattr__(self, "lines", self.lines[known])
        self.days.flags.writeable = self.values.flags.writeable = False

    def until(self, day: date) -> "Series":
        count = int(np.searchsorted(self.days, as_days(day), side="right"))
        lines = None if self.lines is None else self.lines[:count]
        return replace(self, days=self.days[:count], values=self.values[:count], lines=lines)

    def where(self, index: int) -> str:
        """'yields.csv, line 14', or as much of that as is known."""
        origin = self.origin or "the data"
        return origin if self.lines is None else f"{origin}, line {self.lines[index]}"


class History(Mapping[str, Series]):
    """Series by code. It never changes: a shock or a cut gives a new one."""

    def __init__(
        self, series: Mapping[str, Series], inputs: Mapping[str, str] | None = None
    ) -> None:
        self._series = {name: one for name, one in series.items() if len(one.days)}
        self.inputs = dict(inputs or {})
        """The SHA-256 of each file that was read, by its name."""

    def __getitem__(self, name: str) -> Series:
        return self._series[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._series)

    def __len__(self) -> int:
        return len(self._series)

    def __repr__(self) -> str:
        span = f", {self.first_day} to {self.last_day}" if self else ""
        return f"History({len(self)} series{span})"

    @property
    def first_day(self) -> date:
        day: date = min(series.days[0] for series in self.values()).item()
        return day

    @property
    def last_day(self) -> date:
        day: date = max(series.days[-1] for series in self.values()).item()
        return day

    def until(self, day: date) -> "History":
        """The data, cut after `day`."""
        return History({name: series.until(day) for name, series in self.items()}, self.inputs)

    def updated(self, series: Mapping[str, Series]) -> "History":
        """The data, with these series added or put in place of their namesakes."""
        return History({**self._series, **series}, self.inputs)

"""Axes: where values fall on a chart, and which of them are labelled."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instruments.arrays import ONE_DAY, Days, Floats
from reports.page.formats import MONTHS, number, percent, short_rand

_MOST_DATES = 8


@dataclass(frozen=True)
class Unit:
    """How a chart writes its values."""

    text: Callable[[float], str]
    """One value on its own."""
    before: str = ""
    after: str = ""
    factor: float = 1.0

    def labels(self, ticks: Sequence[float]) -> list[str]:
        """Ticks with one suffix, and the fewest decimals that show them all exactly."""
        values, after = np.array(ticks) * self.factor, self.after
        for size, suffix in ((1e9, "bn"), (1e6, "m"), (1e4, "k")) if self.before else ():
            if np.abs(values).max() >= size:
                values, after = values / (1e3 if suffix == "k" else size), suffix
                break
        places = next((n for n in range(9) if np.allclose(values.round(n), values, 1e-10, 0)), 9)
        return [number(value, places, self.before, after) if value else "0" for value in values]


def _plain(value: float) -> str:
    return number(
        value, 0 if abs(value) >= 1000 or value % 1 == 0 else 2 if abs(value) >= 10 else 4
    )


RAND = Unit(short_rand, before="R")
PERCENT = Unit(percent, after="%", factor=100)
"""For fractions."""
NUMBER = Unit(_plain)


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    values: Sequence[float]
    labels: Sequence[str]

    def place(self, values: Any) -> Floats:
        """From 0 at the low end to 1 at the high."""
        return (np.asarray(values, dtype=np.float64) - self.low) / (self.high - self.low)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """Each label, with its place in percent."""
        return list(
            zip((self.place(self.values) * 100).round(2).tolist(), self.labels, strict=True)
        )


def value_axis(values: NDArray[Any], unit: Unit, zero: bool = False, whole: bool = False) -> Axis:
    """An axis that covers the values, labelled at round numbers."""
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 0.0)
    if zero:
        low, high = min(low, 0.0), max(high, 0.0)
    if high - low <= 1e-9 * max(abs(high), 1e-3):
        room = abs(high) * 0.01 or 1 / unit.factor
        low, high = low - room, high + room
    power = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(m * power for m in (1, 2, 5, 10) if m * power * 6 >= high - low)
    step = max(step, 1.0) if whole else step
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    ticks = [float(f"{place * step:.12g}") for place in range(first, last + 1)]
    bottom, top = ticks[0], ticks[-1]
    # A value just past a round number is not worth a whole empty step.
    if len(ticks) > 3 and ticks[1] - low < step / 2:
        bottom, ticks = low - step / 20, ticks[1:]
    if len(ticks) > 3 and high - ticks[-2] < step / 2:
        top, ticks = high + step / 20, ticks[:-1]
    return Axis(bottom, top, ticks, unit.labels(ticks))


def date_axis(days: Days) -> Axis:
    """An axis in days since 1970, labelled with years, months or days as the span allows."""
    first, last = days.min(), days.max()
    if first == last:
        first, last = first - ONE_DAY, last + ONE_DAY
    every = np.arange(first, last + ONE_DAY)
    months = np.unique(every.astype("datetime64[M]"))
    months = months[months >= first]
    if len(months) >= 3:
        steps = (1, 2, 3, 6, 12, 24, 48, 60, 120, 240, 1200)
        step = next((s for s in steps if len(months) <= s * _MOST_DATES), steps[-1])
        ticks = months[(months.astype(np.int64) + 1970 * 12) % step == 0].astype("datetime64[D]")
        names = [
            f"{MONTHS[d.month - 1]} {d.year}" if step < 12 else str(d.year) for d in ticks.tolist()
        ]
    else:
        ticks = every[:: math.ceil(len(every) / _MOST_DATES)]
        names = [f"{d.day} {MONTHS[d.month - 1]}" for d in ticks.tolist()]
    low, high = np.array([first, last]).astype(np.float64)
    return Axis(low, high, ticks.astype(np.float64).tolist(), names)

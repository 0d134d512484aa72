"""Curves as they would stand after time has passed or rates have moved."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from instruments.arrays import Days, Floats, Ints
from instruments.curves import Curve
from instruments.risk import KEY_TENORS

Curves: TypeAlias = Mapping[str, Curve]
"""By name, all over the same days. ``discount`` is the one that discounts."""


def each(curves: Curves, change: Callable[[str], Curve]) -> dict[str, Curve]:
    """Change every curve, once even if it has two names."""
    first = {id(curve): name for name, curve in reversed(list(curves.items()))}
    changed = {key: change(name) for key, name in first.items()}
    return {name: changed[id(curve)] for name, curve in curves.items()}


class Move(ABC):
    """A curve's shape that is derived from other curves."""

    @abstractmethod
    def growth(self, years: Floats) -> Floats: ...

    @abstractmethod
    def rows(self, index: Ints) -> "Move": ...

    def forward(self, years: Floats) -> Floats:
        return (self.growth(years + 1e-6) - self.growth(years)) / 1e-6

    def on(self, days: Days) -> Curve:
        return Curve(days, (self,))


@dataclass(frozen=True, eq=False)
class Aged(Move):
    """Time has passed, and each date has kept its zero rate, as a bond keeps its yield."""

    curve: Curve
    passed: Floats
    """(days, 1): years, above zero."""

    def growth(self, years: Floats) -> Floats:
        then = years + self.passed
        return self.curve.growth(then) * (years / then)

    def rows(self, index: Ints) -> "Aged":
        return Aged(self.curve.rows(index), self.passed[index])


@dataclass(frozen=True, eq=False)
class Mirrored(Move):
    """Every rate has moved as far as it did, the other way."""

    before: Curve
    after: Curve

    def growth(self, years: Floats) -> Floats:
        return 2 * self.before.growth(years) - self.after.growth(years)

    def rows(self, index: Ints) -> "Mirrored":
        return Mirrored(self.before.rows(index), self.after.rows(index))


@dataclass(frozen=True, eq=False)
class Remembered(Move):
    """The curve itself. Each revaluation asks for the same times, so it keeps its answers."""

    curve: Curve
    answers: list[tuple[Floats, Floats]] = field(default_factory=list)

    def growth(self, years: Floats) -> Floats:
        for asked, growth in self.answers:
            if np.array_equal(asked, years):
                return growth
        self.answers.append((years, self.curve.growth(years)))
        return self.answers[-1][1]

    def rows(self, index: Ints) -> "Remembered":
        return Remembered(self.curve.rows(index))


@dataclass(frozen=True, eq=False)
class Bumped(Move):
    """A small move in the half-yearly zero rates, so that a point is the same as a bond's."""

    curve: Curve
    size: float
    key: int | None = None
    """The key tenor that moves, fading to nothing at its neighbours; None for all."""

    def growth(self, years: Floats) -> Floats:
        growth = self.curve.growth(years)
        bump = self.size * years * np.exp(-0.5 * growth / np.maximum(years, 1e-9))
        if self.key is not None:
            bump *= np.interp(years, KEY_TENORS, np.eye(len(KEY_TENORS))[self.key])
        return growth + bump

    def rows(self, index: Ints) -> "Bumped":
        return Bumped(self.curve.rows(index), self.size, self.key)

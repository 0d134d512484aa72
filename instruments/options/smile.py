"""Volatility by strike, for one expiry."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Floats
from instruments.errors import InputError

SKEW_STEP = 0.10
"""A skew is quoted as the volatility added at a strike this far below the future."""
_STRAIGHT_STEPS = 3.0
"""A quoted skew holds for this many steps either side of the future, and then levels off."""
_LEAST_SHARE = 0.25
"""No skew or spline takes a volatility below this share of the figure that it starts from."""


def skewed(
    at_the_money: ArrayLike, moneyness: ArrayLike, skew: ArrayLike, smile: ArrayLike = 0.0
) -> Floats:
    """The volatility at ``moneyness`` (strike / future), from a slope and a curvature.

    At a strike 10% below the future, ``skew`` and ``smile`` are both added. At 10% above, the skew
    is taken off and the smile is added.
    """
    steps = (1 - np.asarray(moneyness, dtype=np.float64)) / SKEW_STEP
    straight = np.clip(steps, -_STRAIGHT_STEPS, _STRAIGHT_STEPS)
    steps = straight + _levelling(steps - straight, _STRAIGHT_STEPS)
    level = np.asarray(at_the_money, dtype=np.float64)
    added = np.asarray(skew) * steps + np.asarray(smile) * steps**2
    return np.asarray(np.maximum(level + added, _LEAST_SHARE * level))


def _levelling(distance: Floats, reach: float) -> Floats:
    """The distance at first, and never more than ``reach``.

    A corner here would be a negative spike in the implied density, so it bends smoothly.
    """
    return reach * np.tanh(distance / reach)


@dataclass(frozen=True)
class Smile:
    """One expiry's quotes, joined by a natural cubic spline in the log of strike / future.

    Beyond the outermost quotes the volatility carries on at their slope, and levels off once it has
    moved by as much again as the quotes span.
    """

    years: float
    """Time to expiry."""
    future: float
    """The price of the future."""
    strikes: Sequence[float]
    """In the unit of the future's price (all-in prices for a bond), in any order."""
    volatilities: Sequence[float]
    """One for each strike, as fractions."""

    def __post_init__(self) -> None:
        if len(self.strikes) != len(self.volatilities) or len(self.strikes) == 0:
            raise InputError("a smile needs at least one strike, and one volatility for each")
        if len(set(self.strikes)) != len(self.strikes):
            raise InputError("a smile has the same strike twice; give each strike one volatility")
        figures = (self.years, self.future, *self.strikes, *self.volatilities)
        if not all(0 < figure < np.inf for figure in figures):
            raise InputError("a smile's term, future, strikes and volatilities must be above zero")

    @classmethod
    def from_skew(
        cls, years: float, future: float, at_the_money: float, skew: float = 0.0, smile: float = 0.0
    ) -> Self:
        """The smile of a quoted skew, which is the volatility added 10% below the future."""
        moneyness = np.linspace(0.3, 2.0, 35)
        volatilities = skewed(at_the_money, moneyness, skew, smile)
        return cls(years, future, tuple(future * moneyness), tuple(volatilities))

    def volatility(self, strike: ArrayLike) -> Floats:
        knots, values, bends = self._spline
        where = np.log(np.asarray(strike, dtype=np.float64) / self.future)
        if len(knots) == 1:
            return np.full_like(where, values[0])
        inside = np.clip(where, knots[0], knots[-1])
        left = np.minimum(np.searchsorted(knots, inside, side="right"), len(knots) - 1) - 1
        width = knots[left + 1] - knots[left]
        b = (inside - knots[left]) / width
        a = 1 - b
        level = a * values[left] + b * values[left + 1]
        level += ((a**3 - a) * bends[left] + (b**3 - b) * bends[left + 1]) * width**2 / 6
        slope = (values[left + 1] - values[left]) / width
        slope += ((1 - 3 * a**2) * bends[left] + (3 * b**2 - 1) * bends[left + 1]) * width / 6
        wing = _levelling(slope * (where - inside), max(float(np.ptp(values)), 1e-12))
        return np.asarray(np.maximum(level + wing, _LEAST_SHARE * values.min()))

    @cached_property
    def _spline(self) -> tuple[Floats, Floats, Floats]:
        """The knots, their volatilities, and the second derivative at each.

        A run builds a smile a day, and SciPy's spline costs several times as much to set up.
        """
        order = np.argsort(self.strikes)
        knots = np.log(np.asarray(self.strikes, dtype=np.float64)[order] / self.future)
        values = np.asarray(self.volatilities, dtype=np.float64)[order]
        bends = np.zeros_like(knots)
        if len(knots) > 2:
            widths = np.diff(knots)
            system = np.diag(2 * (widths[:-1] + widths[1:]))
            system += np.diag(widths[1:-1], 1) + np.diag(widths[1:-1], -1)
            bends[1:-1] = np.linalg.solve(system, 6 * np.diff(np.diff(values) / widths))
        return knots, values, bends

"""A stack of zero curves, one for each day."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Days, Floats, Ints, as_days, years_between
from instruments.curves.interpolation import INTERPOLATIONS
from instruments.errors import InputError, suggestion


class Shape(Protocol):
    """One layer of a curve. ``years`` has a row for each day, and is never negative."""

    def growth(self, years: Floats) -> Floats:
        """The zero rate times the term."""

    def forward(self, years: Floats) -> Floats:
        """The slope of the growth."""

    def rows(self, index: Ints) -> "Shape":
        """The same, for some of the days."""


@dataclass(frozen=True, eq=False)
class Curve:
    """Zero curves, one row a day. Rates are continuous fractions, and time is actual/365.

    ``years`` counts from each row's own day. It is a number, (m,) or (n, m), and the answer is
    (n, m). A curve of one day takes any number of rows. A time in the past counts as now.
    """

    days: Days
    """(n,): the day of each row."""
    layers: tuple[Shape, ...]
    """The curve as built, then each shift: their zero rates add up."""

    @staticmethod
    def from_zeros(
        days: object, tenors: ArrayLike, zeros: ArrayLike, method: str = "raw"
    ) -> "Curve":
        """Curves through ``zeros`` at ``tenors`` (years), each of shape (k,) or (n, k).

        NaN leaves a node out of its day, and a day with no node is NaN throughout.
        """
        if method not in INTERPOLATIONS:
            raise InputError(
                f"{method!r} is not an interpolation ({', '.join(INTERPOLATIONS)})"
                + suggestion(method, INTERPOLATIONS)
            )
        dates = np.atleast_1d(as_days(days))
        times, rates, _ = np.broadcast_arrays(
            np.asarray(tenors, float), np.asarray(zeros, float), np.empty((len(dates), 1))
        )
        times = np.where(np.isnan(times) | np.isnan(rates), np.inf, times)
        order = np.argsort(times, axis=1, kind="stable")
        knots = np.pad(np.take_along_axis(times, order, axis=1), ((0, 0), (1, 0)))
        rates = np.pad(np.take_along_axis(rates, order, axis=1), ((0, 0), (1, 0)))
        used = np.isfinite(knots)
        if (used[:, 1:] & (knots[:, 1:] <= knots[:, :-1])).any():
            raise InputError("a curve's tenors must be above zero, and no two may be the same")
        growth = np.where(used, knots, 0.0) * np.where(used, rates, 0.0)
        growth[~used[:, 1]] = np.nan
        return Curve(dates, (INTERPOLATIONS[method](knots, growth),))

    @staticmethod
    def flat(days: object, rate: ArrayLike) -> "Curve":
        """One continuous rate for every term: a number, or one for each day."""
        return Curve.from_zeros(days, [1.0], np.reshape(rate, (-1, 1)))

    def __len__(self) -> int:
        return len(self.days)

    def growth(self, years: ArrayLike) -> Floats:
        """The zero rate times the term: minus the logarithm of the discount factor."""
        grid = self._grid(years)
        first, *shifts = (layer.growth(grid) for layer in self.layers)
        return sum(shifts, first)

    def discount(self, years: ArrayLike) -> Floats:
        """What one rand due after ``years`` is worth on the row's day."""
        return np.exp(-self.growth(years))

    def discount_to(self, dates: object) -> Floats:
        """The same, for dates of shape (m,) or (n, m)."""
        return self.discount(years_between(self.days[:, None], as_days(dates)))

    def zero(self, years: ArrayLike) -> Floats:
        """The continuous zero rate; at no term at all, the short rate."""
        grid = self._grid(years)
        now = grid == 0
        zeros = self.growth(grid) / np.where(now, 1.0, grid)
        return np.where(now, self.forward(0.0), zeros) if now.any() else zeros

    def forward(self, years: ArrayLike) -> Floats:
        """The instantaneous forward rate; where it jumps, the rate just after."""
        grid = self._grid(years)
        first, *shifts = (layer.forward(grid) for layer in self.layers)
        return sum(shifts, first)

    def rows(self, index: ArrayLike | slice) -> "Curve":
        """Some of the days, by position, slice or mask. One position gives a curve of one row."""
        chosen = np.atleast_1d(np.arange(len(self))[index])  # type: ignore[index]
        return Curve(self.days[chosen], tuple(layer.rows(chosen) for layer in self.layers))

    def shifted(self, tenors: ArrayLike, shifts: ArrayLike) -> "Curve":
        """With ``shifts``, (k,) or (n, k), added to the zero rates at ``tenors`` (years).

        The shift is linear between tenors and flat outside them, so one tenor moves the whole
        curve, and the rows of an identity matrix are key-rate shifts that add up to that.
        """
        tenors = np.maximum(np.asarray(tenors, float), 1e-9)  # a tenor of 0 is the short rate
        shift = Curve.from_zeros(self.days, tenors, shifts, "linear")
        return Curve(self.days, self.layers + shift.layers)

    def _grid(self, years: ArrayLike) -> Floats:
        grid = np.atleast_2d(np.maximum(np.asarray(years, float), 0.0))
        return grid if len(self) == 1 else np.broadcast_to(grid, (len(self), grid.shape[1]))

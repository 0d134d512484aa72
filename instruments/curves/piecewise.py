"""Curves made of polynomial pieces, a different set for each day.

All the curve mathematics works on *growth*: the zero rate times the term, or minus the logarithm
of the discount factor. Its slope is the instantaneous forward rate.
"""

from dataclasses import dataclass

import numpy as np

from instruments.arrays import Floats, Ints


def locate(knots: Floats, years: Floats, among: int | None = None) -> Ints:
    """For each time, the flat index of the last knot of its row at or before it.

    A row of ``knots`` ascends from 0, and is padded with infinity. Only the first ``among``
    knots are looked at.
    """
    rows, width = knots.shape
    count = among or width
    if rows == 1:
        return np.searchsorted(knots[0, 1:count], years, side="right")
    first = np.zeros(years.shape[1], dtype=np.int64)
    if years.size > 5_000:
        # Knots move little from day to day, so a column's times lie among only a few of them.
        inner = knots[:, 1:count]
        first[:] = np.searchsorted(inner.max(axis=0), np.fmin.reduce(years), side="right")
        last = np.searchsorted(inner.min(axis=0), np.fmax.reduce(years), side="right")
        span = int((last - first).max()) + 1
        first, count = np.minimum(first, count - span), span
    flat = knots.ravel()
    found: Ints = np.arange(rows)[:, None] * width + first
    while count > 1:
        half = count // 2
        found += half * (flat[half:].take(found) <= years)
        count -= half
    return found


@dataclass(frozen=True, eq=False)
class Piecewise:
    """Growth as a polynomial in the time since the last knot. The last piece has no end."""

    knots: Floats
    """(days, pieces): the year in which each piece starts; 0 first, infinity where unused."""
    terms: Floats
    """(powers, days, pieces): the coefficients, the constant first."""

    def growth(self, years: Floats) -> Floats:
        piece = locate(self.knots, years)
        since = years - self.knots.take(piece)
        total: Floats = self.terms[-1].take(piece)
        for term in self.terms[-2::-1]:
            total *= since
            total += term.take(piece)
        return total

    def forward(self, years: Floats) -> Floats:
        powers = np.arange(1, len(self.terms))[:, None, None]
        return Piecewise(self.knots, self.terms[1:] * powers).growth(years)

    def rows(self, index: Ints) -> "Piecewise":
        return Piecewise(self.knots[index], self.terms.take(index, axis=1))

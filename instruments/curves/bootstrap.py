"""The bootstrap: a node at each quote's maturity, placed so that every quote is priced exactly.

All the days are solved together, yet each row's arithmetic is its own, so a day's curve is the
same to the last bit whichever other days are there.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from instruments.arrays import Floats, Ints
from instruments.curves.interpolation import INTERPOLATIONS, monotone_convex
from instruments.curves.piecewise import Piecewise, locate
from instruments.curves.pillar import Pillar, add_up, solve_exponent

TOLERANCE = 1e-11
"""The largest miss that counts as exact, as a rate."""
UNREACHABLE = "no rate prices {} given the shorter quotes"


def bootstrap(pillars: Sequence[Pillar], method: str) -> tuple[Piecewise, dict[int, str]]:
    """Every day's curve, and the fault of each row that has none."""
    maturities = np.column_stack([pillar.maturity for pillar in pillars])
    order = np.argsort(maturities, axis=1, kind="stable")
    knots = np.pad(np.take_along_axis(maturities, order, axis=1), ((0, 0), (1, 0)))
    counts = np.isfinite(maturities).sum(axis=1)
    faults: dict[int, str] = {}

    same = np.isfinite(knots[:, 2:]) & (knots[:, 2:] == knots[:, 1:-1])
    for row, node in zip(*np.nonzero(same), strict=True):
        first, second = (pillars[which].code for which in order[row, node : node + 2])
        faults.setdefault(int(row), f"{first} and {second} end on the same day; leave one out")
    counts[same.any(axis=1)] = 0

    growth = np.zeros(knots.shape)
    with np.errstate(all="ignore"):
        for count in np.unique(counts[counts > 0]):
            rows = np.flatnonzero(counts == count)
            ladder = _Ladder(pillars, rows, order[rows, :count], knots[rows, : count + 1])
            solved = ladder.climb(linear=method == "linear")
            for row in np.flatnonzero(np.isnan(solved[:, -1])):
                culprit = pillars[ladder.order[row, np.isnan(solved[row, 1:]).argmax()]]
                faults[int(rows[row])] = UNREACHABLE.format(culprit.code)
            if method == "monotone_convex":
                for row, node in _smooth(ladder, solved):
                    code = pillars[ladder.order[row, node]].code
                    faults[int(rows[row])] = f"no monotone convex curve prices {code}; try raw"
            growth[rows, : count + 1] = solved
    failed = counts == 0
    failed[list(faults)] = True
    knots[failed, 1:], growth[failed] = np.inf, np.nan
    return INTERPOLATIONS[method](knots, growth), faults


@dataclass(frozen=True)
class _Ladder:
    """Days that have equally many quotes, each day's in order of maturity."""

    pillars: Sequence[Pillar]
    days: Ints
    """(n,): the pillars' rows."""
    order: Ints
    """(n, nodes): which pillar fixes each node."""
    knots: Floats
    """(n, nodes + 1)."""

    def rows(self, index: Ints) -> "_Ladder":
        return _Ladder(self.pillars, self.days[index], self.order[index], self.knots[index])

    def rungs(self) -> Iterator[tuple[int, Ints, Pillar]]:
        """Each node in turn, with the rows on which one pillar fixes it, and that pillar."""
        for node, column in enumerate(self.order.T):
            for which in np.flatnonzero(np.bincount(column)).tolist():
                rows = np.flatnonzero(column == which)
                yield node, rows, self.pillars[which].rows(self.days[rows])

    def climb(self, linear: bool) -> Floats:
        """The growth at each knot, where no node moves the curve before the previous one."""
        growth = np.zeros(self.knots.shape)
        for node, rows, pillar in self.rungs():
            knots, known = self.knots[rows, : node + 2], growth[rows, : node + 2]
            guess = known[:, -2] * knots[:, -1] / knots[:, -2] if node else 0.0
            known[:, -1] = guess
            exponents, slopes = np.zeros((2, *pillar.years.shape))
            for sign, years in pillar.legs:
                left, lower, upper = _weights(knots, years, linear)
                exponents -= sign * (lower * known.take(left) + upper * known.take(left + 1))
                slopes += sign * upper * (years >= knots[:, -2:-1])
            values = pillar.amounts * np.exp(exponents)
            # Most of a long quote's flows fall before the previous node, and are summed once.
            first = int(slopes.any(axis=0).argmax())
            rest = add_up(values[:, :first]) if first else 0.0
            step = solve_exponent(values[:, first:], slopes[:, first:], rest)
            growth[rows, node + 1] = guess + step
        return growth

    def values(self, growth: Floats) -> Floats:
        """(n, nodes): what each quote's flows are worth on the monotone convex curve."""
        curve = monotone_convex(self.knots, growth)
        values = np.empty(self.order.shape)
        for node, rows, pillar in self.rungs():
            reach = 2 * node + 3  # two pieces to an interval
            part = Piecewise(curve.knots[rows, :reach], curve.terms[:, :, :reach].take(rows, 1))
            values[rows, node] = add_up(pillar.present_values(part.growth))
        return values

    def raw_slopes(self, growth: Floats) -> Floats:
        """(n, nodes, nodes): how each quote's value moves with each node, on the raw curve."""
        slopes = np.zeros((*self.order.shape, self.knots.shape[1]))
        for node, rows, pillar in self.rungs():
            knots, known = self.knots[rows, : node + 2], growth[rows, : node + 2]
            values = pillar.present_values(INTERPOLATIONS["raw"](knots, known).growth)
            for sign, years in pillar.legs:
                left, lower, upper = _weights(knots, years, linear=False)
                for knot, share in ((left, lower), (left + 1, upper)):
                    moves = np.bincount(knot.ravel(), (share * values).ravel(), knots.size)
                    slopes[rows, node, : node + 2] -= sign * moves.reshape(knots.shape)
        return slopes[:, :, 1:]

    def measured_slopes(self, growth: Floats) -> Floats:
        """The same on the monotone convex curve, by moving each node in turn."""
        days, nodes = self.order.shape
        bumped = growth[:, None, :] + 1e-8 * np.diag(np.r_[0, np.ones(nodes)])
        copies = self.rows(np.repeat(np.arange(days), nodes + 1))
        values = copies.values(bumped.reshape(-1, nodes + 1)).reshape(days, nodes + 1, nodes)
        return (values[:, 1:] - values[:, :1]).transpose(0, 2, 1) / 1e-8


def _weights(knots: Floats, years: Floats, linear: bool) -> tuple[Ints, Floats, Floats]:
    """Each time's left knot, and the shares of its growth that come from that knot and the next."""
    left = locate(knots, years, knots.shape[1] - 1)
    start, end = knots.take(left), knots.take(left + 1)
    upper = (years - start) / (end - start)
    if not linear:
        return left, 1 - upper, upper
    lower = np.where(start > 0, (1 - upper) * years / start, 0.0)
    return left, lower, np.where(start > 0, upper, 1.0) * years / end


def _smooth(ladder: _Ladder, growth: Floats) -> list[tuple[int, int]]:
    """Move the raw nodes in ``growth`` until the monotone convex curve prices every quote.

    Each node now moves its neighbours' intervals too, so they are solved at once, by Broyden's
    method. Gives the rows that fail, each with its worst node.
    """
    rows = np.flatnonzero(np.isfinite(growth[:, -1]))
    ladder = ladder.rows(rows)
    slopes = ladder.raw_slopes(growth[rows])
    # A value over its sensitivity to a parallel shift is a miss in the rate.
    scale = np.abs(add_up(slopes * ladder.knots[:, None, 1:]))
    inverse = _invert(slopes / scale[:, :, None])
    misses = ladder.values(growth[rows]) / scale
    stride = np.ones(len(rows))
    for _ in range(100):
        going = np.flatnonzero(~(np.abs(misses).max(axis=1) <= TOLERANCE))
        if len(going) < len(rows):
            ladder, rows, scale = ladder.rows(going), rows[going], scale[going]
            inverse, misses, stride = inverse[going], misses[going], stride[going]
        if not len(rows):
            break
        step = -stride[:, None] * np.matmul(inverse, misses[:, :, None])[:, :, 0]
        trial = growth[rows] + np.pad(step, ((0, 0), (1, 0)))
        reached = ladder.values(trial) / scale
        better = add_up(reached**2) < add_up(misses**2)

        expected = np.matmul(inverse, (reached - misses)[:, :, None])
        along = np.matmul(step[:, None, :], inverse)
        inverse += (step[:, :, None] - expected) / np.matmul(step[:, None, :], expected) * along
        growth[rows[better]], misses[better] = trial[better], reached[better]
        stride = np.where(better, np.minimum(2 * stride, 1.0), stride / 2)
        if len(lost := np.flatnonzero(~better)):
            slopes = ladder.rows(lost).measured_slopes(growth[rows[lost]])
            inverse[lost] = _invert(slopes / scale[lost, :, None])
    return [
        (int(row), int(miss.argmax()))
        for row, miss in zip(rows, np.abs(misses), strict=True)
        if not miss.max() <= TOLERANCE
    ]


def _invert(matrices: Floats) -> Floats:
    """Inverses; NaN for a singular matrix, which must not stop the other days."""
    try:
        return np.linalg.inv(matrices).astype(np.float64, copy=False)
    except np.linalg.LinAlgError:
        inverses = np.full(matrices.shape, np.nan)
        for row, matrix in enumerate(matrices):
            with suppress(np.linalg.LinAlgError):
                inverses[row] = np.linalg.inv(matrix)
        return inverses

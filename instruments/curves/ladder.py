"""Quotes in order of maturity, valued on trial nodes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from instruments.arrays import Floats, Ints
from instruments.curves.interpolation import Interpolation, monotone_convex, raw
from instruments.curves.piecewise import Piecewise, locate
from instruments.curves.pillar import Pillar, add_up, solve_exponent


@dataclass(frozen=True)
class Ladder:
    """Days that have equally many quotes, each day's in order of maturity."""

    pillars: Sequence[Pillar]
    days: Ints
    """(n,): the pillars' rows."""
    order: Ints
    """(n, nodes): which pillar fixes each node."""
    knots: Floats
    """(n, nodes + 1)."""

    def rows(self, index: Ints) -> "Ladder":
        return Ladder(self.pillars, self.days[index], self.order[index], self.knots[index])

    def rungs(self) -> Iterator[tuple[int, Ints, Pillar]]:
        """Each node in turn, with the rows on which one pillar fixes it, and that pillar."""
        for node, column in enumerate(self.order.T):
            for which in np.flatnonzero(np.bincount(column)).tolist():
                rows = np.flatnonzero(column == which)
                days = self.days[rows]
                unbroken = (np.diff(days) == 1).all()  # a slice then saves a copy
                index = slice(days[0], days[-1] + 1) if unbroken else days
                yield node, rows, self.pillars[which].rows(index)

    def climb(self, join: Interpolation) -> Floats:
        """The growth at each knot, where no node moves the curve before the previous one."""
        growth = np.zeros(self.knots.shape)
        for node, rows, pillar in self.rungs():
            knots, known = self.knots[rows, : node + 2], growth[rows, : node + 2]
            guess = known[:, -2] * knots[:, -1] / knots[:, -2] if node else 0.0
            known[:, -1] = guess
            values = pillar.present_values(join(knots, known).growth)
            # Most of a long quote's flows fall before the previous node, and are summed once.
            beyond = [(years > knots[:, -2:-1]).any(axis=0) for _, years in pillar.legs]
            first = int(np.any(beyond, axis=0).argmax())
            rest = add_up(values[:, :first]) if first else 0.0
            slopes = sum(
                sign * _share_of_last(knots, years[:, first:], join) for sign, years in pillar.legs
            )
            step = solve_exponent(values[:, first:], np.asarray(slopes), rest)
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
            values = pillar.present_values(raw(knots, known).growth)
            for sign, years in pillar.legs:
                left, lower, upper = _weights(knots, years)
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


def _share_of_last(knots: Floats, years: Floats, join: Interpolation) -> Floats:
    """How the growth at each time moves with that at the last knot, under linear or raw."""
    start, end = knots[:, -2:-1], knots[:, -1:]
    share = np.maximum(years - start, 0.0) / (end - start)
    return share if join is raw or knots.shape[1] == 2 else share * years / end


def _weights(knots: Floats, years: Floats) -> tuple[Ints, Floats, Floats]:
    """Each time's left knot, and the shares of its raw growth from that knot and the next."""
    left = locate(knots, years, knots.shape[1] - 1)
    start = knots.take(left)
    upper = (years - start) / (knots.take(left + 1) - start)
    return left, 1 - upper, upper

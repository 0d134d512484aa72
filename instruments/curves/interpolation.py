"""Ways to join a curve's nodes.

Each takes ``knots`` and ``growth`` of shape (days, nodes + 1). A row starts with the origin, 0 in
both, and a day with fewer nodes than the others is padded with infinite knots.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from instruments.arrays import Bools, Floats
from instruments.curves.piecewise import Piecewise

Interpolation: TypeAlias = Callable[[Floats, Floats], Piecewise]


def raw(knots: Floats, growth: Floats) -> Piecewise:
    """A constant forward rate between nodes; the last one goes on for ever."""
    _, forwards = intervals(knots, growth)
    return Piecewise(knots, np.stack([growth, forwards]))


def linear(knots: Floats, growth: Floats) -> Piecewise:
    """Zero rates on straight lines between nodes, and flat outside them."""
    zeros = np.empty_like(growth)
    zeros[:, 1:] = growth[:, 1:] / knots[:, 1:]
    zeros[:, 0] = zeros[:, 1]
    widths, slopes = intervals(knots, zeros)
    slopes = np.where(np.isfinite(widths), slopes, 0.0)
    starts = np.where(np.isfinite(knots), knots, 0.0)
    return Piecewise(knots, np.stack([growth, zeros + slopes * starts, slopes]))


def monotone_convex(knots: Floats, growth: Floats) -> Piecewise:
    """Hagan and West's continuous forwards, which do not overshoot the discrete ones.

    Their optional step that keeps forwards positive is left out, since rates may be negative.
    """
    widths, discrete = intervals(knots, growth)
    bounded = np.isfinite(widths)
    widths = np.where(bounded, widths, 1.0)
    at_knot = _forwards_at_knots(widths, discrete, bounded)
    # How far the forward stands from the interval's average, at its left and right ends.
    left = np.where(bounded, at_knot - discrete, 0.0)
    right = np.where(bounded, np.roll(at_knot, -1, axis=1) - discrete, 0.0)
    average = np.where(bounded, discrete, at_knot)

    # One parabola serves where it is monotone. Otherwise two meet, level, at a turning point.
    opposed = left * right < 0
    level_first = opposed & (np.abs(right) > 2 * np.abs(left))
    level_last = opposed & (np.abs(left) > 2 * np.abs(right))
    single = (opposed & ~level_first & ~level_last) | ((left == 0) & (right == 0))
    turn = np.select(
        [single, level_first, level_last],
        [1.0, _ratio(right + 2 * left, right - left), _ratio(3 * right, right - left)],
        _ratio(right, left + right),
    )
    level = np.select([level_first, level_last], [left, right], -left * turn)
    before, after = turn * widths, (1 - turn) * widths

    drop = left - level
    first = [
        growth,
        average + left,
        np.where(single, -(2 * left + right) / widths, -_ratio(drop, before)),
        np.where(single, (left + right) / widths**2, _ratio(drop, 3 * before**2)),
    ]
    second = [
        growth + before * (average + level + drop / 3),
        average + level,
        np.zeros_like(growth),
        _ratio(right - level, 3 * after**2),
    ]
    ends = np.where(bounded, np.roll(knots, -1, axis=1), np.inf)
    turns = np.where(turn < 1, np.minimum(knots + before, ends), ends)
    return Piecewise(_interleave(knots, turns), _interleave(np.stack(first), np.stack(second)))


INTERPOLATIONS: dict[str, Interpolation] = {
    "linear": linear,
    "raw": raw,
    "monotone_convex": monotone_convex,
}


def intervals(knots: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The width and slope of the interval that each knot starts.

    From a day's last node on, the width is infinite and the slope is the one before.
    """
    if np.isfinite(knots[:, -1]).all():  # no padding, which is much the quicker case
        gaps = knots[:, 1:] - knots[:, :-1]
        rises = (values[:, 1:] - values[:, :-1]) / gaps
        return np.hstack([gaps, np.full((len(gaps), 1), np.inf)]), np.hstack([rises, rises[:, -1:]])
    bounded = np.zeros(knots.shape, dtype=bool)
    bounded[:, :-1] = np.isfinite(knots[:, 1:])
    widths = np.full(knots.shape, np.inf)
    np.subtract(knots[:, 1:], knots[:, :-1], out=widths[:, :-1], where=bounded[:, :-1])
    slopes = (np.roll(values, -1, axis=1) - values) / widths
    last = np.take_along_axis(slopes, bounded.sum(axis=1, keepdims=True) - 1, axis=1)
    return widths, np.where(bounded, slopes, last)


def _forwards_at_knots(widths: Floats, discrete: Floats, bounded: Bools) -> Floats:
    """Inside, a weighted mean of the two discrete forwards; at the ends, what leaves it level."""
    width_before, before = np.roll(widths, 1, axis=1), np.roll(discrete, 1, axis=1)
    before[:, 0] = discrete[:, 0]
    inner = before + (discrete - before) * width_before / (width_before + widths)
    forwards = np.where(bounded, inner, before - (np.roll(inner, 1, axis=1) - before) / 2)
    forwards[:, 0] = discrete[:, 0] - (inner[:, 1] - discrete[:, 0]) / 2
    return forwards


def _ratio(top: Floats, bottom: Floats) -> Floats:
    """A quotient that is 0 where the divisor is: such a piece has no width, and is never read."""
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom != 0)


def _interleave(even: Floats, odd: Floats) -> Floats:
    return np.stack([even, odd], axis=-1).reshape(*even.shape[:-1], 2 * even.shape[-1])

"""The two interpolators that turn a BEASSA curve's many nodes into continuous forwards.

Each takes one day's knots, from 0, and the discrete forward of each interval. It gives the
forward's polynomial on each interval, as (powers, intervals), in the time since its start.
"""

from collections.abc import Callable
from math import factorial

import numpy as np

from instruments.arrays import Floats

KINK_WEIGHT = 0.8
"""Hagan and West's share of the minimalist penalty for kinks; the rest is for curvature."""


def minimalist(knots: Floats, forwards: Floats) -> Floats:
    """Parabolas that meet, with the least kinks and curvature."""
    from scipy.linalg import solveh_banded

    widths = np.diff(knots)
    count = len(widths)
    # A parabola is fixed by its average and its two ends, so the unknowns are the forwards at
    # the knots. Each penalty is a sum over neighbouring knots, less a target.
    left, right = 2 / widths[:-1], 2 / widths[1:]
    kink = (left, 2 * (left + right), right), 3 * (left * forwards[:-1] + right * forwards[1:])
    bend = (6 / widths, 6 / widths), 12 * forwards / widths
    bands, targets = np.zeros((3, count + 1)), np.zeros(count + 1)
    for weight, (shares, target) in ((KINK_WEIGHT, kink), (1 - KINK_WEIGHT, bend)):
        for place, share in enumerate(shares):
            span = slice(place, place + len(target))
            targets[span] += weight * share * target
            for gap, other in enumerate(shares[place:]):
                bands[gap, span] += weight * share * other
    ends = solveh_banded(bands, targets, lower=True)
    start, end = ends[:-1] - forwards, ends[1:] - forwards
    return np.stack([ends[:-1], -(4 * start + 2 * end) / widths, 3 * (start + end) / widths**2])


def quartic(knots: Floats, forwards: Floats) -> Floats:
    """Quartics that meet with three derivatives, and straighten out at both ends."""
    from scipy.interpolate import make_interp_spline

    growth = np.r_[0.0, np.cumsum(forwards * np.diff(knots))]
    straight = [(3, 0.0), (4, 0.0)]
    spline = make_interp_spline(knots, growth, k=5, bc_type=(straight, straight))
    return np.stack([spline(knots[:-1], power + 1) / factorial(power) for power in range(5)])


INTERPOLATORS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "minimalist": minimalist,
    "quartic": quartic,
}

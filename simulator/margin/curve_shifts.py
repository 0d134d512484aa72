"""The worst loss when each of eight points of the curve moves down, not at all, or up."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from instruments.arrays import DAYS_IN_YEAR, Floats, Ints

CURVE_POINTS = np.array([1 / DAYS_IN_YEAR, 0.25, 1, 2, 5, 10, 20, 30])
"""In years. Between two points a yield moves by their straight line; outside, as the nearest."""
_LEFT, _RIGHT = np.array(list(product((-1.0, 0.0, 1.0), repeat=2))).T


def neighbouring_moves(years: Floats, size: float) -> tuple[Ints, Floats]:
    """For each day, the segment of the curve that a term lies in, and the nine moves of its yield
    when that segment's two ends each move by -size, 0 or size."""
    position = np.interp(years, CURVE_POINTS, np.arange(len(CURVE_POINTS)))
    segment = np.minimum(position.astype(np.int64), len(CURVE_POINTS) - 2)
    weight = (position - segment)[:, None]
    return segment, size * ((1 - weight) * _LEFT + weight * _RIGHT)


def worst_curve_loss(holdings: Sequence[tuple[Ints, Floats]]) -> Floats:
    """By day, from each holding's segment and its gains in the nine `neighbouring_moves`.

    A holding feels only its segment's two ends. So the worst of the 6,561 curves is found exactly
    by walking along the curve, keeping the worst loss so far for each move of the latest point.
    """
    days = np.arange(len(holdings[0][0]))
    segments = np.zeros((len(CURVE_POINTS) - 1, len(days), 3, 3))
    for segment, gains in holdings:
        segments[segment, days] += gains.reshape(-1, 3, 3)
    worst = segments[0].min(axis=1)
    for gains in segments[1:]:
        worst = (worst[:, :, None] + gains).min(axis=1)
    return np.asarray(-worst.min(axis=1))

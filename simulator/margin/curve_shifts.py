"""The worst loss when each of eight points of the curve moves down, not at all, or up."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from instruments.arrays import Floats, Ints
from instruments.risk import KEY_TENORS

_LEFT, _RIGHT = np.array(list(product((-1.0, 0.0, 1.0), repeat=2))).T


def neighbouring_moves(years: Floats, size: float) -> tuple[Ints, Floats]:
    """For each day, the segment of the curve that a term lies in, and the nine moves of its yield
    when that segment's two ends each move by -size, 0 or size. The points are `KEY_TENORS`."""
    position = np.interp(years, KEY_TENORS, np.arange(len(KEY_TENORS)))
    segment = np.minimum(position.astype(np.int64), len(KEY_TENORS) - 2)
    weight = (position - segment)[:, None]
    return segment, size * ((1 - weight) * _LEFT + weight * _RIGHT)


def worst_curve_loss(holdings: Sequence[tuple[Ints, Floats]]) -> Floats:
    """By day, from each holding's segment and its gains in the nine `neighbouring_moves`.

    A holding feels only its segment's two ends. So the worst of the 6,561 curves is found exactly
    by walking along the curve, keeping the worst loss so far for each move of the latest point.
    """
    days = np.arange(len(holdings[0][0]))
    segments = np.zeros((len(KEY_TENORS) - 1, len(days), 3, 3))
    for segment, gains in holdings:
        segments[segment, days] += gains.reshape(-1, 3, 3)
    worst = segments[0].min(axis=1)
    for gains in segments[1:]:
        worst = (worst[:, :, None] + gains).min(axis=1)
    return np.asarray(-worst.min(axis=1))

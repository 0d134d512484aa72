"""SVG paths, from places and heights that each run from 0 to 1."""

import math

import numpy as np

from instruments.arrays import Floats, Ints

SIZE = 2000
"""The side of the square that is drawn in."""
_BUCKETS = 400


def telling_rows(series: Floats) -> Ints:
    """Enough rows to draw a long history: the ends, and each stretch's highs and lows."""
    length = series.shape[1]
    if length <= 2 * _BUCKETS:
        return np.arange(length)
    width = math.ceil(length / _BUCKETS)
    stretches = np.pad(series, ((0, 0), (0, -length % width)), "edge").reshape(
        len(series), -1, width
    )
    starts = np.arange(stretches.shape[1]) * width
    highs = np.nan_to_num(stretches, nan=-np.inf).argmax(axis=2) + starts
    lows = np.nan_to_num(stretches, nan=np.inf).argmin(axis=2) + starts
    return np.unique(np.r_[0, highs.ravel(), lows.ravel(), length - 1].clip(max=length - 1))


def points(places: Floats, heights: Floats) -> list[str]:
    xs, ys = (np.rint(one * SIZE).astype(np.int64).tolist() for one in (places, 1 - heights))
    return [f"{x},{y}" for x, y in zip(xs, ys, strict=True)]


def _runs(values: Floats) -> list[Ints]:
    known = np.flatnonzero(np.isfinite(values))
    return np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if len(known) else []


def through(places: Floats, heights: Floats) -> str:
    # The tiny step makes a lone point show as a dot.
    return "".join(f"M{' '.join(points(places[r], heights[r]))}h.1" for r in _runs(heights))


def between(places: Floats, low: Floats, high: Floats) -> str:
    edges = (
        points(places[r], high[r]) + points(places[r], low[r])[::-1] for r in _runs(low + high)
    )
    return "".join(f"M{' '.join(edge)}z" for edge in edges)

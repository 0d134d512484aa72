"""The bootstrap: a node at each quote's maturity, placed so that every quote is priced exactly.

All the days are solved together, yet each row's arithmetic is its own, so a day's curve is the
same to the last bit whichever other days are there.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from instruments.arrays import Floats, Ints
from instruments.curves.interpolation import INTERPOLATIONS, linear, raw
from instruments.curves.ladder import Ladder
from instruments.curves.piecewise import Piecewise
from instruments.curves.pillar import Pillar, add_up

TOLERANCE = 1e-11
"""The largest miss that counts as exact, as a rate."""
LEAST_GAP = 20 / 365
"""Years. Holidays and settlement leave shorter gaps between one quote and the next."""


def bootstrap(pillars: Sequence[Pillar], method: str) -> tuple[Piecewise, dict[int, str]]:
    """Every day's curve, and the fault of each row that has none."""
    if method == "monotone_convex":
        pillars = [*pillars, *_bridges(pillars)]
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
        for count, rows in _batches(counts):
            ladder = Ladder(pillars, rows, order[rows, :count], knots[rows, : count + 1])
            solved = ladder.climb(linear if method == "linear" else raw)
            for row in np.flatnonzero(np.isnan(solved[:, -1])):
                culprit = pillars[ladder.order[row, np.isnan(solved[row, 1:]).argmax()]]
                faults[int(rows[row])] = f"no rate prices {culprit.code} given the shorter quotes"
            if method == "monotone_convex":
                for row, node in _smooth(ladder, solved):
                    code = pillars[ladder.order[row, node]].code
                    faults[int(rows[row])] = f"no monotone convex curve prices {code}; try raw"
            growth[rows, : count + 1] = solved
    failed = counts == 0
    failed[list(faults)] = True
    knots[failed, 1:], growth[failed] = np.inf, np.nan
    return INTERPOLATIONS[method](knots, growth), faults


def _batches(counts: Ints) -> Iterator[tuple[int, Ints]]:
    """Rows with equally many quotes, few enough at a time to stay in the processor's cache."""
    for count in np.unique(counts[counts > 0]).tolist():
        rows = np.flatnonzero(counts == count)
        for first in range(0, len(rows), 1024):
            yield count, rows[first : first + 1024]


def _bridges(pillars: Sequence[Pillar]) -> list[Pillar]:
    """An extra node at the start of each FRA that begins well after the node before it.

    Such a FRA fixes only the end of its interval, and often no monotone convex curve can meet
    it. The gap gets the forward that lies on the line between the forwards on its two sides.
    """
    maturities = np.column_stack([pillar.maturity for pillar in pillars])
    bridges, curve = [], None
    for pillar in pillars:
        start = pillar.years[:, :1]
        if pillar.accrual or not (start > LEAST_GAP).any():
            continue
        end = np.where(np.isinf(pillar.maturity), 0.0, pillar.maturity)[:, None]
        last = np.where(maturities < end, maturities, 0.0).max(axis=1, keepdims=True)
        gap = (start > last + LEAST_GAP) & (end > start)
        if not gap.any():
            continue
        curve = curve or bootstrap(pillars, "raw")[0]
        earlier = np.where(maturities < last, maturities, 0.0).max(axis=1, keepdims=True)
        before, own = curve.forward(earlier), curve.forward(last)
        share = (start - earlier) / np.where(gap, start + end - earlier - last, np.nan)
        grown = np.exp((before + (own - before) * share) * (start - last))
        amounts = np.hstack([-np.ones_like(grown), grown])
        bridges.append(Pillar(pillar.code, np.hstack([last, start]), amounts))
    return bridges


def _smooth(ladder: Ladder, growth: Floats) -> list[tuple[int, int]]:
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

"""Each fall from a high, and when it was made good."""

from dataclasses import dataclass

import numpy as np

from instruments.arrays import Floats
from simulator.results.returns import drawdowns

_VISIBLE = 5e-5  # half of the last decimal of a percent that a report shows


@dataclass(frozen=True)
class Fall:
    """Places are rows of the run's days."""

    depth: float
    """Negative."""
    peak: int
    trough: int
    recovery: int | None


def falls(growth: Floats, most: int) -> list[Fall]:
    """The deepest first."""
    depths = drawdowns(growth)
    edges = np.flatnonzero(np.diff(np.r_[False, depths < 0, False])).reshape(-1, 2)
    found = []
    for start, end in edges.tolist():
        trough = start + int(depths[start:end].argmin())
        recovery = end if end < len(depths) else None
        found.append(Fall(float(depths[trough]), max(start - 1, 0), trough, recovery))
    return sorted((one for one in found if one.depth <= -_VISIBLE), key=lambda f: f.depth)[:most]

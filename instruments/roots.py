"""Roots of many equations at once."""

from collections.abc import Callable

import numpy as np

from instruments.arrays import Bools, Floats

_MOST_STEPS = 100


def bracketed_newton(
    advance: Callable[[Floats], tuple[Bools, Floats]],
    start: Floats,
    low: Floats | float,
    high: Floats | float,
    *,
    absolute: float = 0.0,
    relative: float = 0.0,
) -> Floats:
    """Newton's method, which bisects wherever a step would leave the shrinking bracket.

    `advance` tells whether each point is below its root, and gives Newton's next guess. A point
    stops once its own step is within the tolerance, and one that starts as NaN stays so.
    """
    point, settled = start, np.isnan(start)
    for _ in range(_MOST_STEPS):
        with np.errstate(all="ignore"):  # a flat or underflowing slope gives no step
            below, newton = advance(point)
        low, high = np.where(below, point, low), np.where(below, high, point)
        guess = np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        step = np.where(settled, 0.0, guess - point)
        point = point + step
        settled = ~(np.abs(step) > absolute + relative * np.abs(point))
        if np.all(settled):
            break
    return np.asarray(point)

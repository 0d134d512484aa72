"""Rounding as the exchanges do it: halves go away from zero."""

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Floats

# A decimal half, such as 1.005, is often stored a hair below itself.
_HAIR = 1 + 2.0**-50


def round_half_away(values: ArrayLike, decimals: int = 0) -> Floats:
    """Round one value or an array. NaN stays NaN."""
    scale = 10.0**decimals
    numbers = np.asarray(values, dtype=np.float64)
    whole = np.floor(np.abs(numbers) * scale * _HAIR + 0.5)
    rounded: Floats = np.copysign(whole, numbers) / scale + 0.0  # adding zero clears a -0.0
    return rounded


def to_cents(rand: float) -> int:
    """An amount in rand as whole cents."""
    cents = int(abs(rand) * 100 * _HAIR + 0.5)
    return cents if rand >= 0 else -cents

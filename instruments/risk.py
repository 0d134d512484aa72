"""The measures in which every instrument states its risk."""

from dataclasses import dataclass

import numpy as np

from instruments.arrays import Floats

KEY_TENORS = (1 / 365, 0.25, 1.0, 2.0, 5.0, 10.0, 20.0, 30.0)
"""The curve points of key-rate risk, in years: those of the clearing house's stress."""
KEY_NAMES = ("1d", "3m", "1y", "2y", "5y", "10y", "20y", "30y")


@dataclass(frozen=True)
class Risk:
    """The risk of one unit held long, on each day of a run. None means no such risk."""

    rand_per_point: Floats | None = None
    """Rand gained when nominal rates fall by one basis point."""
    real_rand_per_point: Floats | None = None
    """Rand gained when real yields fall by one basis point."""
    delta: Floats | None = None
    """Rand of shares or index that would move as this does."""
    gamma: Floats | None = None
    """The change in `delta` when the underlying rises by 1%."""
    vega: Floats | None = None
    """Rand gained when volatility rises by one percentage point."""


def key_rate_shares(years: Floats, weights: Floats) -> Floats:
    """Spread weighted flows, (days, flows), over the key tenors: (days, tenors).

    Each flow is shared between its two neighbouring tenors, so the total is kept.
    """
    tenors = len(KEY_TENORS)
    place = np.interp(years, KEY_TENORS, np.arange(tenors))
    below = np.minimum(np.nan_to_num(place).astype(np.int64), tenors - 2)
    upper = weights * (place - below)
    cell = (below + tenors * np.arange(len(years))[:, None]).ravel()
    size = len(years) * tenors
    total = np.bincount(cell, (weights - upper).ravel(), size)
    total = total + np.bincount(cell + 1, upper.ravel(), size)
    return total.astype(np.float64).reshape(len(years), tenors)

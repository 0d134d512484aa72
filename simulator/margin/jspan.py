"""The arithmetic of scenario margin (JSPAN): offsets between legs, and the charge for them.

A leg is a table of gains in rand, of shape (days, volatilities, prices). The prices run in equal
steps from one IMR below the future to one above. Legs are stacked along a first axis.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from instruments.arrays import Floats

_HALF_CENT = 0.005
"""A benefit below this is the noise of floating point, not an offset."""


@dataclass(frozen=True)
class Leg:
    """The positions of one expiry, or, in a series group, of one underlying."""

    gains: Floats
    """Rand, by day, volatility and price; a loss is negative."""
    imr: Floats
    """Rand a contract, by day: the size of the move at either end of the prices."""
    spread_margin: float
    """Rand a contract: the CSMR or SSMR. NaN where there is none, and so no offset."""


def worst_loss(gains: Floats) -> Floats:
    """By day, and never below zero."""
    return np.asarray(np.maximum(-gains.min(axis=(-2, -1)), 0.0))


def offset(legs: Sequence[Leg]) -> Floats:
    """The legs' gains added up, less the spread charges, losing no more than the legs apart."""
    if len(legs) == 1:
        return legs[0].gains
    gains = np.array([leg.gains for leg in legs])
    _, days, _, prices = gains.shape
    total = gains.sum(axis=0)
    before = worst_loss(gains)
    worst = total.reshape(days, -1).argmin(axis=1)
    after = -gains.reshape(len(legs), days, -1)[:, np.arange(days), worst]
    benefit = before - after
    has_slack = benefit < _HALF_CENT
    slack = (before * has_slack).sum(axis=0)
    used = np.minimum((benefit * ~has_slack).sum(axis=0), slack)
    # The specification's text scales every leg's charge; its worked example only those with slack.
    scale = np.where(has_slack, _rounded(used / np.maximum(slack, _HALF_CENT), 6), 1.0)

    price_step = np.array([leg.imr for leg in legs]) * (2 / (prices - 1))
    largest_step = np.abs(gains[..., 1:] - gains[..., :-1]).max(axis=(-2, -1))
    delta = _rounded(largest_step / np.maximum(price_step, _HALF_CENT), 2)
    full_charges = _rounded(np.array([[leg.spread_margin] for leg in legs]) * delta, 0)
    charges = np.where(scale * delta == 0, 0.0, _rounded(full_charges * scale, 0)).sum(axis=0)
    # With no spread margin to charge, a day's charges are NaN, and fmax leaves the legs apart.
    apart = -before.sum(axis=0)
    return np.asarray(np.fmax(total - charges[:, None, None], apart[:, None, None]))


def _rounded(figures: Floats, decimals: int) -> Floats:
    """Halves go up; the nudge catches a half that floating point holds as a shade less."""
    unit = 10.0**decimals
    return np.floor(figures * unit + (0.5 + 1e-7)) / unit

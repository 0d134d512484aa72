"""What a large move in a price is likely to be, if it is not the market's doing."""

import math

import numpy as np

from instruments.arrays import Bools, Floats

CENTS_IN_RAND = 100
_SPLITS = ((3, 2), (5, 2), *((new, 1) for new in (2, 3, 4, 5, 6, 8, 10, 15, 20, 25, 50)))
_A_DAYS_MOVE = 0.06
_FURTHEST_APART = 20


def is_hundredfold(ratio: float) -> bool:
    return ratio > 0 and abs(abs(math.log(ratio)) - math.log(CENTS_IN_RAND)) < 0.25


def in_other_units(prices: Floats | float, others: Floats) -> Bools:
    """Where two prices of one share are too far apart for both to be in rand, or both in cents."""
    return np.asarray((prices > _FURTHEST_APART * others) | (others > _FURTHEST_APART * prices))


def likely_cause(ratio: float) -> str:
    """From a price over the one before it to a clause that ends a sentence, or to nothing."""
    if is_hundredfold(ratio):
        return ", which looks like cents mixed with rand"
    for new, old in _SPLITS if ratio > 0 else ():
        if abs(abs(math.log(ratio)) - math.log(new / old)) < _A_DAYS_MOVE:
            if ratio < 1:
                return f", which looks like a {new}-for-{old} split"
            return f", which looks like a {old}-for-{new} consolidation"
    return ""

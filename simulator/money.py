"""Exact arithmetic on prices, so that a consideration is right to the cent at any size."""

from collections.abc import Mapping, Sequence

import numpy as np

from instruments.arrays import Floats

# Inside the loop a price is a whole number of billionths of a cent.
TICKS_IN_CENT = 10**9
TICKS_IN_RAND = 100 * TICKS_IN_CENT
MOST_CENTS = 10**15
"""The most that a deal or the capital can be: a float holds every cent of nine times this."""
_HALF = TICKS_IN_CENT // 2
_LARGE = 1000  # a float above this has too few digits for ticks, so six decimals of it are kept


def worth(quantity: int, price: int) -> int:
    """Cents for `quantity` units at a price in ticks. Halves round away from zero."""
    ticks = quantity * price
    return (ticks + _HALF) // TICKS_IN_CENT if ticks >= 0 else -((_HALF - ticks) // TICKS_IN_CENT)


def worth_each(row: int, held: Sequence[tuple[int, Mapping[int, int]]]) -> list[int]:
    """`worth` for many quantities, each with its prices by row, spared a call apiece."""
    return [
        (ticks + _HALF) // TICKS_IN_CENT
        if (ticks := quantity * prices[row]) >= 0
        else -((_HALF - ticks) // TICKS_IN_CENT)
        for quantity, prices in held
    ]


def to_ticks(rand: float) -> int:
    if abs(rand) < _LARGE:
        return round(rand * TICKS_IN_RAND)
    return round(rand * 1e6) * (TICKS_IN_RAND // 10**6)


def ticks_by_day(prices: Floats) -> dict[int, int]:
    """`to_ticks` by row, with no entry where there is no price."""
    rows = np.flatnonzero(np.isfinite(prices))
    known = prices[rows]
    if np.all(np.abs(known) < _LARGE):
        ticks = np.rint(known * TICKS_IN_RAND).astype(np.int64).tolist()
    else:
        ticks = [to_ticks(price) for price in known.tolist()]
    return dict(zip(rows.tolist(), ticks, strict=True))


def rand_text(cents: int) -> str:
    return f"{'-' if cents < 0 else ''}R{abs(cents) / 100:,.2f}"

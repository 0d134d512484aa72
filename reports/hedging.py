"""How well each hedge worked, from the daily profit of its book and of the books that it hedges."""

from dataclasses import dataclass, field

import numpy as np

from instruments.arrays import Floats
from reports.attribution import Attribution
from simulator import Result

__all__ = ["Hedge", "hedges"]

HOLDING = ("carry", "roll_down", "theta", "funding")
"""The parts of profit that come from holding a position while the market stands still."""
_CENT = 0.01


@dataclass(frozen=True, eq=False)
class Hedge:
    """The strategies that hedge the same books, taken together. None means not defined."""

    books: tuple[str, ...]
    hedged_by: tuple[str, ...]
    variance_removed: float | None
    """The part of the variance of daily profit; negative if the hedge added to it."""
    dollar_offset: float | None
    """The hedge's whole profit over the books', with the sign turned: 1 is a full offset."""
    slope: float | None
    """Of the hedge's daily profit on the books': -1 is a full hedge."""
    r_squared: float | None
    dealing_cost: float
    """Rand paid in spreads and fees."""
    holding_cost: float
    """Rand lost to carry, roll-down, theta and funding; negative if it earned."""
    unhedged: Floats = field(repr=False)
    """The books' profit on each day, in rand."""
    offset: Floats = field(repr=False)
    """The hedge's."""

    @property
    def cost(self) -> float:
        return self.dealing_cost + self.holding_cost


def hedges(result: Result) -> list[Hedge]:
    """One for each set of books that a strategy hedges."""
    return hedges_of(result, Attribution(result))


def hedges_of(result: Result, attribution: Attribution) -> list[Hedge]:
    of = {one["name"]: one["hedges"] for one in result.summary["strategies"]}
    together: dict[tuple[str, ...], list[str]] = {}
    for name, named in of.items():
        # Two hedges of "all the other books" name each other, yet both serve the rest.
        if books := tuple(book for book in of if book in named and name not in of[book]):
            together.setdefault(books, []).append(name)
    return [_judge(attribution, books, tuple(names)) for books, names in together.items()]


def variance_removed(unhedged: Floats, offset: Floats) -> float | None:
    if len(unhedged) < 3 or unhedged.std() < _CENT:
        return None
    return float(1 - (unhedged + offset).var() / unhedged.var())


def _judge(attribution: Attribution, books: tuple[str, ...], names: tuple[str, ...]) -> Hedge:
    unhedged, offset = (attribution.daily(one).sum(axis=1) for one in (books, names))
    removed, parts = variance_removed(unhedged, offset), attribution.totals(names)
    slope = r_squared = None
    if removed is not None:
        (spread, shared), (_, own) = np.cov(unhedged, offset).tolist()
        slope = shared / spread
        r_squared = shared**2 / (spread * own) if own >= _CENT**2 else None
    whole = float(unhedged.sum())
    return Hedge(
        books=books,
        hedged_by=names,
        variance_removed=removed,
        dollar_offset=-float(offset.sum()) / whole if abs(whole) >= _CENT else None,
        slope=slope,
        r_squared=r_squared,
        dealing_cost=0.0 - parts.get("costs", 0.0),
        holding_cost=0.0 - sum(parts.get(part, 0.0) for part in HOLDING),
        unhedged=unhedged,
        offset=offset,
    )

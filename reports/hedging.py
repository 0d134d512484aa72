"""How well each hedge worked, from the daily profit of its book and of the books that it hedges."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instruments.arrays import Floats, years_between
from reports.attribution import Attribution
from simulator import Result

HOLDING = ("carry", "roll_down", "theta", "funding", "inflation")
"""The parts of profit that come from keeping a position while quotes stand still."""
_NOT_MOVES = ("carry", "roll_down", "theta", "funding", "costs", "trading")
_FEWEST_MONTHS = 6
_CENT = 0.01


@dataclass(frozen=True)
class Effect:
    """A hedge's profits against those of the books that it hedges. None means not defined."""

    variance_removed: float | None = None
    """A fraction; negative if the hedge added to the variance."""
    dollar_offset: float | None = None
    """The rand that the hedge gave back for each rand that the books moved, either way."""
    cumulative_offset: float | None = None
    """The hedge's total over the books' total, with the sign turned."""
    slope: float | None = None
    """Of the hedge's profit on the books': -1 is a full hedge."""
    r_squared: float | None = None


@dataclass(frozen=True, eq=False)
class Hedge:
    """The strategies that hedge the same books, taken together."""

    books: tuple[str, ...]
    hedged_by: tuple[str, ...]
    daily: Effect
    """On each day's whole profit."""
    market_moves: Effect
    """On each day's profit without carry, roll-down, theta, funding, trading and costs."""
    monthly: Effect
    alone: dict[str, Effect]
    """Each of the strategies without the others, on each day's whole profit."""
    interest: dict[str, float]
    """Rand that each strategy made for the shared account by raising cash, or lost by using it."""
    cost: float
    """Rand lost to spreads, fees, the parts in `HOLDING` and that interest."""
    unhedged: Floats = field(repr=False)
    """The books' profit on each day, in rand."""
    offset: Floats = field(repr=False)
    """The hedge's."""

    @property
    def variance_removed(self) -> float | None:
        """The report's headline: that of the whole daily profit."""
        return self.daily.variance_removed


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
    months = result.table("daily")["date"].astype("datetime64[M]").astype(np.int64)
    moves = ~np.isin(attribution.parts, _NOT_MOVES)
    found = []
    for books, names in together.items():
        both, totals = (
            [attribution.daily(books), attribution.daily(names)],
            attribution.totals(names),
        )
        unhedged, offset = (parts.sum(axis=1) for parts in both)
        by_month = [np.bincount(months - months[0], one) for one in (unhedged, offset)]
        interest = {name: _interest(result, attribution, name) for name in names}
        paid = [totals.get(part, 0.0) for part in (*HOLDING, "costs")]
        hedge = Hedge(
            books=books,
            hedged_by=tuple(names),
            daily=_effect(unhedged, offset),
            market_moves=_effect(*(parts[:, moves].sum(axis=1) for parts in both)),
            monthly=_effect(*by_month) if len(by_month[0]) >= _FEWEST_MONTHS else Effect(),
            alone={
                name: _effect(unhedged, attribution.daily([name]).sum(axis=1)) for name in names
            },
            interest=interest,
            cost=round(0.0 - sum(paid) - sum(interest.values()), 2),
            unhedged=unhedged,
            offset=offset,
        )
        found.append(hedge)
    return found


def _interest(result: Result, attribution: Attribution, book: str) -> float:
    """The cash rate on what a book has tied up in positions and amounts due.

    Without it, a short that the account covers from its own bonds would seem to pay a coupon
    for nothing, and a hedge in bonds bought for cash would seem to earn its whole yield.
    """
    daily, flows = result.table("daily"), result.table("cashflows")
    own, days = flows["strategy"] == book, daily["date"]
    banked = np.bincount(np.searchsorted(days, flows["date"][own]), flows["amount"][own], len(days))
    tied_up = np.cumsum(attribution.daily([book]).sum(axis=1) - banked / 100)
    if days[0] in result.table("positions")["date"][:1]:  # it may have held some from the start
        journal = result.table("journal")
        signs = (journal["credit"] == "capital").astype(int) - (journal["debit"] == "capital")
        tied_up += (signs * journal["amount"])[journal["strategy"] == book].sum() / 100
    nights = years_between(days[:-1], days[1:])
    return round(0.0 - float((tied_up[:-1] * daily["cash_rate"][:-1] * nights).sum()), 2)


def _effect(unhedged: NDArray[Any], offset: NDArray[Any]) -> Effect:
    if len(unhedged) < 3 or unhedged.std() < _CENT:
        return Effect()
    (spread, shared), (_, own) = np.cov(unhedged, offset).tolist()
    whole = float(unhedged.sum())
    return Effect(
        variance_removed=-(2 * shared + own) / spread,
        dollar_offset=float(-(np.sign(unhedged) * offset).sum() / np.abs(unhedged).sum()),
        cumulative_offset=-float(offset.sum()) / whole if abs(whole) >= _CENT else None,
        slope=shared / spread,
        r_squared=shared**2 / (spread * own) if own >= _CENT**2 else None,
    )

"""The daily attribution, added up in the ways that a report shows it. Amounts are rand."""

from collections.abc import Collection

import numpy as np

from instruments.arrays import Floats, Ints
from reports.page import words
from simulator import Result
from simulator.results.tables import labelled

PARTS = {
    "carry": "Carry",
    "roll_down": "Roll-down",
    "level": "Curve level",
    "shape": "Curve shape",
    "convexity": "Convexity",
    "inflation": "Inflation",
    "delta": "Delta",
    "gamma": "Gamma",
    "vega": "Vega",
    "theta": "Theta",
    "trading": "Trading",
    "funding": "Funding",
    "costs": "Costs",
}
"""In the order shown. Any other part follows these, and the unexplained rest comes last."""


def part_name(part: str) -> str:
    return PARTS.get(part) or words(part)


class Attribution:
    def __init__(self, result: Result) -> None:
        self.table, days = result.table("attribution"), result.table("daily")["date"]
        self._days = len(days)
        self.rows = np.searchsorted(days, self.table["date"])
        self.books, self.book_of = labelled(self.table["strategy"])
        found, places = labelled(self.table["part"])
        others = sorted({*found} - {*PARTS, "unexplained"})
        self.parts = [*(part for part in PARTS if part in found), *others, "unexplained"]
        self._part_of = np.array([self.parts.index(p) for p in found], dtype=np.int64)[places]
        cells = self.rows * len(self.books) + self.book_of
        shape = (len(days), len(self.books), len(self.parts))
        self._cube = self.by(cells, len(days) * len(self.books)).reshape(shape)

    def by(self, groups: Ints, count: int) -> Floats:
        """(groups, parts), given the group of each of the table's rows."""
        cells, size = groups * len(self.parts) + self._part_of, count * len(self.parts)
        cents = np.bincount(cells, self.table["amount"], size).astype(np.float64)
        return cents.reshape(count, len(self.parts)) / 100

    def daily(self, books: Collection[str] | None = None) -> Floats:
        """(days, parts), for some books or for all."""
        chosen = [i for i, book in enumerate(self.books) if books is None or book in books]
        summed: Floats = self._cube[:, chosen].sum(axis=1)
        return summed

    def totals(self, books: Collection[str] | None = None) -> dict[str, float]:
        return dict(zip(self.parts, self.daily(books).sum(axis=0).round(2).tolist(), strict=True))

    @property
    def unexplained_share(self) -> float | None:
        """The days' unexplained amounts over the days' profits, each without its sign."""
        daily = self.daily()
        moved = np.abs(daily.sum(axis=1)).sum()
        return float(np.abs(daily[:, -1]).sum() / moved) if moved >= 0.01 else None

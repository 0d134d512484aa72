"""What the code of a money-market or swap quote says about the instrument."""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["overnight", "bill", "deposit", "fra", "swap", "ois"]

OVERNIGHT = ("OVERNIGHT", "ZARONIA", "SABOR", "REPO")
EXAMPLES = ("ZARONIA", "REPO", "JIBAR3M", "NCD6M", "TB91D", "FRA3X6", "SWAP5Y", "OIS2Y")
LONGEST = 720
"""Months. The calendar knows no holidays much further ahead."""

_KINDS: dict[str, Kind] = {"JIBAR": "deposit", "NCD": "deposit", "SWAP": "swap", "OIS": "ois"}


@dataclass(frozen=True)
class Tenor:
    """The kind of a quote, and how long after the deal date it ends."""

    kind: Kind
    months: int = 0
    days: int = 0
    """In place of months, for the shortest instruments."""
    start: int = 0
    """Months until a FRA starts."""

    @property
    def years(self) -> float:
        """Roughly, for putting quotes in order."""
        return self.months / 12 + self.days / 365


def tenor_of(code: str) -> Tenor | None:
    """None if the code is not that of a money-market rate or swap."""
    tenor = None
    if code in OVERNIGHT:
        tenor = Tenor("overnight", days=1)
    elif match := re.fullmatch(r"FRA(\d+)X(\d+)", code):
        start, end = int(match[1]), int(match[2])
        tenor = Tenor("fra", months=end, start=start) if start < end else None
    elif match := re.fullmatch(r"(JIBAR|NCD|SWAP|OIS|TBILL|TB)(\d+)([DWMY]?)", code):
        kind, count = _KINDS.get(match[1], "bill"), int(match[2])
        unit = match[3] or ("D" if kind == "bill" else "")
        if unit in ("M", "Y"):
            tenor = Tenor(kind, months=count * (12 if unit == "Y" else 1))
        elif unit and kind != "swap":
            tenor = Tenor(kind, days=count * (7 if unit == "W" else 1))
    return tenor if tenor and 0 < tenor.years <= LONGEST / 12 else None

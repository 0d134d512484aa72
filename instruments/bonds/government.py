"""The terms of the government's bonds."""

import csv
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path

from instruments.settings import from_percent


@dataclass(frozen=True)
class Listing:
    code: str
    kind: str
    """``nominal`` or ``cpi``."""
    isin: str
    coupon: float
    maturity: date
    """The middle date, for a bond of three legs."""
    coupon_dates: tuple[str, str]
    base_cpi: dict[int, float]
    """An inflation-linked bond's base CPI, by the year whose December is 100."""


@dataclass(frozen=True)
class Split:
    """A three-legged bond's division into equal thirds."""

    day: date
    legs: tuple[str, str, str]

    def thirds(self, nominal: int) -> dict[str, int]:
        """Whole rand of each leg. The middle one takes the rounding."""
        third = abs(nominal) // 3 * (1 if nominal >= 0 else -1)
        return dict(zip(self.legs, (third, nominal - 2 * third, third), strict=True))


SPLITS = {"R186": Split(date(2025, 12, 11), ("R010", "R187", "R188"))}


@cache
def listings() -> dict[str, Listing]:
    text = Path(__file__).with_name("government.csv").read_text(encoding="utf-8")
    return {row["code"]: _listing(row) for row in csv.DictReader(text.splitlines())}


def _listing(row: dict[str, str]) -> Listing:
    bases = {key: value for key, value in row.items() if key.startswith("base_cpi") and value}
    return Listing(
        code=row["code"],
        kind=row["kind"],
        isin=row["isin"],
        coupon=from_percent(float(row["coupon"])),
        maturity=date.fromisoformat(row["maturity"]),
        coupon_dates=(row["coupon_date_1"], row["coupon_date_2"]),
        base_cpi={int(key[-4:]): float(value) for key, value in bases.items()},
    )

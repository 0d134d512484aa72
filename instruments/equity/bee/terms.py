"""The terms of a scheme's debt, and of what becomes of its dividends."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from instruments.conventions import Compounding
from instruments.errors import InputError, above_zero
from instruments.settings import Percent

PARTNER = "partner"
_INDICES = ("fixed", "JIBAR", "PRIME", "CPI")


@dataclass(frozen=True, kw_only=True)
class Tranche:
    name: str = "senior"
    debt: float
    """Rand owed at the start."""
    index: Literal["fixed", "JIBAR", "PRIME", "CPI"] = "fixed"
    """Three-month JIBAR is compounded quarterly, and prime monthly."""
    rate: Percent = 0.0
    """The fixed rate, the margin over JIBAR or prime, or the real rate over CPI."""
    compounding: Compounding = "NACA"
    """Of a fixed or real rate."""
    cover: float | None = None
    """The covenant: the least worth of the shares, as a multiple of this and all senior debt."""
    on_breach: Literal["sell", "unwind"] = "sell"
    restore: float | None = None
    """The cover up to which a breach sells shares to repay debt; by default `cover`."""
    kicker: Percent = 0.0
    """The lender's part of what is left at the end."""

    def __post_init__(self) -> None:
        above_zero(debt=self.debt)
        if self.index not in _INDICES:
            raise InputError(f'index is "{self.index}"; use one of {", ".join(_INDICES)}')
        check_rate("rate", self.rate, margin=self.index != "fixed")
        if self.compounding not in set(get_args(Compounding)) - {"discount"}:
            raise InputError(f'compounding is "{self.compounding}"; use one such as NACA')
        if self.on_breach not in ("sell", "unwind"):
            raise InputError(f'on_breach is "{self.on_breach}"; use "sell" or "unwind"')
        check_cover(cover=self.cover, restore=self.restore)
        if self.restore is not None and not self.restore >= (self.cover or math.inf):
            raise InputError(f"restore is {self.restore:g}; it needs a cover that is no higher")
        if self.on_breach == "sell" and (self.restore or self.cover) == 1:
            raise InputError('cover is 1, which no sale can restore; set on_breach = "unwind"')
        _check_part(kicker=self.kicker)


@dataclass(frozen=True, kw_only=True)
class Terms:
    tranche: tuple[Tranche, ...]
    """The most senior first."""
    shares: float = 1
    """Held at the start."""
    trickle: Percent = 0.0
    """The part of each dividend that goes to the partner."""
    trickle_cover: float | None = None
    """The trickle is paid only while the shares cover all the debt this many times."""
    reinvest: bool = False
    """Whether the rest of a dividend buys shares, in place of repaying debt."""
    early_repayment: bool = True
    """Whether the scheme ends once its debt is cleared. If not, the last debt goes below zero."""
    exit_cover: float | None = None
    """At this cover the partner sells shares, repays everything and ends the scheme."""
    tests_a_year: int = 4
    """Of the covenants and of `exit_cover`."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "tranche", tuple(self.tranche))
        if not self.tranche:
            raise InputError("tranche is empty; a scheme needs some debt")
        if len(set(self.parties)) < len(self.parties):
            raise InputError(f"tranche needs a name of its own for each, other than {PARTNER}")
        above_zero(shares=self.shares)
        _check_part(trickle=self.trickle, kicker=sum(one.kicker for one in self.tranche))
        check_cover(trickle_cover=self.trickle_cover, exit_cover=self.exit_cover)
        if self.tests_a_year not in (1, 2, 3, 4, 6, 12):
            raise InputError(f"tests_a_year is {self.tests_a_year}; use 1, 2, 3, 4, 6 or 12")

    @property
    def parties(self) -> list[str]:
        return [*(one.name for one in self.tranche), PARTNER]

    @property
    def is_tested(self) -> bool:
        return self.exit_cover is not None or any(one.cover for one in self.tranche)


def check_rate(name: str, rate: float | None, *, margin: bool = False) -> None:
    if rate is not None and (not abs(rate) < 1 or (not margin and 0 < rate < 0.0025)):
        raise InputError(
            f"{name} is {rate * 100:g}% a year; a file gives it in percent (9.5), and Python as a "
            "fraction (0.095)"
        )


def check_cover(**covers: float | None) -> None:
    for name, cover in covers.items():
        if cover is not None and not 1 <= cover <= 50:
            raise InputError(f"{name} is {cover:g}; it is a multiple of the debt, such as 1.5")


def _check_part(**parts: float) -> None:
    for name, part in parts.items():
        if not 0 <= part <= 1:
            raise InputError(f"{name} is {part:.0%}; it must be from 0% to 100%")

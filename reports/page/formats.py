"""Figures as a reader wants them, the same in any locale. None and NaN are "not defined"."""

import math
from collections.abc import Iterable
from datetime import date

import numpy as np

NOT_DEFINED = "not defined"
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def number(value: float | None, places: int = 2, before: str = "", after: str = "") -> str:
    """-1,234.50. What rounds to zero has no sign."""
    if value is None or not math.isfinite(value):
        return NOT_DEFINED
    digits = f"{abs(value):,.{places}f}"
    sign = "-" if value < 0 and digits.strip("0.") else ""
    return f"{sign}{before}{digits}{after}"


def rand(amount: float | None, places: int = 0) -> str:
    """-R1,234,568."""
    return number(amount, places, "R")


def short_rand(amount: float | None) -> str:
    """R1.23m, for sentences and key figures; in full below a million."""
    if amount is None or not abs(amount) >= 999_999.5:
        return rand(amount, 2 if amount and abs(amount) < 100 else 0)
    size, suffix = (1e9, "bn") if abs(amount) >= 999.95e6 else (1e6, "m")
    return number(amount / size, 1 if abs(amount / size) >= 99.995 else 2, "R", suffix)


def percent(fraction: float | None, places: int = 2) -> str:
    """0.0985 as 9.85%."""
    return number(None if fraction is None else fraction * 100, places, after="%")


def day(when: date | np.datetime64 | str | None) -> str:
    """21 Jun 2024."""
    if when is None:
        return NOT_DEFINED
    year, month, of_month = str(when)[:10].split("-")
    return f"{int(of_month)} {MONTHS[int(month) - 1]} {year}"


def count(how_many: int, one: str, many: str = "") -> str:
    """1 trade, 1,200 trades, no trades."""
    return (
        f"1 {one}"
        if how_many == 1
        else f"{f'{how_many:,}' if how_many else 'no'} {many or one + 's'}"
    )


def listed(items: Iterable[str], most: int = 6) -> str:
    """A, B and C; beyond `most`, the rest are counted."""
    names = list(items)
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def words(key: str) -> str:
    """variation_margin as Variation margin."""
    return key[:1].upper() + key[1:].replace("_", " ")

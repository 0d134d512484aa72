"""Rates in the market's bases, and conversion between them."""

from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Floats
from instruments.errors import InputError, suggestion

Compounding: TypeAlias = Literal[
    "simple", "discount", "NACA", "NACS", "NACQ", "NACM", "NACW", "NACD", "continuous"
]

_PERIODS_A_YEAR = {"NACA": 1, "NACS": 2, "NACQ": 4, "NACM": 12, "NACW": 52, "NACD": 365}


def growth(rate: ArrayLike, years: ArrayLike, compounding: Compounding = "simple") -> Floats:
    """What one rand grows to over `years`."""
    r, t = np.asarray(rate, dtype=np.float64), np.asarray(years, dtype=np.float64)
    if compounding == "simple":
        return 1 + r * t
    if compounding == "discount":
        return 1 / (1 - r * t)
    if compounding == "continuous":
        return np.exp(r * t)
    periods = _periods(compounding)
    return np.exp(periods * t * np.log1p(r / periods))


def implied_rate(
    factor: ArrayLike, years: ArrayLike, compounding: Compounding = "simple"
) -> Floats:
    """The rate at which one rand grows to `factor` over `years`."""
    f, t = np.asarray(factor, dtype=np.float64), np.asarray(years, dtype=np.float64)
    if np.any(t == 0) or np.any(f <= 0):
        raise InputError("a rate needs a term that is not zero, and a growth factor above zero")
    if compounding == "simple":
        return (f - 1) / t
    if compounding == "discount":
        return (1 - 1 / f) / t
    if compounding == "continuous":
        return np.log(f) / t
    periods = _periods(compounding)
    return periods * np.expm1(np.log(f) / (periods * t))


def convert_rate(
    rate: ArrayLike, source: Compounding, target: Compounding, years: ArrayLike | None = None
) -> Floats:
    """The same growth in another basis. Simple and discount rates need their term, `years`."""
    if years is None:
        if {source, target} & {"simple", "discount"}:
            raise InputError("a simple or discount rate depends on its term; give years")
        years = 1.0
    return implied_rate(growth(rate, years, source), years, target)


def _periods(compounding: str) -> int:
    if compounding not in _PERIODS_A_YEAR:
        known = get_args(Compounding)
        hint = suggestion(compounding, known) or f"; use one of {', '.join(known)}"
        raise InputError(f"{compounding} is not a way of compounding{hint}")
    return _PERIODS_A_YEAR[compounding]

"""From quotes to curves, by any of the methods."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import BASIS_POINT, Days, Floats, as_days
from instruments.curves.beassa import beassa
from instruments.curves.bootstrap import bootstrap
from instruments.curves.curve import Curve, Shape
from instruments.curves.interpolation import INTERPOLATIONS
from instruments.curves.pillar import Pillar
from instruments.curves.quotes import quote_pillars
from instruments.curves.splines import INTERPOLATORS
from instruments.curves.svensson import svensson
from instruments.errors import InputError, suggestion

METHODS = (*INTERPOLATIONS, "perfect_fit", "best_decency", "nss")


@dataclass(frozen=True, eq=False)
class Fit:
    """The curves that some quotes gave, and why any day has none."""

    curve: Curve
    """NaN on each day that has a fault."""
    pillars: tuple[Pillar, ...]
    faults: Mapping[int, str]
    """By row: the cause, naming the quote."""

    def checked(self) -> Curve:
        """The curve, if every day has one."""
        if self.faults:
            row = min(self.faults)
            raise InputError(f"no curve can be built on {self.curve.days[row]}: {self.faults[row]}")
        return self.curve

    def maturities(self) -> Floats:
        """(days, quotes): the year in which each quote ends; NaN where there is none."""
        years = np.column_stack([pillar.maturity for pillar in self.pillars])
        return np.where(np.isfinite(years), years, np.nan)

    def misses(self) -> Floats:
        """(days, quotes): the parallel shift of the curve that would price each quote."""
        return np.column_stack([pillar.miss(self.curve) for pillar in self.pillars])


def fit_curve(
    days: object,
    quotes: Mapping[str, ArrayLike] | Sequence[Pillar],
    method: str = "raw",
    *,
    interpolator: str = "minimalist",
    tolerance: float = 2 * BASIS_POINT,
    weights: Mapping[str, float] | None = None,
) -> Fit:
    """Each day's curve, from that day's quotes alone.

    ``quotes`` gives each code's rate or yield, a number or one for each day (NaN if none); or
    it is a list of pillars.

    ``interpolator`` is for the BEASSA curves, ``tolerance`` (the largest miss, as a rate) for
    ``best_decency``, and ``weights`` (by code; 1 if not given) for ``nss``.
    """
    dates, weights = np.atleast_1d(as_days(days)), weights or {}
    pillars = _from_rates(dates, quotes) if isinstance(quotes, Mapping) else quotes
    codes = [pillar.code for pillar in pillars]
    check_method(method, interpolator, tolerance, weights, codes)
    if not pillars or any(len(pillar.years) != len(dates) for pillar in pillars):
        raise InputError("a curve needs at least one pillar, and each must have a row for each day")

    shape: Shape
    if method in INTERPOLATIONS:
        shape, faults = bootstrap(pillars, method)
    elif method == "nss":
        shape, faults = svensson(pillars, [weights.get(code, 1.0) for code in codes])
    else:
        shape, faults = beassa(pillars, tolerance if method == "best_decency" else 0, interpolator)
    bare = np.isinf([pillar.maturity for pillar in pillars]).all(axis=0)
    faults |= dict.fromkeys(np.flatnonzero(bare).tolist(), f"none of {', '.join(codes)} is quoted")
    return Fit(Curve(dates, (shape,)), tuple(pillars), faults)


def check_method(
    method: str,
    interpolator: str,
    tolerance: float,
    weights: Mapping[str, float],
    codes: Sequence[str],
) -> None:
    _check_choice("method", method, METHODS)
    _check_choice("interpolator", interpolator, tuple(INTERPOLATORS))
    for code, weight in weights.items():
        _check_choice("weights", code, codes)
        if not 0 < weight < np.inf:
            raise InputError(f"weights: {code} has {weight}; a weight must be above zero")
    if not 0 <= tolerance <= 0.01:
        raise InputError(
            f"tolerance is {tolerance:.2%}, and must be from 0 to 1%; 2 basis points is 0.02 "
            "in a scenario and 0.0002 in Python"
        )


def _from_rates(days: Days, quotes: Mapping[str, ArrayLike]) -> list[Pillar]:
    pillars = quote_pillars(days, quotes)
    for code, given in quotes.items():
        rates = np.asarray(given, float).reshape(-1)
        for row in np.flatnonzero(np.abs(rates) >= 1)[:1]:
            raise InputError(
                f"{code} is {rates[row]:.0%} on {days[row]}; in Python rates are fractions, "
                f"so write {rates[row] / 100:g}"
            )
    return pillars


def _check_choice(field: str, word: str, known: Sequence[str]) -> None:
    if word not in known:
        raise InputError(
            f"{field}: {word!r} is not one of {', '.join(known)}{suggestion(word, known)}"
        )

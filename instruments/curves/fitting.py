"""From quotes to curves, by any of the methods."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np

from instruments.arrays import BASIS_POINT, Floats, as_days
from instruments.curves.beassa import beassa
from instruments.curves.bootstrap import bootstrap
from instruments.curves.curve import Curve, Shape
from instruments.curves.interpolation import INTERPOLATIONS
from instruments.curves.pillar import Pillar
from instruments.curves.splines import INTERPOLATORS
from instruments.curves.svensson import svensson
from instruments.errors import InputError, suggestion

Method: TypeAlias = Literal[
    "raw", "linear", "monotone_convex", "perfect_fit", "best_decency", "nss"
]
METHODS: tuple[str, ...] = get_args(Method)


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
    pillars: Sequence[Pillar],
    method: str = "raw",
    *,
    interpolator: str = "minimalist",
    tolerance: float = 2 * BASIS_POINT,
    weights: Mapping[str, float] | None = None,
) -> Fit:
    """Each day's curve, from that day's row of the pillars alone.

    ``interpolator`` is for the BEASSA curves, ``tolerance`` (the largest miss, as a rate) for
    ``best_decency``, and ``weights`` (by code; 1 if not given) for ``nss``.
    """
    dates, weights = np.atleast_1d(as_days(days)), weights or {}
    codes = [pillar.code for pillar in pillars]
    _check_choice("a curve method", method, METHODS)
    _check_choice("an interpolator", interpolator, tuple(INTERPOLATORS))
    for code, weight in weights.items():
        _check_choice("one of the curve's quotes", code, codes)
        if not 0 < weight < np.inf:
            raise InputError(f"the weight of {code} is {weight}; it must be above zero")
    if not 0 <= tolerance < np.inf:
        raise InputError(f"the tolerance is {tolerance}; it must be zero or more")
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


def _check_choice(kind: str, word: str, known: Sequence[str]) -> None:
    if word not in known:
        raise InputError(f"{word!r} is not {kind} ({', '.join(known)}){suggestion(word, known)}")

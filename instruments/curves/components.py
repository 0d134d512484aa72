"""Principal components of a curve's moves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import BUSINESS_DAYS_IN_YEAR, Bools, Floats
from instruments.curves.named import NamedCurve
from instruments.errors import InputError
from instruments.marks import Source

_TENORS = np.array([0.25, 0.5, 0.75, 1, 2, 3, 5, 7, 10, 15, 20, 25, 30])
_SLACK = 0.05  # years: a quote's dates may fall a few days short of its tenor


@dataclass(frozen=True, eq=False)
class Components:
    """The independent ways in which a set of rates moved, the largest first."""

    loadings: Floats
    """(factors, rates): each row has length 1. The first adds up to a rise; each of the others
    rises at the last rate."""
    volatilities: Floats
    """(factors,): the standard deviation of each factor over a year, as a rate."""
    explained: Floats
    """(factors,): each factor's share of all the variance."""


def principal_components(
    rates: ArrayLike, factors: int = 3, per_year: float = BUSINESS_DAYS_IN_YEAR
) -> Components:
    """From ``rates`` of shape (days, tenors), such as ``curve.zero(tenors)``, oldest first.

    A move is the change from one row to the next, and is left out if any of it is NaN.
    ``per_year`` is the number of rows in a year.
    """
    levels = np.asarray(rates, float)
    if levels.ndim != 2 or not 1 <= factors <= levels.shape[1]:
        raise InputError(f"{factors} factors need a table with at least as many rates on each day")
    moves = np.diff(levels, axis=0)
    moves = moves[np.isfinite(moves).all(axis=1)]
    if len(moves) <= factors:
        raise InputError(
            f"{factors} factors need more than {factors} moves of the whole curve, "
            f"and the history has {len(moves)}"
        )
    _, sizes, axes = np.linalg.svd(moves - moves.mean(axis=0), full_matrices=False)
    variances = sizes**2 / (len(moves) - 1)
    if variances[0] < 1e-28:
        raise InputError("the curve's moves never vary, so they have no principal components")
    direction = np.r_[axes[0].sum(), axes[1:factors, -1]]
    return Components(
        axes[:factors] * np.where(direction < 0, -1.0, 1.0)[:, None],
        np.sqrt(variances[:factors] * per_year),
        variances[:factors] / variances.sum(),
    )


def spanned(named: NamedCurve, years: Floats | None = None) -> tuple[Floats, Bools]:
    """Terms, by default those that the quotes usually span, and the days that reach them all."""
    built, reach = named.source != Source.MISSING, named.longest + _SLACK
    if not built.any():
        raise InputError(named.why(0))
    if years is None:
        shortest = np.median(np.nanmin(named.fit.maturities()[built], axis=1)) - _SLACK
        years = _TENORS[(shortest <= _TENORS) & (np.median(reach[built]) >= _TENORS)]
    return years, built & (reach >= years.max(initial=0))

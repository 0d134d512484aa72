"""Models whose volatilities are a table: a row for each term, a column for each factor."""

from dataclasses import dataclass

import numpy as np

from instruments.arrays import Floats
from instruments.errors import InputError
from instruments.models.model import Model

_NODES, _MASSES = np.polynomial.legendre.leggauss(16)


@dataclass(frozen=True, eq=False)
class TabulatedModel(Model):
    tenors: Floats
    """(m,): years, rising."""
    volatilities: Floats
    """(m, k): linear between the tenors, and flat outside them."""

    def __post_init__(self) -> None:
        tenors = np.atleast_1d(np.asarray(self.tenors, float))
        table = np.atleast_1d(np.asarray(self.volatilities, float))
        if len(table) != len(tenors) or not (tenors[0] >= 0 and (np.diff(tenors) > 0).all()):
            raise InputError(f"{self.name}: give rising tenors, and a row of volatilities for each")
        if not np.isfinite(table).all() or not table.any():
            raise InputError(f"{self.name}: the volatilities must be numbers, and not all zero")
        object.__setattr__(self, "tenors", tenors)
        object.__setattr__(self, "volatilities", table.reshape(len(tenors), -1))

    def volatility(self, term: Floats) -> Floats:
        """(..., k)"""
        return np.stack([np.interp(term, self.tenors, each) for each in self.volatilities.T], -1)


def life_of_option(expiry: Floats) -> tuple[Floats, Floats]:
    """Times and weights, each (n, q), that integrate from now to each expiry."""
    half = expiry[:, None] / 2
    return half * (_NODES + 1), half * _MASSES


def finer(times: Floats, longest: float, also: Floats | None = None) -> Floats:
    """0, ``times`` and ``also``, with any gap above ``longest`` split evenly."""
    marks = np.unique(np.concatenate([[0.0], times, [] if also is None else also]))
    parts = np.ceil(np.diff(marks) / longest - 1e-9).clip(1).astype(int)
    pieces = zip(marks[:-1], marks[1:], parts, strict=True)
    return np.concatenate(
        [*(np.linspace(a, b, n, endpoint=False) for a, b, n in pieces), marks[-1:]]
    )

"""The underlying model of Gombani, Jaschke and Runggaldier, and its fit to principal components.

    dx = A x dt + B dW,    f(t, T) = C exp(A (T - t)) x(t) + a known function

so the forward rate's volatilities are C exp(A term) B.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from instruments.arrays import Floats
from instruments.errors import InputError
from instruments.models.calibration import (
    SCALE,
    Calibration,
    Evidence,
    Range,
    fit_premiums,
    search,
    tenor_labels,
)
from instruments.models.exponential import expm
from instruments.models.moves import zero_rate_moves
from instruments.models.state_space import StateSpaceModel

_LONGEST = 100.0
"""Years."""
_TAYLOR_TERMS = 14
_PACE = 1e-3
"""The slight cost of a fast root, which settles one that the tenors cannot see."""
_SHAPE = {
    "decay": Range(-0.3, 0.02, 20.0, percent=False),
    "damping": Range(-0.6, 0.8, 40.0, percent=False),
    "stiffness": Range(-1.0, 0.1, 40.0, percent=False),
}
"""A's eigenvalues are the roots of (s + decay)(s^2 + damping s + stiffness), which may be real,
repeated or complex. Any other choice of A and C only renames the factors."""


@dataclass(frozen=True, eq=False)
class ThreeFactor(StateSpaceModel):
    """Three factors when calibrated; given by hand, the matrices may be of any size k."""

    drift: Floats
    """A, (k, k)."""
    diffusion: Floats
    """B, (k, k)."""
    weights: Floats
    """C, (k,): each factor's part in the short rate."""

    name: ClassVar[str] = "three_factor"
    ranges: ClassVar[Mapping[str, Range]] = {"scale": SCALE}

    def __post_init__(self) -> None:
        for name, value in self.parameters().items():
            object.__setattr__(self, name, np.asarray(value, float))
        size = (self.weights.size,)
        if (self.drift.shape, self.diffusion.shape, self.weights.shape) != (
            size * 2,
            size * 2,
            size,
        ):
            raise InputError(f"{self.name}: drift and diffusion must be square, as wide as weights")
        if not all(np.isfinite(value).all() for value in self.parameters().values()):
            raise InputError(f"{self.name}: every parameter must be a finite number")

    def scaled(self, scale: float) -> Self:
        """With every volatility multiplied by ``scale``."""
        if not scale > 0:
            raise InputError(f"{self.name}: scale must be above 0")
        return replace(self, diffusion=self.diffusion * scale)

    def zero_volatilities(self, tenors: Floats) -> Floats:
        """(m, k): of the zero rate at each tenor, from each Brownian motion."""
        return self.exposure(np.zeros(()), tenors) @ self.diffusion / tenors[:, None]

    def exposure(self, time: Floats, maturity: Floats) -> Floats:
        term = np.maximum(maturity - time, 0.0)
        if (term > _LONGEST).any():
            raise InputError(f"{self.name} reaches {_LONGEST:g} years, not {term.max():g}")
        spacing, series = self._series
        node = np.rint(term / spacing).astype(int)
        rest, total = (term - node * spacing)[..., None], series[-1][node]
        for coefficients in series[-2::-1]:
            total = total * rest + coefficients[node]
        return np.asarray(total)

    def transition(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        lengths, which = np.unique(np.round(end - start, 13), return_inverse=True)
        generator = _with_account(self.drift, self.weights)
        size, unit = len(generator), np.eye(len(generator))
        # The covariance obeys a linear equation too: V' = G V + V G' + B B', here in one vector.
        flat = np.zeros((size**2 + 1, size**2 + 1))
        flat[:-1, :-1] = np.kron(generator, unit) + np.kron(unit, generator)
        flat[:-1, -1] = np.pad(self.diffusion @ self.diffusion.T, (0, 1)).ravel()
        noise = expm(lengths[:, None, None] * flat)[:, :-1, -1].reshape(-1, size, size)
        return expm(lengths[:, None, None] * generator)[which], noise[which]

    @cached_property
    def _series(self) -> tuple[float, Floats]:
        """The exposure's Taylor series about evenly spaced terms, (order, node, k).

        A run wants it at some 100,000 terms, which is too many for a matrix exponential each.
        """
        generator = _with_account(self.drift, self.weights)
        spacing = 1 / max(1.0, float(np.abs(np.linalg.eigvals(self.drift)).max()))
        rows, leap = np.eye(len(generator))[-1:], expm(generator * spacing)
        while len(rows) * spacing <= _LONGEST + spacing:
            rows, leap = np.vstack([rows, rows @ leap]), leap @ leap
        series = [rows]
        for order in range(1, _TAYLOR_TERMS):
            series.append(series[-1] @ generator / order)
        return spacing, np.array(series)[..., :-1]

    @classmethod
    def _to_history(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        tenors, moves = np.array(evidence.tenors), zero_rate_moves(evidence)
        if len(tenors) < 4:
            raise InputError(f"{cls.name} needs curves that span at least 4 tenors")
        target, weights = moves.components(3), np.array([1.0, 0.0, 0.0])

        def best_for(shape: dict[str, float]) -> tuple[Floats, Floats, Floats]:
            """Given A, the volatilities are linear in B.

            Left alone, the fit chases noise at the last tenor with factors that explode beyond
            it. So a root that grows by 1% a year costs as much as missing the target by 1%.
            """
            drift = _drift(**shape)
            growth = expm(tenors[:, None, None] * _with_account(drift, weights))
            basis = growth[:, -1, :-1] / tenors[:, None]
            diffusion = np.linalg.lstsq(basis, target)[0]
            roots = np.linalg.eigvals(drift)
            wild = [np.linalg.norm(np.maximum(roots.real, 0)), _PACE * np.linalg.norm(roots)]
            misses = (basis @ diffusion - target).ravel() / np.linalg.norm(target)
            return drift, diffusion, np.append(misses, wild)

        tries = [
            search(_SHAPE, {}, lambda shape: best_for(shape)[2], start)
            for start in ({}, {"decay": 2.0, "damping": 0.2, "stiffness": 0.01})
        ]
        shape, faults = min(tries, key=lambda t: (bool(t[1]), np.square(best_for(t[0])[2]).sum()))
        if faults:  # the search's own advice names parameters that a user cannot fix
            faults = ("no stable A fits the components; use a longer history, or hjm",)
        model = cls(*best_for(shape)[:2], weights).scaled(fixed.get("scale", 1.0))
        return Calibration(
            model,
            "least squares on three principal components of zero rates",
            len(moves),
            "zero-rate volatility",
            "rate",
            tenor_labels(tenors),
            moves.volatilities(),
            np.linalg.norm(model.zero_volatilities(tenors), axis=1),
            faults,
        )

    @classmethod
    def _to_options(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        """History gives the shape, and the options the level."""
        return fit_premiums(cls.calibrate(evidence).model.scaled, cls.ranges, fixed, evidence)


def _drift(decay: float, damping: float, stiffness: float) -> Floats:
    return np.array([[-decay, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, -stiffness, -damping]])


def _with_account(drift: Floats, weights: Floats) -> Floats:
    """The drift of the state, whose last element gathers the short rate."""
    return np.pad(np.vstack([drift, weights]), ((0, 0), (0, 1)))

"""The perturbed model of Gombani, Jaschke and Runggaldier.

To the underlying model it adds a Brownian motion of volatility b for each liquid bond. That moves
the forward rates between the bond's maturity and the one before, and so gives the model room for
each liquid bond's own price. Forward rates beyond the last bond are not perturbed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Self

import numpy as np

from instruments.arrays import Floats
from instruments.errors import InputError
from instruments.models.calibration import Calibration, Evidence, Range, bound_faults, fit_premiums
from instruments.models.moves import zero_rate_moves
from instruments.models.state_space import StateSpaceModel
from instruments.models.three_factor import ThreeFactor


@dataclass(frozen=True, eq=False)
class Filtered(StateSpaceModel):
    underlying: ThreeFactor
    maturities: Floats
    """Of the liquid bonds: years from today, rising."""
    b: float
    """The absolute volatility of each perturbation."""

    name: ClassVar[str] = "filtered"
    ranges: ClassVar[Mapping[str, Range]] = {"b": Range(1e-5, 0.005, 0.5)}

    def __post_init__(self) -> None:
        self._require("b", above=0)
        maturities = np.atleast_1d(np.asarray(self.maturities, float))
        if not (maturities.size and (np.diff(maturities, prepend=0.0) > 0).all()):
            raise InputError(
                f"{self.name} needs at least one liquid bond, and no two with the same maturity"
            )
        object.__setattr__(self, "maturities", maturities)

    def parameters(self) -> dict[str, float | Floats]:
        return {"b": self.b, "maturities": self.maturities, **self.underlying.parameters()}

    def exposure(self, time: Floats, maturity: Floats) -> Floats:
        begins, ends = self._overlaps(time, maturity)
        return np.concatenate([self.underlying.exposure(time, maturity), ends - begins], axis=-1)

    def transition(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        factors, count = len(self.underlying.weights), len(self.maturities)
        size, own = factors + count + 1, factors + np.arange(count)
        propagator, noise = np.zeros((2, len(start), size, size))
        shared = np.append(np.arange(factors), size - 1)
        block = (slice(None), shared[:, None], shared)
        propagator[block], noise[block] = self.underlying.transition(start, end)
        # A perturbation is in the short rate only while the clock is inside its own stretch.
        begins, ends = self._overlaps(start, end)
        wait, inside = begins - start[:, None], ends - begins
        propagator[:, own, own], propagator[:, -1, own] = 1.0, inside
        noise[:, own, own] = self.b**2 * (end - start)[:, None]
        noise[:, -1, own] = noise[:, own, -1] = self.b**2 * inside * (wait + inside / 2)
        noise[:, -1, -1] += self.b**2 * (inside**2 * (wait + inside / 3)).sum(axis=1)
        return propagator, noise

    def _overlaps(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """(..., N) twice: where each bond's stretch begins and ends, within start to end."""
        edges = np.clip(np.append(0.0, self.maturities), start[..., None], end[..., None])
        return edges[..., :-1], edges[..., 1:]

    @classmethod
    def _to_history(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        """With no option to fit, b is the volatility of forward rates that three factors miss."""
        fit = ThreeFactor.calibrate(evidence)
        b, faults = fixed.get("b"), fit.faults
        if b is None:
            tenors, moves = np.array(evidence.tenors), zero_rate_moves(evidence).yearly()
            basis = fit.model.zero_volatilities(tenors)
            missed = moves - moves @ np.linalg.pinv(basis).T @ basis.T
            forwards = np.diff(missed * tenors, prepend=0.0) / np.diff(tenors, prepend=0.0)
            b = max(float(forwards.std()), cls.ranges["b"].low)
            faults = bound_faults(cls.ranges, {"b": b})
        model = cls(fit.model, np.array(evidence.maturities), b)
        method = fit.method + ("" if fixed else "; b from what they leave")
        return replace(fit, model=model, method=method, faults=faults)  # type: ignore[arg-type, return-value]

    @classmethod
    def _to_options(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        underlying = ThreeFactor.calibrate(evidence).model
        build = partial(cls, underlying, np.array(evidence.maturities))
        fit = fit_premiums(build, cls.ranges, fixed, evidence)
        if fit.faults and (fit.fitted > fit.observed).all():
            cause = "b only adds volatility, and history alone prices the option above its quote"
            return replace(fit, faults=(*fit.faults, cause))
        return fit

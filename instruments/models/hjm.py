"""Gaussian Heath-Jarrow-Morton, with volatilities straight from principal components."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from instruments.arrays import Floats
from instruments.curves import Curve
from instruments.errors import InputError
from instruments.models.calibration import (
    SCALE,
    Calibration,
    Evidence,
    Range,
    fit_premiums,
    tenor_labels,
)
from instruments.models.gaussian import gaussian_option
from instruments.models.model import Random
from instruments.models.moves import zero_rate_moves
from instruments.models.payoffs import FlowOption
from instruments.models.tabulated import TabulatedModel, finer, life_of_option

_LONGEST_STEP = 1 / 12
_TIMES_AT_ONCE = 16


@dataclass(frozen=True, eq=False)
class GaussianHJM(TabulatedModel):
    """The table holds the absolute volatilities of zero rates."""

    name: ClassVar[str] = "hjm"
    ranges: ClassVar[Mapping[str, Range]] = {"scale": SCALE}

    def scaled(self, scale: float) -> Self:
        """With every volatility multiplied by ``scale``."""
        if not scale > 0:
            raise InputError(f"{self.name}: scale must be above 0")
        return replace(self, volatilities=self.volatilities * scale)

    def _bond_volatility(self, term: Floats) -> Floats:
        return self.volatility(term) * term[..., None]

    def _european(self, option: FlowOption, curve: Curve) -> Floats:
        values, (moments, weights) = option.present_values(curve), life_of_option(option.expiry)
        flows = self._bond_volatility(option.times[..., None] - moments[:, None])
        expiry = self._bond_volatility(option.expiry[:, None] - moments)
        loadings = (flows - expiry[:, None]) * np.sqrt(weights)[:, None, :, None]
        return gaussian_option(values, loadings.reshape(*option.times.shape, -1))

    def _surprises(
        self, curve: Curve, times: Floats, tenors: Floats, paths: int, random: Random
    ) -> tuple[Floats, Floats]:
        """No few factors hold the curve, so each price is a weighted sum of all shocks so far.

        Every deflated bond loses exactly half its own variance, so the steps leave no drift.
        """
        grid = finer(times, _LONGEST_STEP)
        middles, roots = (grid[1:] + grid[:-1]) / 2, np.sqrt(np.diff(grid))
        factors, terms = self.volatilities.shape[1], np.append(0.0, tenors)
        shocks = random.standard_normal((paths, len(middles) * factors))
        deflator, discount = (
            np.empty((paths, len(times))),
            np.empty((paths, len(times), len(tenors))),
        )
        for first in range(0, len(times), _TIMES_AT_ONCE):
            batch = slice(first, first + _TIMES_AT_ONCE)
            now = times[batch, None, None]
            past = middles < now.max()
            weights = self._bond_volatility(now + terms[:, None] - middles[past])
            weights *= (roots[past] * (middles[past] < now))[..., None]
            weights = weights.reshape(len(now) * len(terms), -1)
            logs = shocks[:, : weights.shape[1]] @ -weights.T - (weights**2).sum(axis=1) / 2
            logs = logs.reshape(paths, len(now), len(terms))
            deflator[:, batch], discount[:, batch] = logs[..., 0], logs[..., 1:] - logs[..., :1]
        return deflator, discount

    @classmethod
    def _to_history(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        moves = zero_rate_moves(evidence)
        model = cls(np.array(evidence.tenors), moves.components(evidence.factors))
        model = model.scaled(fixed.get("scale", 1.0))
        return Calibration(
            model,
            f"{model.volatilities.shape[1]} principal components of zero rates",
            len(moves),
            "zero-rate volatility",
            "rate",
            tenor_labels(model.tenors),
            moves.volatilities(),
            np.linalg.norm(model.volatilities, axis=1),
        )

    @classmethod
    def _to_options(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        """History gives the shape, and the options the level."""
        return fit_premiums(cls.calibrate(evidence).model.scaled, cls.ranges, fixed, evidence)

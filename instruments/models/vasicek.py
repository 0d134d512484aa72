"""Vasicek: dr = reversion (mean - r) dt + sigma dW."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from instruments.arrays import Floats
from instruments.curves import Curve
from instruments.models.calibration import Calibration, Evidence, Range
from instruments.models.gaussian import decayed
from instruments.models.hull_white import SIGMA, HullWhite
from instruments.models.likelihood import fit_normal_rates
from instruments.models.model import Random
from instruments.models.moves import short_rate_moves
from instruments.models.payoffs import AmericanOption, FlowOption
from instruments.models.short_rate import ShortRateModel


@dataclass(frozen=True, eq=False, kw_only=True)
class Vasicek(ShortRateModel):
    """On any given curve, its options and paths are those of Hull-White, which extends it."""

    reversion: float
    """A year."""
    mean: float
    sigma: float
    """The short rate's absolute volatility."""

    name: ClassVar[str] = "vasicek"
    ranges: ClassVar[Mapping[str, Range]] = {
        "rate": Range(-0.2, 0.07, 1.0),
        "reversion": Range(1e-3, 0.2, 50.0, percent=False),
        "mean": Range(-0.2, 0.08, 1.0),
        "sigma": SIGMA,
    }

    def __post_init__(self) -> None:
        self._require("rate")
        self._require("reversion", above=0)
        self._require("mean")
        self._require("sigma", above=0)

    def growth(self, rate: Floats, years: Floats) -> Floats:
        duration, pulled = decayed(self.reversion, years), self.reversion * years
        # The variance of the gathered rate. Its closed form cancels to noise at a weak reversion.
        closed = (years - 2 * duration + decayed(2 * self.reversion, years)) / self.reversion**2
        series = years**3 * (1 / 3 - pulled / 4 + 7 * pulled**2 / 60 - pulled**3 / 24)
        variance = self.sigma**2 * np.where(pulled < 3e-3, series, closed)
        return np.asarray(self.mean * years + (rate - self.mean) * duration - variance / 2)

    def _extended(self) -> HullWhite:
        return HullWhite(reversion=self.reversion, sigma=self.sigma)

    def _european(self, option: FlowOption, curve: Curve) -> Floats:
        return self._extended().price(option, curve)

    def _american(self, option: AmericanOption, curve: Curve) -> Floats:
        return self._extended().price(option, curve)

    def _surprises(
        self, curve: Curve, times: Floats, tenors: Floats, paths: int, random: Random
    ) -> tuple[Floats, Floats]:
        return self._extended()._surprises(curve, times, tenors, paths, random)

    @classmethod
    def _to_history(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        moves = short_rate_moves(evidence)
        values, fit = fit_normal_rates(moves, cls.ranges, fixed)
        return fit.of(cls(rate=fixed.get("rate", float(moves.after[-1])), **values))

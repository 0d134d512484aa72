"""Cox-Ingersoll-Ross: dr = reversion (mean - r) dt + sigma sqrt(r) dW."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from instruments.arrays import Floats
from instruments.curves import Curve
from instruments.models.calibration import Calibration, Evidence, Range
from instruments.models.gaussian import break_even, decayed
from instruments.models.likelihood import LikelihoodFit, fit_normal_rates, maximise
from instruments.models.model import Random
from instruments.models.moves import short_rate_moves
from instruments.models.payoffs import FlowOption
from instruments.models.short_rate import RATE, SteppedModel

_HIGHEST_RATE = 10.0


@dataclass(frozen=True, eq=False, kw_only=True)
class CoxIngersollRoss(SteppedModel):
    """Where sigma squared exceeds 2 * reversion * mean the rate can touch zero; all still holds."""

    reversion: float
    """A year."""
    mean: float
    sigma: float
    """Times the root of the rate, it is the absolute volatility."""

    name: ClassVar[str] = "cir"
    ranges: ClassVar[Mapping[str, Range]] = {
        "rate": RATE,
        "reversion": Range(1e-3, 0.2, 50.0, percent=False),
        "mean": RATE,
        "sigma": Range(1e-3, 0.05, 2.0),
    }

    def __post_init__(self) -> None:
        for name in self.ranges:
            self._require(name, above=0)

    def growth(self, rate: Floats, years: Floats) -> Floats:
        level, duration = self._affine(years)
        return level + duration * rate

    @property
    def _freedom(self) -> float:
        return 4 * self.reversion * self.mean / self.sigma**2

    @property
    def _speed(self) -> float:
        return float(np.sqrt(self.reversion**2 + 2 * self.sigma**2))

    def _affine(self, years: Floats) -> tuple[Floats, Floats]:
        excess, span = self.sigma**2 / (self._speed + self.reversion), decayed(self._speed, years)
        level = self._freedom / 2 * (excess * years + np.log1p(-excess * span))
        return level, span / (1 - excess * span)

    def _law(self, rates: Floats, years: Floats) -> tuple[Floats, Floats]:
        """The later rate is this scale times a chi-squared variable with this non-centrality."""
        scale = self.sigma**2 * decayed(self.reversion, years) / 4
        return scale, rates * np.exp(-self.reversion * years) / scale

    def _advance(self, rates: Floats, years: float, random: Random) -> Floats:
        scale, centre = self._law(rates, np.asarray(years))
        return np.asarray(scale * random.noncentral_chisquare(self._freedom, centre))

    def _european(self, option: FlowOption, curve: Curve) -> Floats:
        """Jamshidian's decomposition, with each flow's chance of exercise in its own measure."""
        from scipy.stats import ncx2

        rate, values = self._short_rates(curve)[:, None], option.present_values(curve)
        alive = option.expiry > 0
        expiry = np.where(alive, option.expiry, 1.0)[:, None]
        level, duration = self._affine(option.times - option.expiry[:, None])
        weights = values * np.exp(self.growth(rate, option.times) - level)
        strike_rate, side = break_even(weights, duration, 0.0, _HIGHEST_RATE)
        pace = 2 / (self.sigma**2 * decayed(-self._speed, expiry))
        total = pace + (self.reversion + self._speed) / self.sigma**2 + duration
        centre = 2 * pace * rate * 2 / (self.sigma**2 * decayed(self._speed, expiry)) / total
        below = ncx2.cdf(2 * strike_rate[:, None] * total, self._freedom, centre)
        chances = np.where(side[:, None] > 0, below, 1 - below)
        return np.asarray((values * np.where(alive[:, None], chances, 1.0)).sum(axis=1))

    @classmethod
    def _to_history(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        from scipy.stats import ncx2, norm

        moves = cls._positive(short_rate_moves(evidence))
        fixed = {"rate": float(moves.after[-1]), **fixed}

        def law(values: Mapping[str, float]) -> dict[str, Floats | float]:
            model = cls(**values)
            scale, centre = model._law(moves.before, moves.years)
            return {"df": model._freedom, "nc": centre, "scale": scale}

        def log_likelihood(values: Mapping[str, float]) -> float:
            return float(np.maximum(ncx2.logpdf(moves.after, **law(values)), -1e4).sum())

        starts = fit_normal_rates(moves, cls.ranges, {})[0]
        starts["sigma"] /= float(np.sqrt(moves.before.mean()))
        values, faults = maximise(log_likelihood, cls.ranges, fixed, starts)
        scores = norm.ppf(np.clip(ncx2.cdf(moves.after, **law(values)), 1e-15, 1 - 1e-15))
        return LikelihoodFit(scores, faults).of(cls(**values))

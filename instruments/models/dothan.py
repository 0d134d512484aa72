"""Dothan: dr = drift r dt + sigma r dW.

Its formula for a bond is a double integral of a fast-oscillating function, and it has none for
options. Both are found here on a grid of the log of the rate, where each step is one convolution
with a normal density between two half-steps of discounting.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, Self

import numpy as np

from instruments.arrays import Floats
from instruments.curves import Curve
from instruments.errors import InputError
from instruments.models.calibration import (
    Calibration,
    Evidence,
    Range,
    bound_faults,
)
from instruments.models.likelihood import LikelihoodFit
from instruments.models.model import Random
from instruments.models.moves import short_rate_moves
from instruments.models.payoffs import FlowOption
from instruments.models.short_rate import RATE, SteppedModel

_LOG_RATES = (-12.0, 3.0)
"""Below the first a bond is all but par, and above the second all but worthless."""
_STEP = 1 / 24
_LONGEST = 64.0
"""Years."""
_OPTION_STEPS = 16
_OPTION_NODES = np.linspace(-6.0, 6.0, 481)
_PAYOFF_NODES = 6 * np.cos(np.pi * (np.arange(24) + 0.5) / 24)


@dataclass(frozen=True, eq=False, kw_only=True)
class Dothan(SteppedModel):
    drift: float
    """The rate's expected growth a year, in proportion."""
    sigma: float
    """The rate's volatility, in proportion."""

    name: ClassVar[str] = "dothan"
    ranges: ClassVar[Mapping[str, Range]] = {
        "rate": RATE,
        "drift": Range(-1.0, 0.0, 1.0),
        "sigma": Range(0.01, 0.15, 2.0),
    }

    def __post_init__(self) -> None:
        self._require("rate", above=0)
        self._require("drift")
        self._require("sigma", above=0.005)  # any less would need a grid too fine to hold

    @property
    def _trend(self) -> float:
        return self.drift - self.sigma**2 / 2

    def growth(self, rate: Floats, years: Floats) -> Floats:
        if (years > _LONGEST).any():
            raise InputError(f"{self.name} reaches {_LONGEST:g} years, not {years.max():g}")
        horizon = _LONGEST if (years > _LONGEST / 2).any() else _LONGEST / 2
        table = _zero_over_short(self._trend, self.sigma, horizon)
        years, logs = np.broadcast_arrays(years, np.clip(np.log(rate), *_LOG_RATES))
        return np.asarray(years * rate * np.exp(table(years, logs, grid=False)))

    def _advance(self, rates: Floats, years: float, random: Random) -> Floats:
        shocks = random.standard_normal(len(rates))
        return np.asarray(rates * np.exp(self._trend * years + self.sigma * years**0.5 * shocks))

    def _european(self, option: FlowOption, curve: Curve) -> Floats:
        values, expiry = option.present_values(curve), option.expiry[:, None]
        start, z = self._short_rates(curve)[:, None], _OPTION_NODES

        def rates(share: float, z: Floats) -> Floats:
            return start * np.exp(self._trend * expiry * share + self.sigma * np.sqrt(expiry) * z)

        # Today's price of each level of the Brownian motion at expiry, scaled to a variance of 1.
        spread = np.exp(-0.5 * _OPTION_STEPS * (z - z[:, None]) ** 2)
        prices = spread[len(z) // 2]
        for step in range(1, _OPTION_STEPS):
            discount = np.exp(-rates(step / _OPTION_STEPS, z) * expiry / _OPTION_STEPS)
            prices = (prices * discount) @ spread
        prices *= np.exp(-rates(1.0, z) * expiry / _OPTION_STEPS / 2)
        prices /= prices.sum(axis=1, keepdims=True)

        vander = np.polynomial.chebyshev.chebvander
        degree = len(_PAYOFF_NODES) - 1
        refine = vander(z / 6, degree) @ np.linalg.inv(vander(_PAYOFF_NODES / 6, degree))
        terms = (option.times - expiry)[:, None, :]
        bonds = np.exp(-refine @ self.growth(rates(1.0, _PAYOFF_NODES)[..., None], terms))
        payoff = np.einsum("nzm,nm->nz", bonds, values / np.einsum("nz,nzm->nm", prices, bonds))
        # Each node stands for its cell, so the kink at the strike is averaged over the cell too.
        half = np.maximum(np.abs(np.gradient(payoff, axis=1)) / 2, 1e-100)
        near = np.clip(payoff + half, 0, 2 * half) ** 2 / (4 * half)
        return np.asarray((prices * np.where(payoff > half, payoff, near)).sum(axis=1))

    @classmethod
    def _to_history(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        moves = cls._positive(short_rate_moves(evidence))
        logs, years = np.log(moves.after / moves.before), moves.years
        trend = float(logs.sum() / years.sum())
        if "drift" in fixed:  # the variance then solves a quadratic, for it is in the trend too
            square = np.mean((logs - fixed["drift"] * years) ** 2 / years)
            variance = 2 * square / (1 + np.sqrt(1 + years.mean() * square))
        else:
            variance = np.mean((logs - trend * years) ** 2 / years)
        sigma = fixed.get("sigma", max(float(np.sqrt(variance)), cls.ranges["sigma"].low))
        values = {"rate": float(moves.after[-1]), "drift": trend + sigma**2 / 2, "sigma": sigma}
        model = cls(**{**values, **fixed})
        free = {name: cls.ranges[name] for name in ("drift", "sigma") if name not in fixed}
        scores = (logs - model._trend * years) / (sigma * np.sqrt(years))
        return LikelihoodFit(scores, bound_faults(free, values)).of(model)


@lru_cache(maxsize=8)
def _zero_over_short(trend: float, sigma: float, horizon: float) -> Any:
    """A spline of log(zero rate / short rate), over the term and the log of the short rate."""
    from scipy.interpolate import RectBivariateSpline

    def solve(step: float) -> Floats:
        deviation = sigma * np.sqrt(step)
        reach = int(np.ceil((7 * deviation + abs(trend) * step) / spacing))
        density = np.exp(
            -0.5 * ((spacing * np.arange(-reach, reach + 1) - trend * step) / deviation) ** 2
        )
        density /= density.sum()
        below = np.exp(spacing * np.arange(-reach, 0))
        half, padded = np.exp(-np.exp(logs) * step / 2), np.empty(len(logs) + 2 * reach)
        prices, rows = np.ones(len(logs)), [np.zeros(len(logs[::every]))]
        for count in range(1, round(horizon / step) + 1):
            padded[reach:-reach] = prices * half
            # Below the grid, a bond's discount to par is in proportion to the rate.
            padded[:reach], padded[-reach:] = 1 - (1 - padded[reach]) * below, padded[-reach - 1]
            prices = np.correlate(padded, density) * half
            if (term := round(count * step, 9)) in wanted:
                zeros = -np.log(np.clip(prices[::every], 1e-300, 1 - 1e-16)) / term
                rows.append(np.log(zeros) - logs[::every])
        return np.array(rows)

    terms = np.unique(np.r_[0:2:0.25, 2:8:0.5, 8 : horizon + 1]).tolist()
    wanted = set(terms)
    spacing = min(0.04, sigma * np.sqrt(_STEP / 2))
    logs, every = np.arange(_LOG_RATES[0], _LOG_RATES[1], spacing), int(0.08 / spacing)
    # The error falls with the square of the step, so two steps' answers cancel most of it.
    table = (4 * solve(_STEP / 2) - solve(_STEP)) / 3
    return RectBivariateSpline(terms, logs[::every], table, kx=5, ky=5)

"""GARCH(1,1) with a mean of zero: next variance = omega + alpha x return² + beta x variance."""

import math
import warnings
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from instruments.arrays import BUSINESS_DAYS_IN_YEAR, Floats
from instruments.errors import InputError

LEAST_RETURNS = 250
_STARTING_RETURNS = 25
_NO_REVERSION = 1 - 1e-6


@dataclass(frozen=True)
class Garch:
    omega: float
    """In daily variance."""
    alpha: float
    beta: float

    @staticmethod
    def fit(returns: Floats) -> "Garch | None":
        """By maximum likelihood, with normal shocks. None if the search does not converge."""
        try:
            from arch import arch_model
        except ImportError:
            raise InputError(
                'GARCH needs the arch package: in a clone of zarsim, pip install ".[garch]"'
            ) from None
        scale = math.sqrt(np.mean(returns**2))
        if scale == 0:
            return None
        with warnings.catch_warnings():  # arch changes the filters as it fits
            model = arch_model(returns / scale, mean="Zero", rescale=False)
            found = model.fit(disp="off", show_warning=False)
        if found.convergence_flag:
            return None
        omega, alpha, beta = map(float, found.params)
        return Garch(omega * scale**2, alpha, beta)

    @property
    def persistence(self) -> float:
        return self.alpha + self.beta

    @property
    def long_run(self) -> float:
        """The yearly volatility to which it reverts; NaN if it does not."""
        if self.persistence >= _NO_REVERSION:
            return math.nan
        return math.sqrt(BUSINESS_DAYS_IN_YEAR * self.omega / (1 - self.persistence))

    def variance(self, returns: Floats) -> Floats:
        """After each return, the next day's variance, made yearly."""
        squares = returns**2
        steps = accumulate(
            (self.omega + self.alpha * squares).tolist(),
            lambda variance, news: news + self.beta * variance,
            initial=float(squares[:_STARTING_RETURNS].mean()),
        )
        return np.asarray(np.array(list(steps)[1:]) * BUSINESS_DAYS_IN_YEAR)


def refitted(returns: Floats, every: int) -> Floats:
    """(returns, 3): yearly variance and omega, and persistence, from the latest fit by then.

    A fit that does not converge leaves the one before it in place.
    """
    rows, model = np.full((len(returns), 3), np.nan), None
    for seen in range(LEAST_RETURNS, len(returns) + 1, every):
        model = Garch.fit(returns[:seen]) or model
        if model is not None:
            served = slice(seen - 1, seen - 1 + every)
            rows[served, 0] = model.variance(returns[: served.stop])[served]
            rows[served, 1:] = model.omega * BUSINESS_DAYS_IN_YEAR, model.persistence
    return rows


def mean_variance(outlook: Floats, years: Floats | float) -> Floats:
    """The variance expected over a term, from rows as `refitted` gives them."""
    variance, omega, persistence = outlook.T
    days = np.maximum(np.asarray(years) * BUSINESS_DAYS_IN_YEAR, 1)
    reverts = persistence < _NO_REVERSION
    pull = np.where(reverts, 1 - persistence, 1.0)
    kept = (1 - (1 - pull) ** days) / (pull * days)
    reverting = omega / pull + (variance - omega / pull) * kept
    return np.asarray(np.where(reverts, reverting, variance + omega * (days - 1) / 2))

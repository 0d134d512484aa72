"""Yearly variance from daily log returns (West 9.4). Entry i uses the returns up to i."""

from dataclasses import dataclass
from itertools import accumulate
from typing import Literal, TypeAlias, get_args

import numpy as np

from instruments.arrays import BUSINESS_DAYS_IN_YEAR, Floats
from instruments.errors import InputError
from instruments.volatility import garch

Method: TypeAlias = Literal["ewma", "window", "unweighted", "garch"]

STARTING_RETURNS = 25


@dataclass(frozen=True, kw_only=True)
class Estimator:
    method: Method = "ewma"
    decay: float = 0.94
    """For ``ewma``: the weight of each day relative to the day after it."""
    window: int = 90
    """For ``window``: the number of returns."""
    refit_days: int = 250
    """For ``garch``: the returns between one fit and the next."""

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise InputError(f'method is "{self.method}"; use {", ".join(get_args(Method))}')
        check_decay(self.decay)
        if self.window < 2:
            raise InputError(f"window is {self.window}; it needs at least 2 returns")
        if self.refit_days < 1:
            raise InputError(f"refit_days is {self.refit_days}; it must be at least 1")

    @property
    def least_returns(self) -> int:
        by_method = {"window": self.window, "garch": garch.LEAST_RETURNS}
        return by_method.get(self.method, STARTING_RETURNS)

    def variance(self, returns: Floats) -> Floats:
        """(returns, 3): the next day's yearly variance, its drift and its persistence."""
        if self.method == "garch":
            return garch.refitted(returns, self.refit_days)
        if self.method == "ewma":
            variance = ewma(returns**2, self.decay)
        else:
            variance = sample_variance(returns, self.window if self.method == "window" else None)
        return np.column_stack([variance, np.zeros_like(variance), np.ones_like(variance)])


def check_decay(decay: float) -> None:
    if not 0 < decay < 1:
        raise InputError(f"decay is {decay:g}; it must lie between 0 and 1, such as 0.94")


def ewma(daily: Floats, decay: float) -> Floats:
    """The exponentially weighted mean of a daily figure, made yearly.

    It starts from the plain mean of the first 25 days, and then runs through those same days.
    The first 24 entries would so have seen their future, and are NaN.
    """
    if len(daily) < STARTING_RETURNS:
        return np.full(len(daily), np.nan)
    start, rest = float(daily[:STARTING_RETURNS].mean()), 1 - decay
    steps = accumulate(daily.tolist(), lambda mean, new: decay * mean + rest * new, initial=start)
    means: Floats = np.array(list(steps)[1:]) * BUSINESS_DAYS_IN_YEAR
    means[: STARTING_RETURNS - 1] = np.nan
    return means


def sample_variance(returns: Floats, window: int | None) -> Floats:
    """About the mean, over the last `window` returns, or over all so far."""
    ends = np.arange(1, len(returns) + 1)
    starts = np.maximum(ends - (window or len(returns)), 0)
    count = np.where(ends >= (window or STARTING_RETURNS), ends - starts, np.nan)
    sums, squares = (np.r_[0, np.cumsum(returns**power)] for power in (1, 2))
    spread = squares[ends] - squares[starts] - (sums[ends] - sums[starts]) ** 2 / count
    return np.asarray(np.maximum(spread, 0) / (count - 1) * BUSINESS_DAYS_IN_YEAR)


def log_likelihood(returns: Floats, variance: Floats) -> float:
    """Of the returns after the first 25, each as a normal draw with the variance of the day before.

    Every method is scored on the same days, so the figures compare. NaN if a variance is zero.
    """
    daily = variance[STARTING_RETURNS - 1 : -1] / BUSINESS_DAYS_IN_YEAR
    daily = np.where(daily > 0, daily, np.nan)
    return float(-np.sum(np.log(2 * np.pi * daily) + returns[STARTING_RETURNS:] ** 2 / daily) / 2)

"""Estimates for a strategy to read with ``desk.market.study``. All are yearly fractions."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from instruments.arrays import Floats
from instruments.market import Market, Study
from instruments.volatility.estimators import STARTING_RETURNS, Estimator, check_decay, ewma
from instruments.volatility.garch import mean_variance
from instruments.volatility.returns import returns_of, why_unknown


@dataclass(frozen=True)
class HistoricVolatility(Estimator, Study):
    """Of an instrument's quote or of any series."""

    code: str

    def over(self, market: Market) -> Floats:
        return self.for_term(market, 0.0)

    def for_term(self, market: Market, years: Floats | float) -> Floats:
        """Only GARCH reverts to a mean, and so depends on the term."""
        returns = returns_of(market, [self.code])
        outlook = market.keep(
            ("variance", self), lambda: returns.by_row(market, self.variance(returns.values[0]))
        )
        return np.sqrt(mean_variance(outlook, years))

    def why(self, market: Market, row: int) -> str:
        what = f"the {self.method} volatility of {self.code}"
        return why_unknown(market, [self.code], row, what, self.least_returns)


@dataclass(frozen=True)
class _Pair(Study):
    """Exponentially weighted figures of two prices' returns (West 9.5)."""

    code: str
    against: str = "TOP40"
    decay: float = 0.97

    def __post_init__(self) -> None:
        check_decay(self.decay)

    @abstractmethod
    def of(self, own: Floats, other: Floats) -> Floats: ...

    def over(self, market: Market) -> Floats:
        returns = returns_of(market, [self.code, self.against], priced=True)
        return returns.by_row(market, self.of(*returns.values))

    def why(self, market: Market, row: int) -> str:
        what = f"the {type(self).__name__.lower()} of {self.code} against {self.against}"
        return why_unknown(market, [self.code, self.against], row, what, STARTING_RETURNS)

    def _variance(self, returns: Floats) -> Floats:
        """To divide by: NaN where nothing has moved."""
        variance = ewma(returns**2, self.decay)
        return np.where(variance > 0, variance, np.nan)


@dataclass(frozen=True)
class Covariance(_Pair):
    def of(self, own: Floats, other: Floats) -> Floats:
        return ewma(own * other, self.decay)


@dataclass(frozen=True)
class Correlation(Covariance):
    def of(self, own: Floats, other: Floats) -> Floats:
        return super().of(own, other) / np.sqrt(self._variance(own) * self._variance(other))


@dataclass(frozen=True)
class Beta(Covariance):
    def of(self, own: Floats, other: Floats) -> Floats:
        return super().of(own, other) / self._variance(other)


@dataclass(frozen=True)
class Alpha(Beta):
    """The mean return that beta leaves unexplained."""

    def of(self, own: Floats, other: Floats) -> Floats:
        return ewma(own, self.decay) - super().of(own, other) * ewma(other, self.decay)

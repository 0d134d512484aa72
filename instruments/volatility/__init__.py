"""Volatility, correlation and beta, estimated from the days already past."""

from instruments.volatility.settings import VolatilityEstimate
from instruments.volatility.studies import (
    Alpha,
    Beta,
    Correlation,
    Covariance,
    HistoricVolatility,
)

__all__ = [
    "Alpha",
    "Beta",
    "Correlation",
    "Covariance",
    "HistoricVolatility",
    "VolatilityEstimate",
]

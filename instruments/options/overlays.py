"""Series that a stress lays over volatility and margin, whatever their source."""

import math

import numpy as np

from instruments.arrays import Floats
from instruments.market import Market
from instruments.options.listing import base_family


def shift(market: Market, family: str, field: str) -> Floats:
    """The sum of ``ALSI:field`` and ``ALL:field`` on each day; zero before either begins."""
    total = np.zeros(len(market.days))
    for values in _overlays(market, family, field, rate=True):
        total += np.where(np.isnan(values), 0.0, values)
    return total


def scale(market: Market, family: str, field: str) -> Floats:
    """The product of ``ALSI:field`` and ``ALL:field`` on each day; one before either begins."""
    total = np.ones(len(market.days))
    for values in _overlays(market, family, field, rate=False):
        total *= np.where(np.isnan(values), 1.0, values)
    return total


def _overlays(market: Market, family: str, field: str, *, rate: bool) -> list[Floats]:
    names = (f"{base_family(family)}:{field}", f"ALL:{field}")
    return [
        market.quotes(name, rate=rate, stale_days=math.inf).values
        for name in names
        if name in market.names
    ]

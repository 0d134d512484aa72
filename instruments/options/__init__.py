"""Fully margined options on futures, and the Black formula that every option shares."""

from instruments.options.formula import Greeks, black, black_greeks, implied_volatility
from instruments.options.option import FutureOption
from instruments.options.settings import Volatility, VolatilityModel
from instruments.options.smile import Smile
from instruments.options.surface import ArbitrageWarning, VolatilitySurface

__all__ = [
    "ArbitrageWarning",
    "FutureOption",
    "Greeks",
    "Smile",
    "Volatility",
    "VolatilityModel",
    "VolatilitySurface",
    "black",
    "black_greeks",
    "implied_volatility",
]

"""Fully margined options on futures, and the Black formula that every option shares."""

from instruments.options.formula import Greeks, black, black_greeks, implied_volatility
from instruments.options.smile import Smile
from instruments.options.surface import ArbitrageWarning, VolatilitySurface

__all__ = [
    "ArbitrageWarning",
    "Greeks",
    "Smile",
    "VolatilitySurface",
    "black",
    "black_greeks",
    "implied_volatility",
]

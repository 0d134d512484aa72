"""Fully margined options on futures, and the Black formula that every option shares."""

# Options are reached by their codes; importing them makes those known.
from instruments.options import option as option
from instruments.options.formula import black, black_greeks, implied_volatility
from instruments.options.settings import Volatility
from instruments.options.smile import Smile
from instruments.options.surface import ArbitrageWarning, VolatilitySurface

__all__ = [
    "ArbitrageWarning",
    "Smile",
    "Volatility",
    "VolatilitySurface",
    "black",
    "black_greeks",
    "implied_volatility",
]

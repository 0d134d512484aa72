"""Fully margined options on futures, and the Black formula that every option shares."""

from instruments.options.formula import Greeks, black, black_greeks, implied_volatility

__all__ = ["Greeks", "black", "black_greeks", "implied_volatility"]

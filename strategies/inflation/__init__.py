"""Strategies on inflation: hedging an indexed liability, and trading the breakeven."""

from strategies.inflation.breakeven_trade import BreakevenTrade
from strategies.inflation.liability_hedge import LiabilityHedge

__all__ = ["BreakevenTrade", "LiabilityHedge"]

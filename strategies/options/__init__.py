"""Strategies in SAFEX's options on futures."""

from strategies.options.delta_hedge import DeltaHedge
from strategies.options.protection import Collar, ProtectivePut
from strategies.options.sell_options import SellOptions

__all__ = ["Collar", "DeltaHedge", "ProtectivePut", "SellOptions"]

"""Hedges and trades in bonds, futures, FRAs and swaps."""

from strategies.rates.curve_hedges import KeyRateHedge, MinimumVarianceHedge, PcaHedge
from strategies.rates.fra_strip import FraStrip
from strategies.rates.funded import CarryFunded, FuturesBasis
from strategies.rates.immunise import Immunise
from strategies.rates.spreads import BondAgainstSwap, CurveTrade
from strategies.rates.track_index import TrackIndex

__all__ = [
    "BondAgainstSwap",
    "CarryFunded",
    "CurveTrade",
    "FraStrip",
    "FuturesBasis",
    "Immunise",
    "KeyRateHedge",
    "MinimumVarianceHedge",
    "PcaHedge",
    "TrackIndex",
]

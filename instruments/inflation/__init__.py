"""CPI, inflation-linked bonds and derivatives, and the Jarrow-Yildirim model."""

from instruments.inflation.cpi import CpiIndex
from instruments.inflation.indexation import Indexation, annuity_value
from instruments.inflation.liability import Annuity, IndexedLiability
from instruments.inflation.linker import Linker
from instruments.inflation.model import JarrowYildirim
from instruments.inflation.option import InflationCap, InflationFloor, RealBondOption
from instruments.inflation.outlook import Outlook
from instruments.inflation.paths import simulate
from instruments.inflation.published import Cpi
from instruments.inflation.real_rates import RealCurve
from instruments.inflation.studies import Breakeven, CpiDelta, YearOnYear
from instruments.inflation.swap import InflationSwap

__all__ = [
    "Annuity",
    "Breakeven",
    "Cpi",
    "CpiDelta",
    "CpiIndex",
    "Indexation",
    "IndexedLiability",
    "InflationCap",
    "InflationFloor",
    "InflationSwap",
    "JarrowYildirim",
    "Linker",
    "Outlook",
    "RealBondOption",
    "RealCurve",
    "YearOnYear",
    "annuity_value",
    "simulate",
]

"""Stress tests: how much cash a book would need in markets that it has not met."""

from zarsim.stress.result import StressResult
from zarsim.stress.run import run_stress
from zarsim.stress.settings import Case, EveryWindow, Stress

__all__ = ["Case", "EveryWindow", "Stress", "StressResult", "run_stress"]

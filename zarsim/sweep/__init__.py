"""Sweeps: one scenario run over a grid of its keys, and walk-forward tests of the choice."""

from zarsim.sweep.result import SweepResult
from zarsim.sweep.run import run_sweep
from zarsim.sweep.settings import Sweep, WalkForward

__all__ = ["Sweep", "SweepResult", "WalkForward", "run_sweep"]

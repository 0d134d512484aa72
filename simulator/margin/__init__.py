"""Initial margin: its settings, and the methods that work out a requirement."""

from simulator.margin.settings import Margin, MarginChange

__all__ = ["Margin", "MarginChange"]

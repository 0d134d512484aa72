"""Initial margin: its settings, and the methods that work out a requirement."""

from simulator.margin.settings import Margin as Margin
from simulator.margin.settings import MarginChange as MarginChange

"""What was known when: readers, history, marks, shocks and generated paths."""

from market_replay.history import History, Series
from market_replay.synthetic import SellOff, synthetic_market, write_history

__all__ = ["History", "SellOff", "Series", "synthetic_market", "write_history"]

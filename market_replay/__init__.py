"""What was known when: readers, history, marks, shocks and generated paths."""

from market_replay.history import History, Series

__all__ = ["History", "Series"]

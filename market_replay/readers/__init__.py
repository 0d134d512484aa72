"""Reads market data, blotters and other tables as their users saved them."""

from market_replay.readers.blotter import BlotterRow, read_blotter
from market_replay.readers.columns import Column
from market_replay.readers.datafile import DataFile
from market_replay.readers.history import read_history
from market_replay.readers.table import Row, read_table

__all__ = [
    "BlotterRow",
    "Column",
    "DataFile",
    "Row",
    "read_blotter",
    "read_history",
    "read_table",
]

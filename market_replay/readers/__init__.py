"""Reads market data, blotters and other tables as their users saved them."""

from market_replay.readers.blotter import BlotterRow as BlotterRow
from market_replay.readers.blotter import read_blotter as read_blotter
from market_replay.readers.columns import Column as Column
from market_replay.readers.datafile import DataFile
from market_replay.readers.history import read_history
from market_replay.readers.table import Row as Row
from market_replay.readers.table import read_table as read_table

__all__ = ["DataFile", "read_history"]

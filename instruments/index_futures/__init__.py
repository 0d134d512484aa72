"""Futures on the Top 40 index, which are reached by their codes."""

from instruments.index_futures import future as future

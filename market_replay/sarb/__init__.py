"""Downloads the South African Reserve Bank's series into a tidy file."""

from market_replay.sarb.service import Service
from market_replay.sarb.update import Fetched, fetch

__all__ = ["Fetched", "Service", "fetch"]

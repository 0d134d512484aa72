import csv
from datetime import date

import numpy as np
import pytest

from market_replay import History, Series
from market_replay.replay import Replay


@pytest.fixture
def west():
    """West's tables 5.1, 5.2 and 5.6, for 2008-06-17."""
    percent = {
        "money": {
            "OVERNIGHT": 12.0, "JIBAR1M": 12.021, "JIBAR3M": 12.229, "FRA3X6": 12.67,
            "FRA6X9": 12.76, "FRA9X12": 12.73, "FRA12X15": 12.7, "FRA15X18": 12.59,
        },
        "bonds": {
            "R153": 11.59, "R201": 10.53, "R157": 10.46, "R203": 10.45, "R204": 10.42,
            "R186": 10.27,
        },
        "swaps": {
            "SWAP2Y": 11.93, "SWAP3Y": 11.48, "SWAP4Y": 11.14, "SWAP5Y": 10.87, "SWAP6Y": 10.66,
            "SWAP7Y": 10.49, "SWAP8Y": 10.35, "SWAP9Y": 10.23, "SWAP10Y": 10.14, "SWAP15Y": 9.78,
            "SWAP20Y": 9.54, "SWAP25Y": 9.34,
        },
    }  # fmt: skip
    return lambda *tables: {c: rate / 100 for t in tables for c, rate in percent[t].items()}


@pytest.fixture
def market():
    """Makes a market from percent quotes on the business days from Monday 2024-02-05.

    A number holds for all ten days, and None in a list is a day with no quote.
    """
    days = np.busday_offset("2024-02-05", np.arange(10))

    def make(quotes, *settings, start=0, stale_days=1, instruments=()):
        series = {
            code: Series(days, np.broadcast_to(np.array(values, float) / 100, 10), "quotes.csv")
            for code, values in quotes.items()
        }
        first, last = days[start].item(), days[-1].item()
        return Replay(History(series), first, last, settings, instruments, stale_days)

    return make


@pytest.fixture
def real_market(shared_data):
    def make(files, *settings, start=date.min, end=date.max):
        series = {}
        for name in files:
            with (shared_data / "tidy" / name).open() as file:
                header, *rows = csv.reader(file)
            for column, code in enumerate(header[1:], 1):
                values = [float(row[column] or "nan") / 100 for row in rows]
                series[code] = Series([row[0] for row in rows], values)
            if name == files[0]:
                first, last = (date.fromisoformat(rows[end][0]) for end in (0, -1))
        return Replay(History(series), max(first, start), min(last, end), settings)

    return make

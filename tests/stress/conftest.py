from datetime import date

import numpy as np
import pytest

import zarsim
from instruments import Calendar, Funding
from market_replay import History, Series
from simulator import Margin
from strategies import Hold
from zarsim.stress import Case, Stress, run_stress

DAYS = Calendar().business_days(date(2023, 1, 3), date(2023, 2, 7))
"""The last is a Tuesday: the day that is stressed."""


@pytest.fixture
def market():
    """Series that end on 7 February 2023. A short list is the first days, and then holds."""

    def make(**levels):
        series = {}
        for name, values in levels.items():
            values = np.atleast_1d(values).astype(float)
            padded = np.pad(values, (0, len(DAYS) - len(values)), "edge")
            series[name.replace("__", ":").replace("_", "-")] = Series(DAYS, padded)
        return History(series)

    return make


@pytest.fixture
def book(market):
    """Ten ALSI futures at 50,000 with no interest: R100 a point, and R300,000 of margin."""

    def make(*strategies, data=None, capital=1_000_000, settings=(), **funding):
        return zarsim.backtest(
            data or market(TOP40=50_000),
            *(strategies or [Hold(positions={"ALSI-JUN23": 10})]),
            capital=capital,
            start="2023-02-03",
            settings=[Margin(imr={"ALSI": 30_000}), Funding(**funding), *settings],
        )

    return make


@pytest.fixture
def stressed():
    """The stress of one case, which is named x."""

    def run(book, *shocks, reverse=False, days=None, **options):
        stress = Stress(case=[Case(name="x", shocks=shocks, days=days)], reverse=reverse, **options)
        return run_stress(book, stress, report=False)

    return run

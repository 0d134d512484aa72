from datetime import date

import numpy as np
import pytest

import zarsim
from instruments import Calendar
from market_replay import History, Series
from simulator import Margin

START = date(2020, 1, 6)


@pytest.fixture(scope="session")
def run():
    """A backtest from Monday 2020-01-06, on series that are lists by business day.

    A list's last value is repeated to the end. With `past`, the lists begin that many days sooner.
    """

    def run(
        series, *strategies, days=3, past=0, capital=1e8, settings=(), instruments=(), **margin
    ):
        dates = Calendar().add_business_days(START, -past)
        dates = Calendar().add_business_days(np.datetime64(dates), np.arange(past + days))
        history = {}
        for name, values in series.items():
            values = np.atleast_1d(values).astype(float)[: len(dates)]
            history[name] = Series(dates, np.pad(values, (0, len(dates) - len(values)), "edge"))
        return zarsim.backtest(
            History(history),
            *strategies,
            capital=capital,
            start=START,
            settings=[Margin(**margin), *settings],
            instruments=instruments,
        )

    return run

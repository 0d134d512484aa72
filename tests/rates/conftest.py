from types import SimpleNamespace

import numpy as np
import pytest

from instruments import Calendar
from market_replay import History, Series
from market_replay.replay import Replay

SWAP_CURVE = {
    "ZARONIA": 0.0750,
    "JIBAR3M": 0.0770,
    "FRA3X6": 0.0760,
    "FRA6X9": 0.0752,
    "SWAP1Y": 0.0756,
    "SWAP2Y": 0.0762,
    "SWAP3Y": 0.0778,
    "SWAP5Y": 0.0820,
    "SWAP10Y": 0.0915,
}
OIS_CURVE = {"OIS6M": 0.0752, "OIS1Y": 0.0760, "OIS2Y": 0.0765, "OIS5Y": 0.0822, "OIS10Y": 0.0920}


def history(start, end, levels, *, wander=0.0, without=()):
    """Each series on every business day, from a level or a value a day.

    With `wander`, all take a seeded random walk with that daily deviation, and a smaller one each.
    `without` lists the (series, day) pairs to leave out.
    """
    days, random = Calendar().business_days(start, end), np.random.default_rng(7)
    common, series = random.normal(0, wander, len(days)).cumsum(), {}
    for code, level in levels.items():
        own = random.normal(0, wander / 8, len(days)).cumsum()
        gone = np.isin(days, np.array([day for name, day in without if name == code], "M8[D]"))
        series[code] = Series(days, np.where(gone, np.nan, np.round(level + common + own, 5)))
    return History(series)


def market(start, end, levels, *settings, since=None, instruments=(), **options):
    data = history(since or start, end, levels, **options)
    return Replay(data, start, end, settings, instruments)


def profits(result):
    """Each book's daily profit, a column a book."""
    table = result.attribution.pivot_table("amount", "date", "strategy", "sum", observed=True)
    return table.reindex(result.daily.index).fillna(0.0)


def variance_removed(result, book="hold", skip=2):
    """Of daily profit, leaving out the first days, before the hedge can have been dealt."""
    daily = profits(result).iloc[skip:]
    books = [name for name in daily if name in (book, "hedge")]
    return 1 - daily[books].sum(axis=1).var() / daily[book].var()


@pytest.fixture(scope="session")
def make():
    return SimpleNamespace(
        history=history,
        market=market,
        swaps=SWAP_CURVE,
        ois=OIS_CURVE,
        profits=profits,
        variance_removed=variance_removed,
    )

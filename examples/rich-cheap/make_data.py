"""Writes market.csv: a seeded, synthetic bond market in which R2044 stops being quoted."""

from datetime import date
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from market_replay import History, Series, synthetic_market, write_history

BONDS = ("R186", "R2030", "R2032", "R2035", "R2037", "R2040", "R2044", "R2048")
market = dict(synthetic_market(date(2022, 9, 1), date(2024, 6, 28), BONDS, seed=2))
random = np.random.default_rng(2)
for code in ("R2032", "R2037"):  # mispricings of some 6 basis points, which fade in two weeks
    days, yields = market[code].days, market[code].values
    noise = lfilter([1], [1, -0.9], random.normal(0, 0.00025, len(days)))
    market[code] = Series(days, np.round(yields + noise, 5))
market["R2044"] = market["R2044"].until(date(2024, 2, 29))
del market["TOP40"]
write_history(History(market), Path(__file__).with_name("market.csv"))

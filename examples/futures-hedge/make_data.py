"""Writes two seeded, synthetic markets: one with quoted futures, and a sell-off with none."""

from datetime import date
from pathlib import Path

import numpy as np

from instruments import Funding
from market_replay import Series
from market_replay.replay import Replay
from market_replay.synthetic import LABEL, SellOff, synthetic_market, write_history

HERE, BONDS = Path(__file__).parent, ("R186", "R2030")

calm = synthetic_market(date(2022, 1, 3), date(2023, 12, 29), BONDS, seed=3)
market = Replay(calm, date(2023, 1, 3), date(2023, 12, 29), [Funding("REPO")])
random, futures = np.random.default_rng(3), {}
for expiry in ("FEB23", "MAY23", "AUG23", "NOV23", "FEB24"):
    future = market.instrument(f"R2030-{expiry}")
    # A quote strays from fair value by a basis point or so, until close-out.
    basis = random.normal(0, 1e-4, len(market.days)) * (np.array(market.dates) < future.close_out)
    quotes = np.round(market.marks(future).quote + basis, 5)
    futures[future.code] = Series(market.days, quotes, label=LABEL)
write_history(calm.updated(futures), HERE / "market.csv")

shock = SellOff(date(2020, 3, 5), yields=0.03)
crisis = synthetic_market(date(2019, 1, 2), date(2020, 6, 30), BONDS, seed=4, sell_off=shock)
write_history(crisis, HERE / "sell-off.csv")

"""Writes a seeded, synthetic market."""

from datetime import date
from pathlib import Path

from market_replay import History, SellOff, synthetic_market, write_history

shock = SellOff(date(2020, 3, 5))
market = synthetic_market(date(2018, 7, 2), date(2023, 12, 29), ["R2035"], seed=6, sell_off=shock)
write_history(
    History({n: market[n] for n in ("R2035", "REPO")}), Path(__file__).parent / "market.csv"
)

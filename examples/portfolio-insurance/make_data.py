"""Writes market.csv: a seeded, synthetic index that falls by a third in a month."""

from datetime import date
from pathlib import Path

from market_replay import SellOff, synthetic_market, write_history

crash = SellOff(date(2023, 7, 10), days=22, index=-0.33)
market = synthetic_market(date(2022, 1, 3), date(2023, 12, 29), bonds=(), seed=9, sell_off=crash)
write_history(market, Path(__file__).with_name("market.csv"))

"""Writes market.csv: a seeded, synthetic index that falls by a quarter in three weeks."""

from datetime import date
from pathlib import Path

from market_replay import SellOff, synthetic_market, write_history

market = synthetic_market(
    date(2022, 1, 3), date(2023, 12, 14), bonds=(), seed=5, sell_off=SellOff(date(2023, 8, 1))
)
write_history(market, Path(__file__).with_name("market.csv"))

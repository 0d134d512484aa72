"""Writes market.csv: two seeded, synthetic years of five bonds."""

from datetime import date
from pathlib import Path

from market_replay import synthetic_market, write_history

market = synthetic_market(date(2022, 1, 3), date(2023, 12, 29), seed=6)
write_history(market, Path(__file__).with_name("market.csv"))

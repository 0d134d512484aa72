"""Writes market.csv: two years of a seeded, synthetic bond market, the first for calibration."""

from datetime import date
from pathlib import Path

from market_replay import History, synthetic_market, write_history

market = synthetic_market(date(2022, 12, 1), date(2024, 9, 16), seed=3)
rates = History({code: series for code, series in market.items() if code != "TOP40"})
write_history(rates, Path(__file__).with_name("market.csv"))

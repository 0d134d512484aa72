"""Writes market.csv: a seeded, synthetic index in a quiet market."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from market_replay import History, synthetic_market, write_history

market = synthetic_market(date(2001, 2, 1), date(2001, 4, 30), bonds=(), seed=2)
index = replace(market["TOP40"], values=(market["TOP40"].values * 8_500 / 50_000).round(2))
write_history(History({**market, "TOP40": index}), Path(__file__).with_name("market.csv"))

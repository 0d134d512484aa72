"""Writes market.csv: three seeded, synthetic years with one sell-off."""

from datetime import date
from pathlib import Path

from market_replay import SellOff, synthetic_market, write_history

market = synthetic_market(
    date(2021, 1, 4),
    date(2024, 1, 31),
    bonds=("R186", "R2030", "R2040"),
    seed=11,
    sell_off=SellOff(date(2022, 5, 3), yields=0.02, index=-0.22),
)
write_history(market, Path(__file__).with_name("market.csv"))

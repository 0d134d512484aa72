"""Writes two seeded, synthetic markets: one with quoted futures, and a sell-off with none."""

from datetime import date
from pathlib import Path

import numpy as np

from instruments import Bond, Calendar
from market_replay import SellOff, Series, synthetic_market, write_history

HERE, BONDS = Path(__file__).parent, ("R186", "R2030")

calm = synthetic_market(date(2022, 1, 3), date(2023, 12, 29), BONDS, seed=3)
random, calendar, futures = np.random.default_rng(3), Calendar(), {}
in_2023 = calm["R2030"].days >= np.datetime64("2023-01-03")
days, spot, repo = (
    calm["R2030"].days[in_2023],
    calm["R2030"].values[in_2023],
    calm["REPO"].values[in_2023],
)
for close_out in np.array(
    ["2023-02-02", "2023-05-04", "2023-08-03", "2023-11-02", "2024-02-01"], "M8[D]"
):
    # A quote strays from fair value by a basis point or so, until close-out.
    basis, live = random.normal(0, 1e-4, len(days)), days < close_out
    legs = (calendar.add_business_days(day, 3) for day in (days[live], close_out))
    fair = Bond.government("R2030").carry(spot[live], *legs, repo[live]).second_yield
    quotes = np.round(np.r_[fair + basis[live], spot[days == close_out]], 5)
    futures[f"R2030-{close_out.item():%b%y}".upper()] = Series(days[: len(quotes)], quotes)
write_history(calm.updated(futures), HERE / "market.csv")

shock = SellOff(date(2020, 3, 5), yields=0.03)
crisis = synthetic_market(date(2019, 1, 2), date(2020, 6, 30), BONDS, seed=4, sell_off=shock)
write_history(crisis, HERE / "sell-off.csv")

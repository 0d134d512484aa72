"""Writes market.csv: a seeded, synthetic swap market, in which JIBAR ends with 2026."""

from datetime import date
from pathlib import Path

import numpy as np

from instruments import Calendar
from instruments.rates import Jibar
from market_replay import History, Series, write_history

days, random = (
    Calendar().business_days(date(2023, 11, 1), date(2027, 5, 31)),
    np.random.default_rng(8),
)
# The overnight rate is drawn towards a target, which itself wanders about 7.5%.
short, target = np.full(len(days), 0.081), np.full(len(days), 0.078)
for day in range(1, len(days)):
    target[day] = target[day - 1] + 0.002 * (0.075 - target[day - 1]) + random.normal(0, 7e-4)
    short[day] = short[day - 1] + (target[day] - short[day - 1]) / 250 + random.normal(0, 1.5e-4)


def expected(start, end, payments):
    """The mean overnight rate between two years ahead, as paid so many times a year."""
    mean = target + (short - target) * (np.exp(-start) - np.exp(-end)) / (end - start)
    return payments * np.expm1(mean / payments)


rates = {"ZARONIA": short, "OIS1Y": expected(0, 1, 1), "OIS4Y": expected(0, 4, 1)}
terms = {"JIBAR3M": (0, 0.25), "FRA3X6": (0.25, 0.5), "FRA6X9": (0.5, 0.75)}
terms |= {f"SWAP{years}Y": (0, years) for years in (1, 2, 4)}
published = days <= np.datetime64(Jibar().last_day)
for code, term in terms.items():
    rates[code] = np.where(published, expected(*term, 4) + Jibar().fallback_spread, np.nan)
series = {code: Series(days, np.round(rate, 5)) for code, rate in rates.items()}
write_history(History(series), Path(__file__).with_name("market.csv"))

"""Writes this example's synthetic quotes and CPI: one seeded path of the Jarrow-Yildirim model."""

from datetime import date
from pathlib import Path

import numpy as np

from instruments import Calendar
from instruments.curves import Curve
from instruments.inflation import Cpi, JarrowYildirim, simulate
from market_replay import History, Series, write_history

YEAR = np.timedelta64(365, "D")

days = Calendar().business_days(date(2022, 2, 1), date(2024, 2, 29))
model = JarrowYildirim(0.012, 0.08, 0.008, 0.05, 0.015, 0.45, 0.15, -0.1)
nominal = Curve.from_zeros(days[0], [1, 10], [0.068, 0.082])
real = Curve.from_zeros(days[0], [1, 10], [0.018, 0.03])
path = simulate(model, nominal, real, (days - days[0]) / YEAR, paths=1, seed=3)

factors = np.hstack([path.nominal_bond(quarter / 4) for quarter in range(1, 41)])
par = 4 * (1 - factors) / np.cumsum(factors, axis=1)
quotes = {"JIBAR3M": par[:, 0]} | {f"SWAP{n}Y": par[:, 4 * n - 1] for n in (1, 2, 5, 10)}
quotes |= {f"REALZC{n}Y": 2 * (path.real_bond(n)[:, 0] ** (-0.5 / n) - 1) for n in (2, 5, 10)}

# Each month's figure is the model's index on the day of its release.
months = np.arange("2020-09", "2024-02", dtype="datetime64[M]")
out = (Cpi().release_days(months) - days[0]) / YEAR
index = np.exp(np.interp(out, path.times, np.log(path.index[:, 0])) + 0.05 * np.minimum(out, 0))
index *= 100 / index[months == np.datetime64("2021-12")]

folder = Path(__file__).parent
rates = {code: Series(days, np.round(values, 5)) for code, values in quotes.items()}
write_history(History(rates), folder / "rates.csv")
write_history(History({"CPI": Series(months, np.round(index, 1))}), folder / "cpi.csv")

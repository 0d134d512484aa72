"""Writes this example's synthetic yields and CPI: one seeded path of the Jarrow-Yildirim model."""

from datetime import date
from pathlib import Path

import numpy as np

from instruments import Bond, Calendar
from instruments.curves import Curve
from instruments.inflation import Cpi, JarrowYildirim, Linker, simulate
from market_replay import History, Series, write_history

YEAR = np.timedelta64(365, "D")

days = Calendar().business_days(date(2012, 8, 1), date(2021, 10, 29))
model = JarrowYildirim(0.012, 0.08, 0.008, 0.05, 0.011, 0.45, 0.15, -0.1)
curves = Curve.flat(days[0], 0.078), Curve.flat(days[0], 0.025)
path = simulate(model, *curves, (days - days[0]) / YEAR, paths=1, seed=5)


def yields(bond, discount):
    """The par yield of each day's model curve, at the bond's term."""
    terms = np.arange(1, 81) / 2
    factors = np.hstack([discount(term) for term in terms])
    left = (np.datetime64(bond.maturity) - days) / YEAR
    annuity = np.cumsum(factors, axis=1) / 2
    par = [np.interp(t, terms, (1 - f) / a) for t, f, a in zip(left, factors, annuity, strict=True)]
    return Series(days, np.round(par, 5))


market = {code: yields(Linker.government(code), path.real_bond) for code in ("I2025", "I2050")}
market["R202"] = yields(Linker.government("R202"), path.real_bond)
market["R213"] = yields(Bond.government("R213"), path.nominal_bond)
short = -4 * np.log(path.nominal_bond(0.25)[:, 0]) - 0.01
market["REPO"] = Series(days, np.round(short[np.arange(len(days)) // 42 * 42] * 400) / 400)

# Each month's figure is the model's index on the day of its release, with September 2021 at 98.7,
# which is about where it stands when December 2021 is 100.
months = np.arange("2011-01", "2021-10", dtype="datetime64[M]")
out = (Cpi().release_days(months) - days[0]) / YEAR
index = np.exp(np.interp(out, path.times, np.log(path.index[:, 0])) + 0.053 * np.minimum(out, 0))
index *= 98.7 / index[-1]

folder = Path(__file__).parent
write_history(History(market), folder / "yields.csv")
write_history(History({"CPI": Series(months, np.round(index, 1))}), folder / "cpi.csv")

"""An option's risk and the causes of its profit, by revaluing it. Each is rand on one unit."""

import numpy as np

from instruments.arrays import BASIS_POINT, Floats
from instruments.otc_options.valuation import Valuation, View

_NUDGE = 1e-5


def rand_per_point(valuation: Valuation, key: int | None = None) -> Floats:
    """With the volatility, or the model's parameters, held still."""
    rows = valuation.rows

    def work() -> Floats:
        views = (View(rows, rows, 0, bump, key) for bump in (-BASIS_POINT, BASIS_POINT))
        down, up = (valuation.value(view, rows) for view in views)
        return valuation.by_day((down - up) / 2 / 100)

    name = ("option risk", valuation.option.code, valuation.settings, key)
    return valuation.market.keep(name, work)


def vega(valuation: Valuation) -> Floats:
    """For a point of Black's volatility, whatever marks the option."""
    volatility, marked = valuation.volatility.values, ~np.isnan(valuation.values)
    slopes, rows = np.where(marked, 0.0, np.nan), np.flatnonzero(marked & ~np.isnan(volatility))
    if len(rows):
        at, level = valuation.snapshot(rows), (volatility + valuation.shift).clip(0)[rows]
        high, low = (at.by_formula(valuation.formula, level + nudge) for nudge in (_NUDGE, 0))
        slopes[rows] = (high - low) / _NUDGE * at.per_black_point(valuation.formula)
    return slopes * 0.01 / 100


def explain(valuation: Valuation) -> dict[str, Floats]:
    """Time passes, then rates move, then volatility does or the model is recalibrated.

    Gamma is what the day's move and its mirror image have in common.
    """
    rows = valuation.rows[np.isin(valuation.rows - 1, valuation.rows)]
    seen = rows - 1
    aged, moved, mirrored = (valuation.value(View(rows, seen, way), seen) for way in (0, 1, -1))
    over = valuation.premium.values - valuation.values
    parts = {
        "theta": aged - valuation.values[seen],
        "delta": (moved - mirrored) / 2,
        "gamma": (moved + mirrored) / 2 - aged,
        "vega": valuation.value(View(rows, seen, 1), rows) - moved + over[rows] - over[seen],
    }
    whole = np.zeros((len(parts), len(valuation.market.days)))
    whole[:, rows] = np.array(list(parts.values())) / 100
    return dict(zip(parts, whole, strict=True))

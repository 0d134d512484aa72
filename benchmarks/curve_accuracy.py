"""How closely each curve method fits real quotes, and how well it marks a bond with none.

    python benchmarks/curve_accuracy.py FOLDER

FOLDER holds swap_curve.csv, bond_yields.csv and repo.csv. Figures are in basis points.
"""

import sys
from datetime import date
from pathlib import Path

import numpy as np

from instruments.arrays import Floats
from instruments.curves import CurveSettings, named_curve
from instruments.curves.fitting import METHODS
from market_replay import History, Series
from market_replay.readers import read_history
from market_replay.replay import Replay

HIDDEN = date(2020, 1, 1), date(2020, 12, 31)
SHOWN_EVERY = 21


def size(errors: Floats) -> str:
    rms, worst = np.sqrt(np.nanmean(errors**2)), np.nanmax(np.abs(errors))
    return f"rms {1e4 * rms:8.3g}  worst {1e4 * worst:8.3g}"


def fit(history: History, name: str, method: str) -> str:
    """Over every business day that has a quote beyond the overnight rate."""
    market = Replay(
        history, history.first_day, history.last_day, [CurveSettings(name, method=method)]
    )
    named = named_curve(market, name)
    quoted = np.isfinite(named.rates[:, 1:]).any(axis=1)
    failed = quoted[list(named.fit.faults)].sum()
    return f"{quoted.sum():5} days, {failed:4} with no curve  {size(named.fit.misses())}"


def hidden_errors(history: History, method: str | None) -> Floats:
    """Each bond in turn is quoted once a month; with no method, its last quote is kept."""
    whole = Replay(history, *HIDDEN)
    shown = np.arange(len(whole.days)) % SHOWN_EVERY == 0
    errors = []
    for code in sorted(set(history) - {"REPO"}):
        truth = whole.quotes(code).values
        if np.isfinite(truth).all():
            thinned = history.updated({code: Series(whole.days[shown], truth[shown])})
            tables = [CurveSettings("bond", method=method, marks=True)] if method else []
            market = Replay(thinned, *HIDDEN, tables, stale_days={code: 0 if method else 99})
            errors.append((market.marks(market.instrument(code)).quote - truth)[~shown])
    return np.array(errors)


def main(folder: Path) -> None:
    swaps = read_history(folder / "swap_curve.csv")
    bonds = read_history(folder / "bond_yields.csv", folder / "repo.csv")
    for name, history in (("swap", swaps), ("bond", bonds)):
        for method in METHODS:
            print(f"{name} curve, {method:<16}", fit(history, name, method))
    for marker in (None, *METHODS):
        print(f"hidden bond, {marker or 'last quote':<16}", size(hidden_errors(bonds, marker)))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))

"""How well the filter, its underlying model and the plain curve mark a bond that they cannot see.

    python benchmarks/hidden_bonds.py bond_yields.csv repo.csv

The files need the repo rate and the bonds below from 2015. Each bond that is not liquid is hidden
in turn, and marked through a run's own code. Errors are the root mean square of the marked yield
less the quoted one, in basis points.
"""

import sys
from datetime import date

import numpy as np

from instruments.curves import CurveSettings
from instruments.marks import Source
from instruments.models import ModelSettings
from instruments.models.filter_marks import fair_yields
from market_replay import History, Series
from market_replay.readers import read_history
from market_replay.replay import Replay

START, END, EVERY = date(2017, 1, 3), date(2024, 6, 25), 63
LIQUID = ("R186", "R2030", "R2035", "R2040", "R2048")
BENCHMARKS = ("R186", "R2035", "R2048")
HIDDEN = ("R213", "R2032", "R209", "R2037", "R214", "R2044")
CURVE = CurveSettings("bond", ("REPO", *LIQUID))
METHODS = {
    "filter": ModelSettings("filtered", liquid=LIQUID, marks=HIDDEN, every=EVERY),
    "curve": CurveSettings("plain", CURVE.quotes, marks=HIDDEN, spreads=dict.fromkeys(HIDDEN, 0.0)),
    "underlying": ModelSettings("three_factor", liquid=BENCHMARKS, marks=HIDDEN, every=EVERY),
}


def errors(history: History, quarterly: bool) -> dict[str, list[float]]:
    """By method, for each hidden bond and then for all. No method reads one to mark another."""
    whole = Replay(history, START, END)
    shown = whole.days[::EVERY] if quarterly else whole.days[:0]
    kept = {code: history[code] for code in CURVE.quotes}
    for code in HIDDEN:
        seen = np.isin(history[code].days, shown)
        kept[code] = Series(history[code].days[seen], history[code].values[seen])
    found = {}
    for name, method in METHODS.items():
        stale = {"default": 5, **dict.fromkeys(HIDDEN, 0)}
        market, misses = Replay(History(kept), START, END, [CURVE, method], stale_days=stale), []
        for code in HIDDEN:
            marks, truth = market.marks(market.instrument(code)), whole.quotes(code)
            judged = (marks.source != Source.QUOTED) & (truth.source == Source.QUOTED)
            misses.append(1e4 * (marks.quote - truth.values)[judged])
        found[name] = [float(np.sqrt(np.mean(m**2))) for m in (*misses, np.concatenate(misses))]
    return found


def worst_liquid_miss(history: History) -> float:
    market, worst = Replay(history, START, END, [CURVE]), 0.0
    for code in LIQUID:
        quotes = market.quotes(code)
        fair = fair_yields(METHODS["filter"], market, market.instrument(code)).level
        worst = max(worst, np.abs(fair - quotes.values)[quotes.source == Source.QUOTED].max())
    return 1e4 * worst


def main(files: list[str]) -> None:
    history = read_history(*files)
    print(f"The filter's worst miss of a liquid bond: {worst_liquid_miss(history):.1g} bp")
    for title, quarterly in (("Never quoted", False), (f"Quoted every {EVERY} days", True)):
        print(f"\n{title:<22}", *(f"{code:>6}" for code in (*HIDDEN, "All")))
        for name, row in errors(history, quarterly).items():
            print(f"{name:<22}", *(f"{error:6.1f}" for error in row))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(sys.argv[1:])

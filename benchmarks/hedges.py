"""How well some hedges worked on the real data, with costs.

    python benchmarks/hedges.py FOLDER

FOLDER holds bond_yields.csv, bond_futures_2023.csv, swap_curve.csv and repo.csv.

Variance removed is the report's figure. It is given again for market moves alone, from the day
after the hedge's first deal, since interest that accrues over weekends adds variance but no risk.
"""

import sys
from datetime import date
from pathlib import Path

from instruments import Funding
from instruments.rates import Debt
from reports.hedging import hedges
from simulator import Execution
from strategies import Dv01Hedge, Hold
from zarsim import backtest

COSTS = Execution(spread_bp={"bond": 2, "future": 2, "swap": 3}, fee_per_contract=2)
FUND = Hold(name="book", positions={"R2030": 100_000_000})


def futures_in_2023(data):
    """The exchange's own marks, rolled three times and delivered into in November."""
    hedge = Dv01Hedge(name="hedge", instrument="R2030 futures", band=0.02, deliver="R2030-NOV23")
    files = [data / name for name in ("bond_yields.csv", "bond_futures_2023.csv", "repo.csv")]
    days = {"start": "2023-01-03", "end": "2023-12-29"}
    return backtest(files, FUND, hedge, capital=15e6, settings=[Funding("REPO"), COSTS], **days)


def futures_in_2020(data):
    """Modelled futures, which have no basis risk of their own."""
    hedge = Dv01Hedge(name="hedge", instrument="R2030 futures", band=0.02)
    files = [data / name for name in ("bond_yields.csv", "repo.csv")]
    days = {"start": "2020-01-02", "end": "2020-06-30"}
    return backtest(files, FUND, hedge, capital=15e6, settings=[Funding("REPO"), COSTS], **days)


def swap_on_debt(data, swap="SWAP3Y-2023-11-15"):
    """A swap on the debt's own dates. About 70 days of this data are lines, not quotes."""
    debt = Debt("LOAN", date(2023, 11, 15), date(2026, 11, 15), margin=0.02)
    return backtest(
        data / "swap_curve.csv",
        Hold(name="book", positions={"LOAN": -100_000_000}),
        Dv01Hedge(name="hedge", instrument=swap, band=0.5),
        capital=15e6,
        instruments=[debt],
        settings=[Funding("ZARONIA"), COSTS],
    )


def standard_swap_on_debt(data):
    """The quoted three-year swap, whose dates miss the debt's by two weeks."""
    return swap_on_debt(data, "SWAP3Y")


def removed_of_market_moves(result):
    parts = result.attribution[
        ~result.attribution.part.isin(("carry", "roll_down", "funding", "costs"))
    ]
    daily = parts.pivot_table("amount", "date", "strategy", "sum", observed=True)
    daily = daily.reindex(result.daily.index).fillna(0.0)
    daily = daily[daily.index > result.trades.date.min()]
    return 1 - (daily["book"] + daily["hedge"]).var() / daily["book"].var()


def figures(result):
    parts = result.attribution
    by_day = parts.groupby(["date", "strategy"], observed=True).amount.sum()
    unexplained = parts[parts.part == "unexplained"].amount
    return {
        "variance removed": hedges(result)[0].variance_removed,
        "of market moves": removed_of_market_moves(result),
        "dealing costs": -parts[parts.part == "costs"].amount.sum(),
        "trades": len(result.trades),
        "unexplained": unexplained.abs().sum() / by_day.abs().sum(),
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for case in (futures_in_2023, futures_in_2020, swap_on_debt, standard_swap_on_debt):
        found = figures(case(Path(sys.argv[1])))
        print(case.__name__, *(f"{name} {value:,.6g}" for name, value in found.items()), sep="; ")

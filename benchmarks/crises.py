"""The cash that two margined books needed in December 2015 and March 2020, on real data.

    python benchmarks/crises.py FOLDER

FOLDER holds bond_yields.csv, top40.csv and repo.csv, which their licences keep out of the project.
It has no futures, volatilities or margins, so those are modelled. Each book starts with no cash and
a credit line that never binds, so its peak cash need is its deepest overdraft.
"""

import sys
from pathlib import Path

import zarsim
from instruments import Funding, Futures
from instruments.options import Volatility
from market_replay.readers import read_history
from simulator import Execution, Strategy
from strategies import Dv01Hedge, Hold
from strategies.options import SellOptions

WINDOWS = {
    "December 2015": ("2015-11-16", "2016-01-29"),
    "March 2020": ("2020-02-17", "2020-04-30"),
}
BOOKS: dict[str, list[Strategy]] = {
    "R100m of R2030, hedged in its futures": [
        Hold(positions={"R2030": 100_000_000}),
        Dv01Hedge(instrument="R2030 futures", band=0.02),
    ],
    "200 ALSI puts sold at 90%, and rolled": [SellOptions(put=0.9, contracts=200)],
}
SETTINGS = [
    Funding(cash_rate="REPO", credit_line=1e9),
    Futures(dividend_yield=0.03),
    Volatility(skew={"ALSI": 0.03}, implied_ratio=1.15),
    Execution(fill="same_close"),
]


def main(folder: Path) -> None:
    history = read_history(*(folder / f"{name}.csv" for name in ("bond_yields", "top40", "repo")))
    print("| Book | Window | Peak cash need | On | Initial margin: first, peak | Worst loss |")
    print("|---|---|---|---|---|---|")
    for name, strategies in BOOKS.items():
        for window, (start, end) in WINDOWS.items():
            daily = zarsim.backtest(
                history, *strategies, capital=0, start=start, end=end, settings=SETTINGS
            ).daily
            margin, loss = daily.initial_margin, daily.nav.iloc[0] - daily.nav.min()
            print(
                f"| {name} | {window} | R{-daily.cash.min():,.0f} | {daily.cash.idxmin():%Y-%m-%d} "
                f"| R{margin.iloc[0]:,.0f}, R{margin.max():,.0f} | R{loss:,.0f} |"
            )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))

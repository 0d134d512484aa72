"""No hedge, a bought put and a synthetic put on the real Top 40, in one report.

    python benchmarks/insurance.py FOLDER OUT

FOLDER holds top40.csv and repo.csv. The scenarios are those of examples/portfolio-insurance, run
from mid-2007 to the end of 2020. Futures, margin and the puts' premiums are modelled. A credit
line at the repo rate keeps each hedge in force once it has used up the cash.
"""

import sys
from pathlib import Path

import zarsim
from zarsim.cli import main as command
from zarsim.scenario import Scenario

EXAMPLE = Path(__file__).parent.parent / "examples" / "portfolio-insurance"
HEDGES = ("no-hedge", "bought-put", "synthetic-put")
WINDOWS = {"2008": ("2008-05-22", "2008-11-20"), "2020": ("2020-01-17", "2020-03-19")}
"""From the index's peak to its trough. The runs hold different amounts of cash by then, so each
loss is shown as a part of the index holding at the peak."""


def run(hedge, folder):
    path = EXAMPLE / f"{hedge}.toml"
    data = [str((folder / name).resolve()) for name in ("top40.csv", "repo.csv")]
    real = {"data": data, "start": "2007-07-02", "end": "2020-12-31", "capital": 10_000_000}
    real["funding"] = {"cash_rate": "REPO", "credit_line": 50_000_000}
    return Scenario(path, Scenario(path).tables | real).run()


def main(folder, out):
    print(f"{'':15}{'2008':>8}{'2020':>8}{'a year':>8}{'drawdown':>10}{'calls':>7}")
    for hedge in HEDGES:
        result = run(hedge, folder)
        zarsim.save(result, out / hedge)
        nav, summary = result.daily.nav, result.summary
        fund = result.positions.query("instrument == 'TOP40'").set_index("date").value
        falls = "".join(f"{(nav[b] - nav[a]) / fund[a]:8.1%}" for a, b in WINDOWS.values())
        yearly = (1 + summary["total_return"]) ** (365 / (nav.index[-1] - nav.index[0]).days) - 1
        calls = (result.events.kind == "margin_call").sum()
        print(f"{hedge:15}{falls}{yearly:8.1%}{summary['max_drawdown']:10.1%}{calls:7}")
    command(["report", *(str(out / hedge) for hedge in HEDGES), "--out", str(out / "report.html")])


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:3]))

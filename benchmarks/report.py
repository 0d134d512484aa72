"""The report of a 24-year run: 12 bonds rebalanced monthly, hedged, against a benchmark.

    python benchmarks/report.py

The targets are 4 seconds and 3 MB. The time is all that `zarsim run` adds to `--no-report`: risk,
attribution and their files, the search for suspect prints, report.html and report.xlsx. The peer
is matplotlib drawing as many charts, of one line each, as SVG. A run of 50,000 trades follows,
with no target, since the workbook grows with them.
"""

import io
import tempfile
import time
from datetime import date
from pathlib import Path

from bond_book import bonds, market, simulate
from measuring import least_times

from market_replay import synthetic_market
from reports.backtest import backtest_page
from reports.run import Run
from reports.workbook import write_workbook
from simulator.results.csv_files import to_csv
from simulator.results.saved import write_run
from simulator.results.tables import ANALYSIS
from strategies import BetaHedge, Dv01Hedge, TargetWeights
from zarsim import Benchmark, Bond, Execution, Funding, backtest, open_run, save

TRIES = 3
BONDS = [Bond(f"R{3000 + n}", 0.07 + 0.0025 * n, date(2026 + 2 * n, 1 + n, 15)) for n in range(12)]
HISTORY = synthetic_market(date(2000, 7, 3), date(2024, 6, 28), BONDS)


def hedged_fund():
    return backtest(
        HISTORY,
        TargetWeights(name="fund", weights={bond.code: 0.07 for bond in BONDS}, every=21),
        Dv01Hedge(of=("fund",), instrument="R3005", ratio=0.3, every=21),
        BetaHedge(of=("fund",), beta=0.05, every=21),
        capital=1e9,
        instruments=BONDS,
        settings=[Funding(cash_rate="REPO"), Execution(spread_bp=2), Benchmark(series="TOP40")],
    )


def stages(result, folder):
    """CPU seconds of each stage, on a fresh result."""
    times = {}

    def timed(name, job):
        began = time.process_time()
        answer = job()
        times[name] = time.process_time() - began
        return answer

    timed("files of --no-report", lambda: save(result, folder, report=False))
    run = timed("risk, attribution, suspects", lambda: Run(result))
    timed("their files", lambda: [to_csv(name, result.table(name)) for name in ANALYSIS])
    write_run(result, folder)
    timed("report.html", lambda: backtest_page(run).write(folder / "report.html"))
    timed("report.xlsx", lambda: write_workbook(run, folder / "report.xlsx"))
    return times


def with_matplotlib(result, charts):
    from matplotlib.figure import Figure

    daily = result.table("daily")
    for _ in range(charts):
        figure, file = Figure(figsize=(10, 3)), io.BytesIO()
        figure.subplots().plot(daily["date"], daily["nav"])
        figure.savefig(file, format="svg")


def main():
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary) / "run"
        tries = [stages(hedged_fund(), folder) for _ in range(TRIES)]
        least = {name: min(one[name] for one in tries) for name in tries[0]}
        html = (folder / "report.html").read_text(encoding="utf-8")
        charts, result = html.count("<svg"), open_run(folder)
        others = least_times(
            {
                "rebuild": lambda: backtest_page(Run(open_run(folder))).html(),
                "peer": lambda: with_matplotlib(result, charts),
            },
            TRIES,
        )
        sizes = {name: (folder / name).stat().st_size for name in ("report.html", "report.xlsx")}
    print(f"{len(result.daily):,} days, {len(result.trades):,} trades, {charts} charts")
    for name, seconds in least.items():
        size = f"{sizes[name] / 1e6:6.2f} MB" if name in sizes else ""
        print(f"{name:30}{seconds:6.2f} s{size}")
    whole = sum(least.values()) - least["files of --no-report"]
    print(f"{'the whole report':30}{whole:6.2f} s{sum(sizes.values()) / 1e6:6.2f} MB")
    print(f"{'report.html from a saved run':30}{others['rebuild']:6.2f} s")
    ratio = others["peer"] / least["report.html"]
    print(f"matplotlib's charts alone take {ratio:.1f} times as long as all of report.html")


def many_trades():
    book = bonds(10)
    result = simulate(market(book, 5_000), book, every=1)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary) / "run"
        times = stages(result, folder)
        print(f"\n{len(result.daily):,} days, {len(result.trades):,} trades")
        for name, seconds in times.items():
            file = folder / name
            size = f"{file.stat().st_size / 1e6:6.2f} MB" if file.exists() else ""
            print(f"{name:30}{seconds:6.2f} s{size}")


if __name__ == "__main__":
    main()
    many_trades()

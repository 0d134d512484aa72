"""Resampled paths of 250 days for a book of 20 futures and options, through the full simulator.

    python benchmarks/stress.py [PATHS]

The target is 1,000 paths in a minute on two cores, with memory that does not grow with the paths.
All 20 contracts outlive the paths, margin is re-estimated every two weeks, and volatility is
modelled. Each timing is of the whole command, from start-up to the report.
"""

import os
import subprocess
import sys
import tempfile
import time
from datetime import date
from pathlib import Path

from measuring import process_megabytes

from market_replay import synthetic_market, write_history

DAY = date(2024, 1, 31)


def write_scenario(folder: Path, paths: int, capital: int = 15_000_000) -> Path:
    market = synthetic_market(date(2019, 1, 2), DAY, bonds=("R2030", "R2035", "R2040"))
    write_history(market, folder / "market.csv")
    level = round(market["TOP40"].values[-1], -3)
    book = {"ALSI-MAR25": 20, "ALSI-JUN25": -10, "ALSI-SEP25": 5, "ALMI-MAR25": -30}
    for expiry in ("MAR25", "JUN25"):
        for kind, share, contracts in (
            *(("P", 0.9, 20), ("P", 1.0, -30), ("P", 1.05, -10)),
            *(("C", 1.1, -20), ("C", 1.2, 10)),
        ):
            book[f"ALSI-{expiry}-{kind}{level * share:.0f}"] = contracts
    for bond, contracts in (("R2030", -200), ("R2035", 100), ("R2040", -100)):
        book[f"{bond}-MAY25"] = contracts
        book[f"{bond}-MAY25-P{round(market[bond].values[-1] * 100) + 1}"] = -50
    assert len(book) == 20
    (folder / "scenario.toml").write_text(
        f"""
        start = {DAY}
        capital = {capital}
        data = [{{ path = "market.csv", label = "synthetic" }}]
        funding = {{ cash_rate = "REPO" }}
        volatility = {{ skew = {{ ALSI = 2 }} }}
        margin = {{ csmr = {{ ALSI = 4_300 }} }}
        stress = {{ paths = {{ use = "resample", count = {paths}, days = 250 }} }}
        [[strategy]]
        use = "hold"
        positions = {{ {", ".join(f'"{code}" = {held}' for code, held in book.items())} }}
        """
    )
    return folder / "scenario.toml"


def measure(paths: int) -> tuple[float, float, float]:
    """Seconds, seconds of CPU, and the peak megabytes of the largest process."""
    with tempfile.TemporaryDirectory() as folder:
        scenario = write_scenario(Path(folder), paths)
        command = [sys.executable, "-m", "zarsim", "stress", str(scenario), "--workers", "2"]
        began = time.perf_counter()
        child = subprocess.Popen([*command, "--out", f"{folder}/out"])
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - began
    if status:
        sys.exit("the stress failed")
    return seconds, usage.ru_utime + usage.ru_stime, process_megabytes(usage)


def main() -> None:
    most = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000
    rows = {paths: measure(paths) for paths in (most // 10, most)}
    print("\npaths  seconds  CPU seconds  peak MB")
    for paths, (seconds, cpu, megabytes) in rows.items():
        print(f"{paths:5,}  {seconds:7.1f}  {cpu:11.1f}  {megabytes:7.0f}")
    print(f"memory at ten times the paths: {rows[most][2] / rows[most // 10][2]:.2f} times")


if __name__ == "__main__":
    main()

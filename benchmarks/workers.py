"""A sweep's rate on two workers, against one. It should be at least 1.7 times.

    python benchmarks/workers.py [RUNS]

Each figure is the whole command by the clock: start-up, runs, files and reports. Start-up is not
shared, so a small sweep gains less. It needs two idle cores. The processor times, which a busy
machine disturbs less, estimate what two such cores would give.
"""

import os
import subprocess
import sys
import time
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from market_replay import synthetic_market, write_history

RUNS = 1_000
SCENARIO = """
capital = 100_000_000
data = [{{ path = "market.csv", label = "synthetic" }}]
[funding]
cash_rate = "REPO"
[[strategy]]
use = "target_weights"
weights = {{ R186 = 0.2, R2030 = 0.2, R2035 = 0.2, R2040 = 0.2, R2048 = 0.15 }}
[sweep]
"strategy.0.every" = {{ from = 5, to = 50, step = 5 }}
"execution.spread_bp" = {{ from = 1, to = {spreads}, step = 1 }}
"""
# The command, which then tells its own processor time and that of its workers.
TIMED = """
import atexit, os
from zarsim.cli import main
atexit.register(lambda: print(sum(os.times()[:2]), sum(os.times()[2:4])))
main()
"""


def sweep(folder, workers):
    """Seconds by the clock, in the command's own process, and in its workers."""
    options = ["--out", str(folder / f"on-{workers}"), "--workers", str(workers)]
    command = [sys.executable, "-c", TIMED, "sweep", str(folder / "scenario.toml"), *options]
    began, one_thread = time.perf_counter(), {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    said = subprocess.run(command, check=True, stdout=subprocess.PIPE, env=one_thread).stdout
    return time.perf_counter() - began, *map(float, said.split()[-2:])


def main():
    runs = max(int(sys.argv[1]) // 10, 1) * 10 if sys.argv[1:] else RUNS
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_history(synthetic_market(date(2014, 1, 2), date(2023, 12, 29)), folder / "market.csv")
        (folder / "scenario.toml").write_text(SCENARIO.format(spreads=runs // 10))
        one, two = sweep(folder, 1), sweep(folder, 2)
        assert len({(folder / f"on-{n}/sweep.csv").read_bytes() for n in (1, 2)}) == 1
    print(f"{runs} runs of five bonds over ten years, with the same sweep.csv from both")
    for label, (clock, own, workers) in (("one worker", one), ("two workers", two)):
        rate, processor = runs / clock, own + workers
        print(f"{label:12}{clock:7.1f} s {rate:6.1f} runs a second {processor:7.1f} s of processor")
    print(f"two against one: {one[0] / two[0]:.2f} x")
    print(f"by processor time, with the workers' halved: {one[1] / (two[1] + two[2] / 2):.2f} x")


if __name__ == "__main__":
    main()

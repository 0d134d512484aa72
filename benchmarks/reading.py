"""Reading tidy market data, beside ``pandas.read_csv`` on the same file in the same run.

    python benchmarks/reading.py [--quick]

The target is a million values within twice the time of pandas, and time and memory in
proportion at ten million. Times are the least CPU time of several tries. Memory is the peak
that Python and NumPy allocate. zarsim's figures include dates, checks, units and the hash.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import allocated_megabytes, least_times

from market_replay.readers import read_history

DAYS = 10_000


def write(path: Path, layout: str, values: int) -> None:
    """Synthetic yields that wander about 9%."""
    rng = np.random.default_rng(0)
    names = [f"R{2000 + number}" for number in range(values // DAYS)]
    yields = (9 * np.exp(rng.normal(0, 0.002, (DAYS, len(names))).cumsum(axis=0))).round(3)
    days = np.busday_offset("1986-01-02", np.arange(DAYS)).astype(str)
    with path.open("w") as file:
        file.write("date,series,value\n" if layout == "long" else f"date,{','.join(names)}\n")
        for day, row in zip(days, yields, strict=True):
            cells = map(str, row.tolist())
            if layout == "long":
                file.writelines(f"{day},{n},{c}\n" for n, c in zip(names, cells, strict=True))
            else:
                file.write(f"{day},{','.join(cells)}\n")
    if layout == "untidy":
        text = path.read_text().replace(",", ";").replace(".", ",")
        path.write_text("Synthetic yields\n" + text)


def main() -> None:
    sizes = [1_000_000] if "--quick" in sys.argv else [1_000_000, 10_000_000]
    cases = [(layout, size) for layout in ("wide", "long") for size in sizes]
    print("layout      values  file MB  zarsim s  pandas s  ratio  zarsim MB  pandas MB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "yields.csv"
        for layout, size in [*cases, ("untidy", sizes[0])]:
            write(path, layout, size)
            told = {"sep": ";", "decimal": ",", "skiprows": 1} if layout == "untidy" else {}
            readers = partial(read_history, path), partial(pd.read_csv, path, **told)
            assert sum(len(series.days) for series in readers[0]().values()) == size
            tries = 5 if size == sizes[0] and not told else 2
            ours, theirs = least_times(dict(enumerate(readers)), tries).values()
            print(
                f"{layout:7}{size:11,}{path.stat().st_size / 1e6:9.0f}{ours:10.3f}{theirs:10.3f}"
                f"{ours / theirs:7.2f}"
                + "".join(f"{allocated_megabytes(r):11.0f}" for r in readers)
            )


if __name__ == "__main__":
    main()

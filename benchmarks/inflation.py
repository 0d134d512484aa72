"""The five-year monthly annuity at 50,000 paths: under half a second and 300 MB.

No pricing library values capped and floored indexation under Jarrow-Yildirim, so the peer is the
plain method in NumPy: every month of every path, with no control variates.

    python benchmarks/inflation.py
"""

from functools import partial

import numpy as np
from measuring import allocated_megabytes, least_time

from instruments.curves import Curve
from instruments.inflation import Indexation, JarrowYildirim, annuity_value, simulate

PATHS, YEARS = 50_000, 5
MODEL = JarrowYildirim(0.0207, -0.012, 0.0055, 0.031, 0.0204, 0.395, 0.159, 0.238)
NOMINAL, REAL = Curve.flat("2006-05-31", 0.075), Curve.flat("2006-05-31", 0.025)
KINDS = [Indexation(), *(Indexation(rule, 0.05) for rule in ("cumulative", "catch_up", "annual"))]


def ours(indexation):
    valued = annuity_value(MODEL, NOMINAL, REAL, indexation, YEARS, paths=PATHS)
    return valued.value, valued.error


def plain(indexation):
    paths = simulate(MODEL, NOMINAL, REAL, np.arange(12 * YEARS + 1) / 12, PATHS)
    levels = np.repeat(indexation.levels(paths.index[:-1:12]), 12, axis=0)
    values = (levels * paths.discount[1:]).sum(axis=0)
    return values.mean(), values.std(ddof=1) / np.sqrt(PATHS)


def measure(method, indexation):
    job = partial(method, indexation)
    return *job(), least_time(job, 3), allocated_megabytes(job)


def main():
    print(f"{'indexation':12}{'method':8}{'value':>10}{'error':>10}{'seconds':>9}{'MB':>6}  speed")
    for indexation in KINDS:
        rows = {"zarsim": measure(ours, indexation), "plain": measure(plain, indexation)}
        for name, (value, error, seconds, megabytes) in rows.items():
            print(
                f"{indexation.rule:12}{name:8}{value:10.4f}{error:10.4f}{seconds:9.3f}"
                f"{megabytes:6.0f}  {rows['plain'][2] / seconds:.1f}x"
            )


if __name__ == "__main__":
    main()

"""A 24-year book, and how time and memory grow with instruments, days and trades.

    python benchmarks/scaling.py

The 24-year book should take under a second and 300 MB, and ten times the work no more than ten
times the time and memory. Each case has a process of its own.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import bond_book
from measuring import allocated_megabytes, least_time, process_megabytes

CASES = {
    "base": (10, 2_500, 10),
    "10 x instruments": (100, 2_500, 10),
    "10 x days": (10, 25_000, 10),
    "10 x trades": (10, 2_500, 1),
}


def measure(instruments, days, every):
    """Seconds, the megabytes that the run allocates, and the whole process's megabytes."""
    book = bond_book.bonds(instruments)
    job = partial(bond_book.simulate, bond_book.market(book, days), book, every)
    seconds, process = least_time(job, 3), process_megabytes()
    return seconds, allocated_megabytes(job), process


def alone(*case):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measure, *case).result()


def main():
    seconds, _, process = alone(12, 6_000, 21)
    print(f"24 years of 12 bonds, monthly: {seconds:.2f} s, in a process of {process:.0f} MB\n")
    figures = {name: alone(*case) for name, case in CASES.items()}
    for name, (seconds, allocated, _) in figures.items():
        time, memory = seconds / figures["base"][0], allocated / figures["base"][1]
        print(f"{name:18}{seconds:6.2f} s {time:5.1f} x {allocated:7.1f} MB {memory:5.1f} x")


if __name__ == "__main__":
    main()

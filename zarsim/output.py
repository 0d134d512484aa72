"""Saving a run, and what the terminal says of it."""

from pathlib import Path

from simulator import Result
from simulator.results.folders import replacing
from simulator.results.saved import write_run


def save(result: Result, folder: str | Path, report: bool = True) -> None:
    """Write a saved run, whole or not at all. Only an earlier saved run is ever replaced."""
    with replacing(Path(folder)) as draft:
        write_run(result, draft, analysis=report)


def print_summary(result: Result, folder: Path) -> None:
    summary = result.summary
    print(f"{summary['start']} to {summary['end']}: final value R{summary['final_nav']:,.2f}")
    print(f"Saved in {folder}")

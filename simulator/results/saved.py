"""The saved run: a folder of CSV files and a summary."""

import json
from pathlib import Path
from typing import Any

from instruments.errors import InputError
from simulator.results.result import Result
from simulator.results.summary import FORMAT
from simulator.results.tables import COLUMNS, Table, read_csv, write_csv

ANALYSIS = ("risk", "attribution")
"""The tables that need prices again, and that ``--no-report`` leaves out."""


def write_run(result: Result, folder: Path, analysis: bool = True) -> None:
    """Write a run's files into a folder that exists. See `folders.replacing` for a safe one."""
    for name in COLUMNS:
        if analysis or name not in ANALYSIS:
            write_csv(folder / f"{name}.csv", name, result.table(name))
    text = json.dumps(result.summary, indent=2, ensure_ascii=False)
    (folder / "summary.json").write_bytes(f"{text}\n".encode())


def open_run(folder: str | Path) -> Result:
    """A saved run, with the same tables as when it was fresh."""
    return Result(SavedRun(Path(folder)))


class SavedRun:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        path = folder / "summary.json"
        if not path.is_file():
            raise InputError(f"{folder} is not a saved run: it has no summary.json")
        try:
            self._summary: dict[str, Any] = json.loads(path.read_bytes())
            newer = self._summary["format"] > FORMAT
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path} is damaged: {error}") from None
        if newer:
            raise InputError(
                f"{folder} is of format {self._summary['format']}, which is newer than this "
                f"zarsim reads ({FORMAT}); upgrade zarsim"
            )

    def summary(self, daily: Table) -> dict[str, Any]:
        return self._summary

    def table(self, name: str) -> Table:
        path = self.folder / f"{name}.csv"
        if not path.is_file():
            cause = "was saved with --no-report" if name in ANALYSIS else "is damaged"
            raise InputError(f"{self.folder} {cause}: it has no {path.name}")
        try:
            return read_csv(path, name)
        except (ValueError, KeyError) as error:
            raise InputError(f"{path} is damaged: {error}") from None

"""The saved run: a folder of CSV files, and a summary that holds their hashes."""

import hashlib
import json
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from instruments.errors import InputError
from simulator.results.csv_files import first_fault, from_csv, to_csv
from simulator.results.result import Result
from simulator.results.summary import FORMAT
from simulator.results.tables import ANALYSIS, COLUMNS, Table

_REMEDY = "restore it, or run the scenario again"


def write_run(result: Result, folder: Path, analysis: bool = True) -> None:
    """Write a run's files into a folder that exists. See `folders.replacing` for a safe one."""
    files = {}
    for name in COLUMNS:
        if name not in ANALYSIS or (analysis and result.has_analysis):
            content = to_csv(name, result.table(name))
            (folder / f"{name}.csv").write_bytes(content)
            files[f"{name}.csv"] = hashlib.sha256(content).hexdigest()
    text = json.dumps({**result.summary, "files": files}, indent=2, ensure_ascii=False)
    (folder / "summary.json").write_bytes(f"{text}\n".encode())


def open_run(folder: str | Path) -> Result:
    """A saved run, with the same tables as when it was fresh. A damaged one is refused."""
    return Result(SavedRun(Path(folder)))


@dataclass
class _Book:
    name: str
    use: str
    hedges: list[str]
    parameters: dict[str, Any]


@dataclass
class _Summary:
    """What a sound ``summary.json`` holds."""

    start: date
    end: date
    capital: float
    opening_nav: float
    final_nav: float
    total_return: float | None
    max_drawdown: float | None
    benchmark: str | None
    strategies: list[_Book]
    labels: dict[str, str]
    assumptions: dict[str, Any]
    notes: list[str]
    scenario: dict[str, Any]
    inputs: dict[str, str]
    files: dict[str, str]


class SavedRun:
    """Every file is read and checked at once, so a later run in that folder changes nothing."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._summary = _read_summary(folder)
        self._hashes: dict[str, str] = self._summary.pop("files")
        self.has_analysis = any(f"{name}.csv" in self._hashes for name in ANALYSIS)
        self._files: dict[str, bytes] = {}
        faults: list[str] = []
        for name in COLUMNS:
            try:
                if self.has_analysis or name not in ANALYSIS:
                    self._files[name] = self._content(name)
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*faults)

    def summary(self, daily: Table) -> dict[str, Any]:
        if not len(daily["nav"]) or daily["nav"][-1] / 100 != self._summary["final_nav"]:
            raise InputError(
                f"{self.folder / 'summary.json'} is damaged: its final_nav is not the last value "
                f"in daily.csv; {_REMEDY}"
            )
        return self._summary

    def table(self, name: str) -> Table:
        if name in ANALYSIS and not self.has_analysis:
            raise InputError(
                f"{self.folder} was saved with --no-report, so it has no {name}.csv; "
                "run the scenario again without it"
            )
        return from_csv(name, self._files[name])

    def _content(self, name: str) -> bytes:
        path = self.folder / f"{name}.csv"
        if not path.is_file():
            raise InputError(f"{self.folder} is damaged: it has no {path.name}; {_REMEDY}")
        content = path.read_bytes()
        # Git and some file transfers change the line endings, which does no harm.
        for version in (content, content.replace(b"\r\n", b"\n")):
            if hashlib.sha256(version).hexdigest() == self._hashes.get(path.name):
                return version
        cause = first_fault(name, content) or "it has changed since the run was saved"
        raise InputError(f"{path} is damaged: {cause}; {_REMEDY}")


def _read_summary(folder: Path) -> dict[str, Any]:
    from pydantic import TypeAdapter, ValidationError

    path = folder / "summary.json"
    if not path.is_file():
        raise InputError(_why_no_run(folder))
    content = path.read_bytes()
    try:
        summary = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged: {error}; {_REMEDY}") from None
    version = summary.get("format") if isinstance(summary, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{path} is damaged, or is not a run's: it gives no format; {_REMEDY}")
    if version > FORMAT:
        raise InputError(
            f"{folder} is of format {version}, which is newer than this zarsim reads ({FORMAT}); "
            "upgrade zarsim"
        )
    try:
        TypeAdapter(_Summary).validate_json(content, strict=True)
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(map(str, fault["loc"]))
        raise InputError(f"{path} is damaged: {key}: {fault['msg'].lower()}; {_REMEDY}") from None
    return dict(summary)


def _why_no_run(folder: Path) -> str:
    if not folder.is_dir():
        state = "is a file" if folder.exists() else "does not exist"
        return f"{folder} {state}; name a folder that zarsim run wrote"
    if (folder / "daily.csv").exists():
        return f"{folder} is damaged: it has no summary.json; {_REMEDY}"
    inside = min(folder.glob("*/summary.json"), default=None)
    hint = f"; name the runs inside it, such as {inside.parent}" if inside else ""
    return f"{folder} is not a saved run: it has no summary.json{hint}"

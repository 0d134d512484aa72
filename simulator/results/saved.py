"""The saved run: a folder of CSV files, and a summary that holds their hashes."""

import hashlib
import json
from pathlib import Path
from typing import Any

from instruments.errors import InputError
from simulator.results.csv_files import first_fault, from_csv, to_csv
from simulator.results.result import Result
from simulator.results.summary import FORMAT
from simulator.results.tables import ANALYSIS, COLUMNS, Table

_CHANGED = "it has changed since the run was saved"
_REMEDY = "restore it, or run the scenario again"


def write_run(result: Result, folder: Path, analysis: bool = True) -> None:
    """Write a run's files into a folder that exists. See `folders.replacing` for a safe one."""
    files = {}
    for name in COLUMNS:
        if name not in ANALYSIS or (analysis and result.has_analysis):
            content = to_csv(name, result.table(name))
            (folder / f"{name}.csv").write_bytes(content)
            files[f"{name}.csv"] = hashlib.sha256(content).hexdigest()
    summary = {**result.summary, "files": files}
    text = json.dumps({**summary, "sha256": _seal(summary)}, indent=2, ensure_ascii=False)
    (folder / "summary.json").write_bytes(f"{text}\n".encode())


def open_run(folder: str | Path) -> Result:
    """A saved run, with the same tables as when it was fresh. A damaged one is refused."""
    return Result(SavedRun(Path(folder)))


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
        cause = first_fault(name, content) or _CHANGED
        raise InputError(f"{path} is damaged: {cause}; {_REMEDY}")


def _read_summary(folder: Path) -> dict[str, Any]:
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
    if summary.pop("sha256", None) != _seal(summary):
        raise InputError(f"{path} is damaged: {_CHANGED}; {_REMEDY}")
    return dict(summary)


def _seal(summary: dict[str, Any]) -> str:
    """A hash of what the summary says, however its file is laid out."""
    return hashlib.sha256(json.dumps(summary, sort_keys=True).encode()).hexdigest()


def _why_no_run(folder: Path) -> str:
    if not folder.is_dir():
        state = "is a file" if folder.exists() else "does not exist"
        return f"{folder} {state}; name a folder that zarsim run wrote"
    if (folder / "daily.csv").exists():
        return f"{folder} is damaged: it has no summary.json; {_REMEDY}"
    inside = min(folder.glob("*/summary.json"), default=None)
    hint = f"; name the runs inside it, such as {inside.parent}" if inside else ""
    return f"{folder} is not a saved run: it has no summary.json{hint}"

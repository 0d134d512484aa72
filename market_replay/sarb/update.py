"""Brings a tidy file up to date. The file is replaced whole, or not at all."""

import os
import re
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from instruments.errors import InputError
from market_replay.readers import DataFile, read_history
from market_replay.readers.faults import gathering
from market_replay.readers.files import read_bytes
from market_replay.readers.names import code_of
from market_replay.readers.roles import heads_a_series
from market_replay.sarb.service import Service, pages, sarb_code

FIRST_DAY = date(2000, 1, 1)
_OVERLAP = timedelta(14)
"""How far back an update looks again, for values that have been revised."""
_ROW = re.compile(r"\d{4}-\d\d-\d\d(?:,(?:-?\d+(?:\.\d+)?)?)*", re.ASCII)

_Columns = dict[str, dict[date, str]]
"""The file's cells as text, so that what is not fetched is written back just as it was."""


@dataclass(frozen=True)
class Fetched:
    series: str
    added: int
    revised: tuple[tuple[date, float, float], ...]
    """The day, the value that the file had and the SARB's value now, as the file writes them."""
    last: date


def fetch(
    series: Sequence[str],
    path: str | os.PathLike[str],
    start: date | None = None,
    end: date | None = None,
    service: Service | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Fetched]:
    """Downloads the series into a wide CSV file, keeping all else that it holds.

    Without ``start``, a series carries on from where the file has it, or begins in 2000.
    """
    path, service, end = Path(path), service or Service(), end or date.today()
    codes = _codes(series)
    if start and start > end:
        raise InputError(f"the start, {start}, is after the end, {end}")
    if path.suffix.lower().startswith(".xls"):
        raise InputError(f"{path}: fetch writes CSV, so end the name in .csv")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}")
    before = read_bytes(path) if path.exists() else None
    columns = _columns(path, before or b"")

    def begins(name: str) -> date:
        held = columns.get(name)
        return start or min(max(held) - _OVERLAP if held else FIRST_DAY, end)

    wanted = [(name, *page) for name in codes for page in pages(begins(name), end)]
    values: dict[str, dict[date, float]] = {name: {} for name in codes}
    for done, (name, first, last) in enumerate(wanted, 1):
        values[name] |= service.observations(codes[name], first, last)
        progress(done, len(wanted))
    if empty := [name for name in codes if not values[name] and not columns.get(name)]:
        raise InputError(
            *(
                f"the SARB has no {name} ({codes[name]}) from {begins(name)} to {end}"
                for name in empty
            )
        )
    results = [_merge(name, columns.setdefault(name, {}), values[name]) for name in codes]
    if any(result.added or result.revised for result in results):
        _replace(path, before, columns)
    return results


def _codes(series: Sequence[str]) -> dict[str, str]:
    codes: dict[str, str] = {}
    faults: list[str] = []
    for request in series:
        with gathering(faults):
            name, code = sarb_code(request)
            if not heads_a_series(name) or codes.setdefault(name, code) != code:
                faults.append(f"{request}: choose another name than {name}")
    if faults:
        raise InputError(*faults)
    return codes


def _columns(path: Path, content: bytes) -> _Columns:
    lines = content.decode("utf-8-sig", errors="replace").splitlines()
    if not any(lines):
        return {}
    date_heading, *names = lines[0].split(",")
    codes = [code_of(name) for name in names]

    def refuse(line: int) -> InputError:
        return InputError(
            f"{path}, line {line}: not the plain date,REPO,... table that fetch writes, "
            "so it is left alone; fetch into another file, and list both in the scenario"
        )

    if date_heading.lower() != "date" or len(set(codes)) < len(codes):
        raise refuse(1)
    if not all(heads_a_series(name) and re.fullmatch(r"[\w:.-]+", name) for name in names):
        raise refuse(1)
    columns: _Columns = {code: {} for code in codes}
    for number, line in enumerate(lines[1:], 2):
        if line and not (_ROW.fullmatch(line) and line.count(",") == len(names)):
            raise refuse(number)
    if any(re.search(r",-?\d", line) for line in lines[1:]):
        read_history(DataFile(path, units="percent"))  # for impossible dates and clashing rows
    for day, *cells in (line.split(",") for line in lines[1:] if line):
        for code, cell in zip(codes, cells, strict=True):
            if cell:
                columns[code][date.fromisoformat(day)] = cell
    return columns


def _merge(name: str, held: dict[date, str], values: dict[date, float]) -> Fetched:
    added, revised = 0, []
    for day, value in sorted(values.items()):
        if day not in held:
            added += 1
        elif float(held[day]) != value:
            revised.append((day, float(held[day]), value))
        else:
            continue
        held[day] = np.format_float_positional(value, trim="-")
    return Fetched(name, added, tuple(revised), max(held))


def _replace(path: Path, before: bytes | None, columns: _Columns) -> None:
    days = sorted(set().union(*columns.values()))
    rows = [["date", *columns]]
    rows += [[str(day), *(cells.get(day, "") for cells in columns.values())] for day in days]
    target = path.resolve()  # so that a link stays a link
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        with draft.open("w", encoding="utf-8", newline="") as file:
            file.writelines(",".join(row) + "\n" for row in rows)
            file.flush()
            os.fsync(file.fileno())
        if before != (read_bytes(target) if target.exists() else None):
            raise InputError(f"{path} changed during the download, so it is left alone; try again")
        if before is not None:
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}); if Excel has it open, close it"
        ) from None
    finally:
        draft.unlink(missing_ok=True)

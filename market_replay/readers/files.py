"""Opens a file of any of the formats, and finds the sheet that holds its table."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from instruments.errors import InputError
from market_replay.readers import limits
from market_replay.readers.datafile import DataFile, display_name, line_to_add
from market_replay.readers.sheet import Cell, Sheet
from market_replay.readers.text import read_text
from market_replay.readers.workbook import is_workbook, read_workbook

T = TypeVar("T")


class NoTableError(InputError):
    """A sheet holds nothing like the table that is wanted, as a cover or a page of notes does."""


def read_bytes(path: Path) -> bytes:
    source = display_name(path)
    too_large = f"{source}: larger than the limit of {limits.FILE_BYTES / 1e6:,.0f} MB; split it"
    try:
        if (size := path.stat().st_size) > limits.FILE_BYTES:
            raise InputError(too_large)
        with path.open("rb") as file:
            content = file.read(size or limits.FILE_BYTES + 1)  # a pipe states no size
    except OSError as error:
        raise InputError(f"{source}: cannot be read ({error.strerror})") from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(too_large)
    return content


def from_table(source: str, content: bytes, options: DataFile, read: Callable[[Sheet], T]) -> T:
    """Applies ``read`` to the one sheet of the file on which it finds a table."""
    sheets = [sheet for sheet in _sheets(source, content, options) if sheet.rows]
    if not sheets:
        raise InputError(f"{source}: the file is empty")
    found: dict[str, T | InputError] = {}
    absent: list[str] = []
    for sheet in sheets:
        try:
            found[sheet.name] = read(sheet)
        except NoTableError as error:
            absent += error.faults
        except InputError as error:
            found[sheet.name] = error
    if not found:
        raise InputError(*absent)
    name, result = next(iter(found.items()))
    if len(found) > 1:
        raise InputError(
            f"{source}: the sheets {', '.join(map(repr, found))} each hold a table; "
            f"to choose one, {line_to_add(options, sheet=name)}"
        )
    if isinstance(result, InputError):
        raise result
    return result


def _sheets(source: str, content: bytes, options: DataFile) -> list[Sheet]:
    if is_workbook(content):
        return read_workbook(source, content, options.sheet)
    if b"".join(content[:40].split()).startswith(b'[{"'):
        return [sarb_reply(source, content)]
    return [read_text(source, content)]


def sarb_reply(source: str, content: bytes) -> Sheet:
    """A reply of the SARB's web service as a table, in which an entry's number is its line."""

    def cell(value: object) -> Cell:
        return value if isinstance(value, float) else "" if value is None else str(value)

    try:
        entries = json.loads(content, parse_int=float)
        if not isinstance(entries, list):
            raise TypeError
        rows = [(cell(entry["Period"]), cell(entry["Value"])) for entry in entries]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(f"{source}: not the SARB's JSON list of Period and Value") from None
    return Sheet(source, [("Period", "Value"), *rows], [1, *range(1, len(rows) + 1)])

"""A file to read, with whatever it does not say about itself."""

import glob
import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, fields
from datetime import date
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args

from instruments.errors import InputError, suggestion
from market_replay.readers import limits

Units: TypeAlias = Literal["percent", "fraction"]
DateOrder: TypeAlias = Literal["day-first", "month-first", "year-first"]
DecimalMark: TypeAlias = Literal["point", "comma"]
Cents: TypeAlias = Literal["to-rand", "keep"]
Repeats: TypeAlias = Literal["error", "first", "last"]
Label: TypeAlias = Literal["synthetic", "proxy"]

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xls", ".xlsx", ".xlsm")
"""What is taken from a folder. A file that is named outright is read whatever its ending."""

_SCENARIO_FOLDER: ContextVar[Path | None] = ContextVar("scenario_folder", default=None)
_CHOICES = {
    "units": Units,
    "date_order": DateOrder,
    "decimal": DecimalMark,
    "cents": Cents,
    "repeats": Repeats,
    "label": Label,
}


@dataclass(frozen=True)
class DataFile:
    """A file, folder or pattern, and how to read it. Most files need only the path."""

    path: Path
    series: str | None = None
    """The code of the one series in a file that does not name it."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """From a heading, or a column's number from 1, to what it holds: ``date``, ``series``,
    ``value``, ``bid``, ``offer``, ``vol``, ``skip``, or the code of a series."""
    rename: Mapping[str, str] = field(default_factory=dict)
    """From the file's name for a series to its code, or to ``skip``."""
    sheet: str | None = None
    """The sheet of a workbook in which several hold a table."""
    units: Units | None = None
    """How the rates are written; stating it turns off the check that they look like percent."""
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    cents: Cents | None = None
    """What to do with a column that says it is in cents; a scenario may itself expect cents."""
    repeats: Repeats = "error"
    """Which row stands where two give one series different values on one day."""
    wins: bool = False
    """Whether these values stand where another file disagrees."""
    label: Label | None = None
    """Marks values that are not the market's own quotes, wherever they show."""
    overrides: Mapping[str, Mapping[date, float | Literal["skip"]]] = field(default_factory=dict)
    """Series, then day, then the value to use in the file's own units, or ``skip``."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", Path(self.path))
        for name, choices in _CHOICES.items():
            value, allowed = getattr(self, name), get_args(choices)
            if value is not None and value not in allowed:
                raise InputError(
                    f"{self.path}: {name} is {value!r}, and must be one of {', '.join(allowed)}"
                )

    def files(self) -> list[Path]:
        """The files that the path stands for, in order of name."""
        path = Path(os.path.expanduser(self.path))  # noqa: PTH111 (Path's raises on ~nobody)
        try:
            if path.is_dir():
                found = [each for each in path.iterdir() if each.suffix.lower() in SUFFIXES]
            elif path.exists():
                return [path]
            elif re.search(r"[*?\[]", str(path)):
                found = _matches(path)
            else:
                beside = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
                raise InputError(f"{path}: no such file{suggestion(path.name, beside)}")
            # Excel keeps a ~$ lock file beside an open workbook, and macOS a ._ twin.
            found = [p for p in found if p.is_file() and not p.name.startswith(("~$", "."))]
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror})") from None
        if not found:
            raise InputError(f"{path}: no CSV, TSV or Excel file is there")
        if len(found) > limits.FILES:
            raise InputError(f"{path}: {len(found):,} files, and the limit is {limits.FILES:,}")
        return sorted(found)


def as_data_file(source: "str | os.PathLike[str] | DataFile") -> DataFile:
    return source if isinstance(source, DataFile) else DataFile(Path(source))


def display_name(path: Path) -> str:
    """The path as a message gives it: from the working folder where it lies under that."""
    try:
        return str(path.relative_to(Path.cwd()))
    except (ValueError, OSError):
        return str(path)


@contextmanager
def paths_from(folder: Path) -> Iterator[None]:
    """Within this, the line that a message asks for has its path from a scenario's folder."""
    token = _SCENARIO_FOLDER.set(folder)
    try:
        yield
    finally:
        _SCENARIO_FOLDER.reset(token)


def line_to_add(options: DataFile, **settings: Any) -> str:
    """The scenario's entry for this file with the settings added, and the same as flags."""
    plain = DataFile(options.path)
    stated = {
        each.name: getattr(options, each.name)
        for each in fields(options)
        if getattr(options, each.name) != getattr(plain, each.name)
    }
    folder, path = _SCENARIO_FOLDER.get(), options.path
    if folder and path.is_relative_to(folder):
        path = path.relative_to(folder)
    entry = {"path": path.as_posix(), **stated, **settings}
    flags = []
    for name, value in settings.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, Mapping):
            flags += [f"{flag} {_word(f'{key}={item}')}" for key, item in value.items()]
        elif value is not True:
            flags.append(f"{flag} {_word(value)}")
    as_flags = f" (for zarsim data: {' '.join(flags)})" if flags else ""
    return f"in the scenario, name the file as {_toml(entry)}{as_flags}"


def _matches(pattern: Path) -> list[Path]:
    """A folder that exists is taken by its name, even if that has brackets in it."""
    root = next(parent for parent in pattern.parents if parent.is_dir())
    rest = str(pattern.relative_to(root))
    return [root / each for each in glob.iglob(rest, root_dir=root, recursive=True)]  # noqa: PTH207


def _word(text: str) -> str:
    return text if re.fullmatch(r"[\w=:.-]+", text) else json.dumps(text, ensure_ascii=False)


def _toml(value: object) -> str:
    if not isinstance(value, Mapping):
        return json.dumps(value, ensure_ascii=False)
    pairs = (
        f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', str(key)) else _toml(key)} = {_toml(item)}"
        for key, item in value.items()
    )
    return "{ " + ", ".join(pairs) + " }"

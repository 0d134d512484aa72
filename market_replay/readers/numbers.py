"""Reads numbers in their usual spellings, with the decimal mark that the file itself shows."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from instruments.arrays import Bools, Floats, Ints
from market_replay.readers.datafile import DataFile, DecimalMark, line_to_add
from market_replay.readers.faults import Faults, shown
from market_replay.readers.sheet import Cell, Sheet, distinct, is_missing, text_of

LARGEST = 1e100
"""Far beyond any amount, and small enough that sums and products stay finite."""
Scale: TypeAlias = Literal["cents", "basis points"]
"""A hundredth of the rand or the percent in which files are otherwise written."""

_PLAIN = re.compile(r"-?(?:\d{1,20}(?:\.\d\d?|\.\d{4,20})?|0\.\d{3})")
_DRESSED = re.compile(
    r"(?P<before>[-+]?) ?(?:zar|r)? ?(?P<after>[-+]?) ?"
    r"(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?)(?P<power>e[-+]?\d{1,3})?"
    r" ?(?P<unit>%|zar)?(?P<behind>-?)"
)
_SPELLING: dict[DecimalMark, re.Pattern[str]] = {
    "point": re.compile(r"(\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\2\d{3})*)(?:\.(?P<part>\d*))?"),
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}([.' ])\d{3}(?:\2\d{3})*)(?:,(?P<part>\d*))?"),
}


class Readings(NamedTuple):
    """What a cell means under each decimal mark: NaN where it cannot be read that way."""

    point: float
    comma: float
    percent: bool = False


_NOTHING = Readings(math.nan, math.nan)


@dataclass(frozen=True)
class NumberColumn:
    name: str
    cells: Sequence[Cell]
    size: Literal["rate", "large", "any"] = "any"
    """What is known of its numbers: 9,125 is nine and a bit as a rate, and thousands if large."""
    scale: Scale | None = None
    """Cents come back as rand, and basis points as percent."""


class Numbers(NamedTuple):
    values: Floats
    """NaN where the cell is empty or at fault."""
    percent: Bools
    """Where the cell carries a percent sign."""


def parse_number(cell: Cell) -> Readings | None:
    if isinstance(cell, float):
        return Readings(cell, cell) if abs(cell) < LARGEST else None
    if not isinstance(cell, str):
        return None
    if _PLAIN.fullmatch(cell):
        value = float(cell)
        return Readings(value, math.nan if "." in cell else value)
    text = text_of(cell).casefold().lstrip("'")
    bracketed = re.fullmatch(r"(r ?)?\((.*)\)(%?)", text)
    found = len(text) <= 60 and _DRESSED.fullmatch(bracketed.expand(r"\2\3") if bracketed else text)
    if not found:
        return None
    signs = found["before"] + found["after"] + found["behind"] + ("-" if bracketed else "")
    values = []
    for spelling in _SPELLING.values():
        match = spelling.fullmatch(found["digits"])
        if match and (match[1] or match["part"]) and len(signs) <= 1:
            whole = re.sub(r"\D", "", match[1])
            values.append(float(f"{signs}{whole}.{match['part'] or 0}{found['power'] or ''}"))
        else:
            values.append(math.nan)
    if not any(abs(value) < LARGEST for value in values):
        return None
    return Readings(values[0], values[1], found["unit"] == "%")


def read_numbers(
    sheet: Sheet, columns: Sequence[NumberColumn], lines: Ints, options: DataFile, faults: Faults
) -> list[Numbers]:
    """All the columns of numbers in one file.

    A column's own cells settle its decimal mark. Where all of them read both ways, as 1,250
    does, the file's other columns settle it, and failing them the size that is expected.
    """
    parse = lru_cache(maxsize=100_000)(parse_number)  # columns of yields share most of their cells
    parsed = [_Parsed(column, parse) for column in columns]
    in_file = {each.mark for each in parsed} - {None}
    numbers = []
    for each in parsed:
        mark = options.decimal or each.mark or each.likely_mark(in_file, sheet.delimiter)
        values = each.comma if mark == "comma" else each.point
        _report(sheet, each, values, mark, lines, options, faults)
        if mark is None:
            values = np.where(each.doubtful, np.nan, values)
        if each.column.scale:
            values = np.where(each.percent, values, values / 100)
        percent = each.percent | (each.column.scale == "basis points")
        numbers.append(Numbers(values[each.places], percent[each.places]))
    return numbers


class _Parsed:
    """The different cells of one column, read both ways."""

    def __init__(self, column: NumberColumn, parse: Callable[[Cell], Readings | None]) -> None:
        self.column = column
        self.cells, self.places = distinct(column.cells)
        readings = chain.from_iterable(parse(cell) or _NOTHING for cell in self.cells)
        table = np.fromiter(readings, np.float64, 3 * len(self.cells))
        self.point, self.comma, percent = table.reshape(-1, 3).T
        self.percent = percent > 0
        as_point, as_comma = ~np.isnan(self.point), ~np.isnan(self.comma)
        self.readable = as_point | as_comma
        self.doubtful = as_point & as_comma & (self.point != self.comma)
        points, commas = (as_point & ~as_comma).sum(), (as_comma & ~as_point).sum()
        self.mark: DecimalMark | None = "comma" if commas > points else "point" if points else None

    def likely_mark(self, in_file: set[DecimalMark | None], delimiter: str) -> DecimalMark | None:
        if not self.doubtful.any():
            return "point"
        smaller = np.abs(self.point) < np.abs(self.comma)
        has_points, has_commas = smaller[self.doubtful].any(), (~smaller)[self.doubtful].any()
        if has_points and has_commas:
            return None
        size = "large" if self.column.scale else self.column.size
        if size == "rate" or self.percent.any():
            return "point" if has_points else "comma"
        if len(in_file) == 1:
            return next(iter(in_file))
        if has_points:
            # Semicolons are what Excel writes where the decimal mark is a comma.
            return None if in_file or delimiter == ";" else "point"
        return "point" if size == "large" and delimiter == "," else None


def _report(
    sheet: Sheet,
    parsed: _Parsed,
    values: Floats,
    mark: DecimalMark | None,
    lines: Ints,
    options: DataFile,
    faults: Faults,
) -> None:
    def fault(row: int, why: str) -> tuple[int, str]:
        cell = shown(parsed.column.cells[row])
        return lines[row], f"{sheet.where(lines[row])}: {parsed.column.name} is {cell}, {why}"

    if mark is None:
        row = int(np.argmax(parsed.doubtful[parsed.places]))
        place = parsed.places[row]
        faults.add(
            *fault(
                row,
                f"which is {parsed.point[place]:g} if the decimal mark is a point and "
                f"{parsed.comma[place]:g} if it is a comma; to say which, "
                + line_to_add(options, decimal="comma" if sheet.delimiter == ";" else "point"),
            )
        )
    wrong = np.isnan(values)
    wrong[wrong] = [not is_missing(parsed.cells[place]) for place in np.flatnonzero(wrong)]
    rows = np.flatnonzero(wrong[parsed.places]).tolist()
    other_mark = f"but the decimal mark here is a {mark}"
    faults.add_many(
        len(rows),
        (
            fault(row, other_mark if parsed.readable[parsed.places[row]] else "not a number")
            for row in rows
        ),
    )


def from_percent(values: Floats) -> Floats:
    """Fractions, rounded so that 9.85 gives just the number that Python reads 0.0985 as."""
    scaled = values * 1e12
    np.rint(scaled, out=scaled)
    scaled /= 1e14
    return scaled

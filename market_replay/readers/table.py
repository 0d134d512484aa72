"""A typed table with each row's line, for files that are not market data."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from instruments.errors import InputError
from market_replay.readers.body import Body, body_of
from market_replay.readers.columns import Column, find_header, place_columns
from market_replay.readers.datafile import DataFile, as_data_file, display_name
from market_replay.readers.dates import read_dates, refuse_months
from market_replay.readers.faults import Faults, gathering, shown
from market_replay.readers.files import from_table, read_bytes
from market_replay.readers.names import code_of, unfit_name
from market_replay.readers.numbers import NumberColumn, from_percent, read_numbers
from market_replay.readers.scales import scale_of
from market_replay.readers.sheet import Sheet, is_missing, text_of

_FAILED = re.compile(r"#.*[!?]")
"""Such as #REF!. Taking that for an empty cell would put a default in place of what was meant."""
_SIZES: dict[str, Literal["rate", "large", "any"]] = {
    "number": "any",
    "integer": "large",
    "percent": "rate",
}


@dataclass(frozen=True)
class Row:
    where: str
    """Such as ``trades.csv, line 4``, to start a message with."""
    line: int
    values: Mapping[str, Any]

    def __getitem__(self, column: str) -> Any:
        return self.values[column]


def read_table(
    source: str | os.PathLike[str] | DataFile,
    *columns: Column,
    check: Callable[[Row], Iterable[str]] = lambda row: (),
) -> list[Row]:
    """The rows of a CSV, TSV or Excel file, folder or pattern, in the order in which they stand.

    Other columns are ignored. ``check`` gives the caller's own objections to a row that could be
    read. All the faults are raised together, each with its file and line.
    """
    options = as_data_file(source)
    rows: list[Row] = []
    faults: list[str] = []
    for path in options.files():
        with gathering(faults):
            rows += from_table(
                display_name(path),
                read_bytes(path),
                options,
                lambda sheet: _read_sheet(sheet, columns, options, check),
            )
    if faults:
        raise InputError(*faults)
    return rows


def _read_sheet(
    sheet: Sheet,
    columns: Sequence[Column],
    options: DataFile,
    check: Callable[[Row], Iterable[str]],
) -> list[Row]:
    header = find_header(sheet, columns, options)
    places = place_columns(sheet, header, columns, options)
    figures = {i: column for column, i in places.items() if column.kind not in ("text", "code")}
    dated = [i for i, column in figures.items() if column.kind == "date" and column.required]
    faults = Faults(sheet.source)
    if figures:
        body = body_of(sheet, header, min(dated or places.values()), figures, faults)
    else:
        start = 0 if header is None else header + 1
        body = Body(sheet.rows[start:], np.array(sheet.lines[start:], np.int64), ())
    typed = _typed_columns(sheet, header, body, places, options, faults)

    rows = []
    for index, (line, cells) in enumerate(zip(body.lines.tolist(), body.rows, strict=True)):
        values = {c.name: typed[c][index] if c in typed else None for c in columns}
        row = Row(sheet.where(line), line, values)
        unread = [column for column in places if row[column.name] is None]
        empty = [column for column in unread if is_missing(cells[places[column]])]
        objections = [f"{column.name} is empty" for column in empty if column.required]
        objections += [
            f"{column.name} is {shown(cell)}, a formula that failed"
            for column in empty
            if not column.required and _FAILED.fullmatch(cell := text_of(cells[places[column]]))
        ]
        codes = (row[column.name] or "" for column in places if column.kind == "code")
        objections += filter(None, map(unfit_name, codes))
        if not objections and len(unread) == len(empty):
            objections += check(row)
        for objection in objections:
            faults.add(line, f"{row.where}: {objection}")
        rows.append(row)
    faults.check()
    return rows


def _typed_columns(
    sheet: Sheet,
    header: int | None,
    body: Body,
    places: Mapping[Column, int],
    options: DataFile,
    faults: Faults,
) -> dict[Column, list[Any]]:
    """Each column's values, with None for a cell that is empty or at fault."""
    typed: dict[Column, list[Any]] = {}
    cells = {column: body.column(i) for column, i in places.items()}
    dated = {i: cells[column] for column, i in places.items() if column.kind == "date"}
    days = read_dates(sheet, dated, body.lines, options, faults)
    for column, i in places.items():
        if column.kind == "date":
            refuse_months(sheet, cells[column], body.lines, faults)
            typed[column] = days[i].tolist()
        elif column.kind not in _SIZES:
            spell = code_of if column.kind == "code" else text_of
            typed[column] = [None if is_missing(cell) else spell(cell) for cell in cells[column]]

    numeric = [column for column in places if column.kind in _SIZES]
    scales = {
        column: scale_of(sheet, header, body, places[column], options, faults) for column in numeric
    }
    wanted = [NumberColumn(c.name, cells[c], _SIZES[c.kind], scales[c]) for c in numeric]
    for column, (values, percent) in zip(
        numeric, read_numbers(sheet, wanted, body.lines, options, faults), strict=True
    ):
        if column.kind == "percent":
            values = np.where(percent | (options.units != "fraction"), from_percent(values), values)
        elif column.kind == "integer":
            broken = (np.abs(values) > 1e15) | (np.abs(values - np.rint(values)) > 1e-6) | percent
            for row in np.flatnonzero(broken):
                line, cell = body.lines[row], shown(cells[column][row])
                why = "too large" if abs(values[row]) > 1e15 else "not a whole number"
                faults.add(line, f"{sheet.where(line)}: {column.name} is {cell}, {why}")
            values = np.where(broken, np.nan, values)
        convert = round if column.kind == "integer" else float
        typed[column] = [None if value != value else convert(value) for value in values.tolist()]
    return typed

"""A run's tables as CSV: rand with two decimals, and rates in percent."""

import csv
import io
import re
from typing import Any

import numpy as np

from instruments.arrays import as_days
from simulator.results import csv_cells as cells
from simulator.results.tables import COLUMNS, Table, labelled, make

_ROWS_AT_ONCE = 16_384
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_PATTERNS = {
    "date": (r"\d{4}-\d\d-\d\d", "a date"),
    "money": (r"-?\d+\.\d\d", "rand and cents"),
    "whole": (r"-?\d+", "a whole number"),
}


def to_csv(name: str, table: Table) -> bytes:
    kinds = COLUMNS[name]
    pieces = [f"{','.join(kinds)}\n".encode()]
    for start in range(0, len(table[next(iter(kinds))]), _ROWS_AT_ONCE):
        rows = {key: column[start : start + _ROWS_AT_ONCE] for key, column in table.items()}
        pieces.append(cells.lines([_cells(kind, key, rows) for key, kind in kinds.items()]))
    return b"".join(pieces)


def from_csv(name: str, content: bytes) -> Table:
    """The table of a file that `to_csv` wrote."""
    import pandas as pd

    kinds = COLUMNS[name]
    texts = {key: object for key, kind in kinds.items() if kind in ("text", "date")}
    blanks = {key: [""] for key in kinds if key not in texts}
    frame = pd.read_csv(
        io.BytesIO(content),
        dtype=texts,
        keep_default_na=False,
        na_values=blanks,
    )
    columns: dict[str, Any] = {}
    for key, kind in kinds.items():
        column: Any = frame[key].to_numpy()
        if kind == "text":
            codes, words = pd.factorize(column)
            column = np.array([word.removeprefix("'") for word in words], dtype=object)[codes]
        elif kind == "date":
            codes, words = pd.factorize(column)
            column = as_days(words)[codes]
        else:
            column = column.astype(np.float64)
        if kind in ("money", "whole"):
            column = np.rint(column * (100 if kind == "money" else 1))
        elif kind in ("rate", "quote"):
            in_percent = kind == "rate" or frame["quoted_as"].to_numpy() == "rate"
            column = np.where(in_percent, np.round(column / 100, 14), column)
        columns[key] = column
    return make(name, columns)


def first_fault(name: str, content: bytes) -> str:
    """The first line that `to_csv` could not have written, and why; empty if there is none."""
    kinds = COLUMNS[name]
    rows = csv.reader(io.StringIO(content.decode(errors="replace"), newline=""))
    try:
        if next(rows, None) != list(kinds):
            return f"line 1 is not its header, {','.join(kinds)}"
        for row in rows:
            if len(row) != len(kinds):
                return f"line {rows.line_num} has {len(row)} cells in place of {len(kinds)}"
            for cell, (key, kind) in zip(row, kinds.items(), strict=True):
                if kind in _PATTERNS and not re.fullmatch(_PATTERNS[kind][0], cell):
                    return f"line {rows.line_num}: {key} is {cell[:40]!r}, not {_PATTERNS[kind][1]}"
    except csv.Error as error:
        return f"line {rows.line_num}: {error}"
    return ""


def text_cell(text: str) -> str:
    """Text that stays text: a spreadsheet would run a cell that begins like a formula."""
    if text.startswith(_FORMULA_STARTS):
        text = f"'{text}"
    if any(mark in text for mark in ',"\n\r'):
        text = '"' + text.replace('"', '""') + '"'
    return text


def _cells(kind: str, key: str, table: Table) -> cells.Cells:
    column = table[key]
    if kind == "text":
        distinct, places = labelled(column)
        return cells.texts([text_cell(text) for text in distinct], places)
    if kind == "date":
        return cells.dates(column)
    if kind == "whole":
        return cells.wholes(column)
    if kind == "money":
        return cells.money(column)
    in_percent = table["quoted_as"] == "rate" if kind == "quote" else kind == "rate"
    return cells.decimals(np.where(in_percent, column * 100, column))

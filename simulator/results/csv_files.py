"""A run's tables as CSV: rand with two decimals, and rates in percent."""

import csv
import io
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instruments.arrays import as_days
from simulator.results.tables import COLUMNS, Table, make

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_PATTERNS = {
    "date": (r"\d{4}-\d\d-\d\d", "a date"),
    "money": (r"-?\d+\.\d\d", "rand and cents"),
    "whole": (r"-?\d+", "a whole number"),
}


def to_csv(name: str, table: Table) -> bytes:
    columns = [_cells(kind, table[key], table) for key, kind in COLUMNS[name].items()]
    lines = [",".join(COLUMNS[name]), *map(",".join, zip(*columns, strict=True)), ""]
    return "\n".join(lines).encode()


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


def _cells(kind: str, column: NDArray[Any], table: Table) -> list[str]:
    if kind == "text":
        texts = column.tolist()
        return list(map({text: text_cell(text) for text in set(texts)}.__getitem__, texts))
    if kind == "rate":
        column = column * 100
    elif kind == "quote":
        column = np.where(table["quoted_as"] == "rate", column * 100, column)
    # Dates and amounts repeat, so each distinct one is written out once.
    distinct, places = np.unique(column, return_inverse=True)
    if kind == "date":
        cells = distinct.astype(str).tolist()
    elif kind == "whole":
        cells = list(map(str, distinct.tolist()))
    elif kind == "money":
        cells = [f"{rand:.2f}" for rand in (distinct / 100).tolist()]
    else:
        cells = [f"{number:.12g}" if number == number else "" for number in distinct.tolist()]
    written: list[str] = np.array(cells, dtype=object)[places].tolist()
    return written

"""The tables of a run: their columns, and how they become DataFrames and CSV files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from instruments.arrays import Floats, Ints
from instruments.conventions import round_half_away
from instruments.risk import KEY_NAMES

if TYPE_CHECKING:
    import pandas as pd

Table: TypeAlias = dict[str, NDArray[Any]]
"""Columns by name. Money is whole cents, and rates are fractions."""

# A rate is percent in a file; so is a quote, on a row whose quoted_as says "rate".
_TYPES: dict[str, Any] = {
    "date": "datetime64[D]",
    "text": object,
    "whole": np.int64,
    "money": np.int64,
    "number": np.float64,
    "rate": np.float64,
    "quote": np.float64,
}
_LAYOUTS = {
    "daily": "date:date nav:money cash:money initial_margin:money margin_deposit:money owed:money "
    "positions:money transfers:money credit_line:money cash_rate:rate",
    "cashflows": "date:date kind instrument amount:money strategy",
    "events": "date:date kind detail strategy",
    "trades": "date:date instrument quantity:whole quote:quote quoted_as settle:date "
    "consideration:money exposure:money fees:money spread:money source reason strategy",
    "carries": "date:date instrument quantity:whole settle:date until:date rate:rate "
    "first_yield:rate second_yield:rate first_cash:money second_cash:money reason strategy",
    "positions": "date:date strategy instrument quantity:whole quote:quote quoted_as "
    "value:money source",
    "journal": "date:date kind strategy instrument debit credit amount:money units:whole",
    "pending": "date:date kind strategy instrument quantity:whole amount:money",
    "measures": "date:date strategy name value:number",
    "risk": "date:date strategy value:money rand_per_point:money real_rand_per_point:money "
    "delta:money gamma:money vega:money " + " ".join(f"key_{key}:money" for key in KEY_NAMES),
    "attribution": "date:date strategy instrument part amount:money",
}
COLUMNS = {
    name: {cell.partition(":")[0]: cell.partition(":")[2] or "text" for cell in layout.split()}
    for name, layout in _LAYOUTS.items()
}
"""Each table's columns and their types."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def cents(rand: Floats) -> Ints:
    """Rand as whole cents, with zero for what is not known."""
    return round_half_away(np.nan_to_num(rand) * 100).astype(np.int64)


def make(name: str, columns: Mapping[str, Any]) -> Table:
    return {
        key: np.asarray(columns[key], dtype=_TYPES[kind]) for key, kind in COLUMNS[name].items()
    }


def from_rows(name: str, rows: Sequence[Sequence[Any]]) -> Table:
    columns = zip(*rows, strict=True) if rows else [()] * len(COLUMNS[name])
    return make(name, dict(zip(COLUMNS[name], columns, strict=True)))


def to_frame(name: str, table: Table) -> "pd.DataFrame":
    """Money in rand, and rates as fractions."""
    import pandas as pd

    columns: dict[str, Any] = {}
    for key, kind in COLUMNS[name].items():
        column = table[key]
        if kind == "money":
            column = column / 100
        elif kind == "date":
            column = column.astype("datetime64[ns]")
        columns[key] = pd.array(column, dtype="str") if kind == "text" else column
    return pd.DataFrame(columns)


def write_csv(path: Path, name: str, table: Table) -> None:
    columns = [_cells(kind, table[key], table) for key, kind in COLUMNS[name].items()]
    lines = [",".join(COLUMNS[name]), *map(",".join, zip(*columns, strict=True)), ""]
    path.write_bytes("\n".join(lines).encode())


def read_csv(path: Path, name: str) -> Table:
    """Raises ValueError or KeyError if the file is not one that `write_csv` wrote."""
    import pandas as pd

    kinds = COLUMNS[name]
    texts = {key: object for key, kind in kinds.items() if kind in ("text", "date")}
    blanks = {key: [""] for key in kinds if key not in texts}
    frame = pd.read_csv(path, dtype=texts, keep_default_na=False, na_values=blanks)
    columns: dict[str, Any] = {}
    for key, kind in kinds.items():
        column = frame[key].to_numpy()
        if kind == "text":
            codes, words = pd.factorize(column)
            column = np.array([word.removeprefix("'") for word in words], dtype=object)[codes]
        elif kind != "date":
            column = column.astype(np.float64)
        if kind in ("money", "whole"):
            if np.isnan(column).any():
                raise ValueError(f"its column {key} has blanks")
            column = np.rint(column * (100 if kind == "money" else 1))
        elif kind in ("rate", "quote"):
            in_percent = kind == "rate" or frame["quoted_as"].to_numpy() == "rate"
            column = np.where(in_percent, np.round(column / 100, 14), column)
        columns[key] = column
    return make(name, columns)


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

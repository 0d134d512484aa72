"""The tables of a run: their columns, and how they become DataFrames."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count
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
    "positions:money transfers:money credit_line:money cash_rate:rate benchmark:number",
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
    "instruments": "instrument kind family venue",
    "risk": "date:date strategy value:money rand_per_point:money real_rand_per_point:money "
    "delta:money gamma:money vega:money " + " ".join(f"key_{key}:money" for key in KEY_NAMES),
    "attribution": "date:date strategy instrument part amount:money",
    "suspects": "date:date series kind detail where",
}
COLUMNS = {
    name: {cell.partition(":")[0]: cell.partition(":")[2] or "text" for cell in layout.split()}
    for name, layout in _LAYOUTS.items()
}
"""Each table's columns and their types."""

ANALYSIS = ("risk", "attribution", "suspects")
"""The tables that need the market again, and that ``--no-report`` leaves out."""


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


def labelled(column: NDArray[Any]) -> tuple[list[str], Ints]:
    """A text column's distinct values, in order of appearance, and each row's place among them."""
    places: defaultdict[str, int] = defaultdict(count().__next__)
    found = np.fromiter(map(places.__getitem__, column.tolist()), np.int64, len(column))
    return list(places), found

"""The quick way through a file that is already in zarsim's own layout.

It reads only what is beyond doubt, and leaves anything else to the general reader, which gives
the same values and words every fault.
"""

import codecs
import csv
import io
import re
from typing import TYPE_CHECKING, Any

import numpy as np

from instruments.arrays import Days
from market_replay.readers import limits
from market_replay.readers.datafile import DataFile
from market_replay.readers.dates import FIRST_YEAR, LAST_YEAR
from market_replay.readers.faults import Faults
from market_replay.readers.names import code_of
from market_replay.readers.observed import Found, Observed, rows_by_group
from market_replay.readers.roles import heads_a_series
from market_replay.readers.sheet import is_missing

if TYPE_CHECKING:
    import pandas as pd

SMALLEST = 200_000
"""Bytes. The general reader is done with a smaller file before pandas has been imported."""

_LONG = ["date", "series", "value"]
_HEADER = re.compile(rb"(?i)date(?:,[\w:.-]+)+(?=\r?\n)")
_ISO_DIGITS = [0, 1, 2, 3, 5, 6, 8, 9]


def read_tidy(source: str, content: bytes, options: DataFile) -> Found | None:
    mapped = options.columns or options.series or options.rename or options.decimal == "comma"
    if len(content) < SMALLEST or mapped:
        return None
    content = content.removeprefix(codecs.BOM_UTF8)
    header = _HEADER.match(content)
    if header is None or b'"' in content or b"\0" in content:
        return None
    headings = header[0].decode().split(",")
    long = [heading.lower() for heading in headings] == _LONG
    if not long and not all(map(heads_a_series, headings[1:])):
        return None
    frame = _parse(content, len(headings), long)
    if frame is None:
        return None
    series = _long(frame) if long else _wide(frame, headings)
    if series is None:
        return None
    return Found(source, "long table" if long else "wide table", series, Faults(source))


def _parse(content: bytes, width: int, long: bool) -> "pd.DataFrame | None":
    import pandas as pd

    if width > limits.COLUMNS:
        return None
    if len(content) * width > limits.CELLS and content.count(b"\n") * width > limits.CELLS:
        return None
    types: dict[Any, Any] = dict.fromkeys(range(width), np.float64)
    types |= {0: "category", 1: "category"} if long else {0: object}
    try:
        frame = pd.read_csv(
            io.BytesIO(content),
            header=None,
            skiprows=1,
            dtype=types,
            na_values=[""],
            keep_default_na=False,
            skip_blank_lines=False,
            quoting=csv.QUOTE_NONE,
        )
    except (ValueError, TypeError, IndexError):
        return None
    # pandas would take a column of True and False for ones and noughts.
    first = frame.iloc[:, 2:] if long else frame.iloc[:, 1:]
    values = first.to_numpy()
    if frame.shape[1] != width or np.isinf(values).any():
        return None
    if np.isin(values[0], (0, 1, np.nan)).any() or np.isnan(values[0]).any():
        tail = content[content.index(b"\n") :]
        if any(letter in tail for letter in (b"rue", b"RUE", b"alse", b"ALSE")):
            return None
    return frame


def _wide(frame: "pd.DataFrame", headings: list[str]) -> list[Observed] | None:
    values = frame.iloc[:, 1:].to_numpy().T
    lines = np.arange(2, len(frame) + 2)
    cells = frame[0].to_numpy()
    dated = frame[0].notna().to_numpy()
    if not dated.all():
        if not np.isnan(values[:, ~dated]).all():
            return None
        values, lines, cells = values[:, dated], lines[dated], cells[dated]
    days = _iso_days(cells)
    if days is None:
        return None
    pairs = zip(headings[1:], values, strict=True)
    return [_present(Observed(code_of(name), days, column, lines)) for name, column in pairs]


def _long(frame: "pd.DataFrame") -> list[Observed] | None:
    day_of, name_of = (frame[i].cat.codes.to_numpy() for i in (0, 1))
    values = frame[2].to_numpy()
    lines = np.arange(2, len(frame) + 2)
    whole = (day_of >= 0) & (name_of >= 0)
    if not whole.all():
        if not np.isnan(values[~whole]).all():
            return None
        day_of, name_of, values, lines = day_of[whole], name_of[whole], values[whole], lines[whole]
    days = _iso_days(frame[0].cat.categories.to_numpy())
    names = frame[1].cat.categories.tolist()
    codes = [code_of(name) for name in names]
    if days is None or len(set(codes)) < len(codes) or any(map(is_missing, names)):
        return None
    groups = zip(codes, rows_by_group(name_of.astype(np.int64), len(codes)), strict=True)
    return [
        _present(Observed(code, days[day_of[rows]], values[rows], lines[rows]))
        for code, rows in groups
    ]


def _present(observed: Observed) -> Observed:
    empty = np.isnan(observed.values)
    return observed.rows(~empty) if empty.any() else observed


def _iso_days(cells: Any) -> Days | None:
    """None unless every cell is a date such as 2024-06-21."""
    try:
        text = np.asarray(cells, "S11")
        characters = text.view(np.uint8).reshape(-1, 11)
        digits = characters[:, _ISO_DIGITS] - ord("0")
        if (digits > 9).any() or (characters[:, [4, 7, 10]] != [ord("-"), ord("-"), 0]).any():
            return None
        days = text.astype("datetime64[D]")
    except ValueError:
        return None
    outside = (days < np.datetime64(str(FIRST_YEAR))) | (days >= np.datetime64(str(LAST_YEAR + 1)))
    return None if outside.any() else days

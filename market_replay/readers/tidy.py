"""The quick way through a file that is already in zarsim's own layout.

It reads only what is beyond doubt, and leaves anything else to the general reader, which gives
the same values and words every fault.
"""

import codecs
import csv
import io
import re
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from instruments.arrays import Days
from market_replay.readers import limits
from market_replay.readers.datafile import DataFile
from market_replay.readers.dates import FIRST_YEAR, LAST_YEAR
from market_replay.readers.faults import Faults
from market_replay.readers.names import code_of
from market_replay.readers.numbers import LARGEST
from market_replay.readers.observed import Found, Observed, rows_by_group
from market_replay.readers.roles import heads_a_series
from market_replay.readers.sheet import is_missing

if TYPE_CHECKING:
    import pandas as pd

SMALLEST = 200_000
"""Bytes. The general reader is done with a smaller file before pandas has been imported."""

_LONG = ["date", "series", "value"]
_HEADER = re.compile(rb"(?i)date(?:,[\w:.-]{1,100}){1,20000}+(?=\r?\n)")
_ISO = "S11"
"""A date's bytes and one more, which shows whether anything follows it."""
_ISO_DIGITS = [0, 1, 2, 3, 5, 6, 8, 9]


def read_tidy(source: str, content: bytes, options: DataFile) -> Found | None:
    mapped = options.columns or options.series or options.rename or options.decimal == "comma"
    if len(content) < SMALLEST or mapped:
        return None
    content = content.removeprefix(codecs.BOM_UTF8)
    header = _HEADER.match(content)
    if header is None or b'"' in content or b"\0" in content:
        return None
    if b"\r" in content and content.count(b"\r") > content.count(b"\n"):
        return None
    headings = header[0].decode().split(",")
    long = [heading.lower() for heading in headings] == _LONG
    if not long and not all(map(heads_a_series, headings[1:])):
        return None
    frame = _parse(content, len(headings), long)
    if frame is None:
        return None
    series = _long(frame) if long else _wide(frame, headings)
    if series is None or any(np.abs(each.values).max(initial=0) >= LARGEST for each in series):
        return None
    return Found(source, "long table" if long else "wide table", series, Faults(source))


def _parse(content: bytes, width: int, long: bool) -> "pd.DataFrame | None":
    import pandas as pd

    # pandas sizes its table by the first row, however many cells that has.
    start = content.index(b"\n") + 1
    first_row = content[start : max(content.find(b"\n", start), start)]
    if width > limits.COLUMNS or first_row.count(b",") != width - 1 or b"\r" in first_row[:-1]:
        return None
    if (content.count(b"\n") + 1) * width > limits.CELLS:
        return None
    try:
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
            frame = pd.read_csv(
                io.BytesIO(content),
                header=None,
                skiprows=1,
                dtype={0: "category", 1: "category"} if long else {0: _ISO},
                na_values=[""],
                keep_default_na=False,
                skip_blank_lines=False,
                quoting=csv.QUOTE_NONE,
            )
    except (ValueError, TypeError, IndexError, OverflowError):
        return None
    numeric = all(kind.kind in "fi" for kind in frame.dtypes.iloc[2 if long else 1 :])
    if not numeric or frame.shape[1] != width:
        return None
    # pandas pads a row that has lost a cell.
    if not long and np.isnan(frame[width - 1].to_numpy()).any():
        rows = 1 + np.count_nonzero(np.asarray(frame[0], _ISO) != b"")
        return frame if content.count(b",") == rows * (width - 1) else None
    return frame


def _wide(frame: "pd.DataFrame", headings: list[str]) -> list[Observed] | None:
    values = [np.asarray(frame[i], np.float64) for i in range(1, len(headings))]
    lines = np.arange(2, len(frame) + 2)
    cells = np.asarray(frame[0], _ISO)
    dated = cells != b""
    if not dated.all():
        if not all(np.isnan(column[~dated]).all() for column in values):
            return None
        values, lines, cells = [column[dated] for column in values], lines[dated], cells[dated]
    days = _iso_days(cells)
    if days is None:
        return None
    pairs = zip(headings[1:], values, strict=True)
    return [_present(Observed(code_of(name), days, column, lines)) for name, column in pairs]


def _long(frame: "pd.DataFrame") -> list[Observed] | None:
    day_of, name_of = (frame[i].cat.codes.to_numpy() for i in (0, 1))
    values = np.asarray(frame[2], np.float64)
    blank = (day_of < 0) | (name_of < 0)
    days = _iso_days(frame[0].cat.categories.to_numpy())
    names = frame[1].cat.categories.tolist()
    codes = [code_of(name) for name in names]
    if days is None or not np.isnan(values[blank]).all():
        return None
    if len(set(codes)) < len(codes) or any(map(is_missing, names)):
        return None
    groups = rows_by_group(np.where(blank, len(codes), name_of.astype(np.int64)), len(codes) + 1)
    return [
        _present(Observed(code, days[day_of[rows]], values[rows], rows + 2))
        for code, rows in zip(codes, groups, strict=False)  # the blank rows come last
    ]


def _present(observed: Observed) -> Observed:
    empty = np.isnan(observed.values)
    return observed.rows(~empty) if empty.any() else observed


def _iso_days(cells: Any) -> Days | None:
    """None unless every cell is a date such as 2024-06-21."""
    try:
        text = np.ascontiguousarray(cells, _ISO)
        characters = text.view(np.uint8).reshape(-1, 11)
        digits = characters[:, _ISO_DIGITS] - ord("0")
        if (digits > 9).any() or (characters[:, [4, 7, 10]] != [ord("-"), ord("-"), 0]).any():
            return None
        days = text.astype("datetime64[D]")
    except ValueError:
        return None
    outside = (days < np.datetime64(str(FIRST_YEAR))) | (days >= np.datetime64(str(LAST_YEAR + 1)))
    return None if outside.any() else days

"""Market data from a pandas DataFrame, wide or long, with rates as fractions."""

from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from instruments.arrays import Days, Floats
from instruments.codes import is_rate
from instruments.errors import InputError
from market_replay.readers.body import CODE_HEADINGS, DATE_HEADINGS
from market_replay.readers.dates import parse_date
from market_replay.readers.faults import Faults, shown
from market_replay.readers.names import code_of
from market_replay.readers.observed import Observed, rows_by_group
from market_replay.readers.sheet import distinct, heading_key
from market_replay.readers.units import plainly_percent

if TYPE_CHECKING:
    import pandas as pd


def read_frame(frame: "pd.DataFrame", source: str) -> list[Observed]:
    """The dates are a column called ``date``, or else the index."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"data must be a path, a DataFile or a DataFrame, not {type(frame)}")
    if isinstance(frame.index, pd.MultiIndex):
        frame = frame.reset_index()
    columns = [(str(name), column) for name, column in frame.items()]
    keys = [heading_key(name) for name, _ in columns]
    dated, named = (
        next((keys.index(key) for key in usual if key in keys), None)
        for usual in (DATE_HEADINGS, CODE_HEADINGS)
    )
    faults = Faults(source)
    days = _days(frame.index if dated is None else pd.Index(columns[dated][1]), source, faults)

    found: list[tuple[str, Days, Floats]] = []
    if named is None:
        for place, (name, column) in enumerate(columns):
            if place != dated:
                found.append((code_of(name), days, _numbers(column, source, faults)))
    else:
        fields = {"value": "", "bid": ":bid", "offer": ":offer", "vol": ":vol"}
        if not fields.keys() & keys:
            raise InputError(f"{source}: a long table needs the columns date, series and value")
        if columns[named][1].isna().any():
            faults.add(0, f"{source}: a row has no series")
        codes, places = distinct([code_of(str(name)) for name in columns[named][1]])
        for key in (key for key in fields if key in keys):
            values = _numbers(columns[keys.index(key)][1], source, faults)
            for code, rows in zip(codes, rows_by_group(places, len(codes)), strict=True):
                found.append((f"{code}{fields[key]}", days[rows], values[rows]))

    for name, on, values in found:
        if is_rate(name) and (wrong := plainly_percent(name, values)).any():
            value = values[wrong][0]
            faults.add(
                0,
                f"{source}: {name} is {value:g} on {on[wrong][0]}; rates in Python are "
                f"fractions, so write {value / 100:g}",
            )
    faults.check()
    return [
        Observed(name, on, values, np.zeros(len(on), np.int64), units="fraction").rows(
            ~np.isnan(values)
        )
        for name, on, values in found
    ]


def _days(index: "pd.Index[Any]", source: str, faults: Faults) -> Days:
    import pandas as pd

    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        days = index.tz_localize(None).to_numpy().astype("datetime64[D]")
    else:
        parsed = (parse_date(str(each)) if not pd.isna(each) else None for each in index)
        days = np.array([day if isinstance(day, date) else None for day in parsed], "datetime64[D]")
    if np.isnat(days).any():
        row = int(np.argmax(np.isnat(days)))
        faults.add(
            0,
            f"{source}: {shown(index[row])} in row {row} is not a date beyond doubt; put dates in "
            "the index or in a column called date, converted with pandas.to_datetime",
        )
    return days


def _numbers(column: "pd.Series[Any]", source: str, faults: Faults) -> Floats:
    import pandas as pd

    values = pd.to_numeric(column, errors="coerce").to_numpy(np.float64, na_value=np.nan)
    wrong = column.notna().to_numpy() & (~np.isfinite(values) | (column.dtype.kind in "bMm"))
    if wrong.any():
        row = int(np.argmax(wrong))
        faults.add(
            0, f"{source}: {column.name} is {shown(column.iloc[row])} in row {row}, not a number"
        )
    return np.where(wrong, np.nan, values)

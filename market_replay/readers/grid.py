"""Stats SA's grid: a row for each year, a column for each month."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from instruments.errors import InputError
from market_replay.readers import limits
from market_replay.readers.datafile import DataFile, line_to_add
from market_replay.readers.dates import month_number
from market_replay.readers.faults import Faults, shown
from market_replay.readers.names import code_of
from market_replay.readers.numbers import NumberColumn, parse_number, read_numbers
from market_replay.readers.observed import Found, Observed
from market_replay.readers.sheet import Cell, Sheet, text_of

_CPI = re.compile(r"(?<![a-z])cpi(?![a-z])|consumer price|p0141", re.IGNORECASE)
_NOT_THE_INDEX = re.compile(r"year.on.year|inflation rate|% change|seasonally", re.IGNORECASE)


def read_grid(sheet: Sheet, path: Path, options: DataFile) -> Found | None:
    """None unless a row heads twelve columns with the months."""
    top = sheet.rows[: limits.TITLE_ROWS]
    header = next((i for i, row in enumerate(top) if _months(row)), None)
    if header is None:
        return None
    months = _months(sheet.rows[header])
    title = " ".join(text_of(cell) for row in sheet.rows[: header + 1] for cell in row)
    title += f" {path.stem} {sheet.name}"
    if options.series is None and (not _CPI.search(title) or _NOT_THE_INDEX.search(title)):
        raise InputError(
            f"{sheet.where(sheet.lines[header])}: a grid of years by months, with no title to say "
            f"that it is the CPI index; to name it, {line_to_add(options, series='CPI')}"
        )
    name = code_of(options.series or "CPI")

    faults, notes = Faults(sheet.source), []
    others = [i for i in range(len(sheet.rows[0])) if i not in months]
    days, cells, lines = [], [], []
    for line, row in zip(sheet.lines[header + 1 :], sheet.rows[header + 1 :], strict=True):
        if _months(row):
            continue
        label = next((text_of(row[i]) for i in others if row[i] != ""), "")
        if re.fullmatch(r"(?:19|20)[0-9]{2}(?:\.0)?", label):
            days += [f"{label[:4]}-{month:02}" for month in months.values()]
            cells += [row[i] for i in months]
            lines += [line] * 12
        elif re.search(r"(?i)table b2", label) or (days and _NOT_THE_INDEX.search(label)):
            notes.append(f"the table of rates of change from line {line} is left out")
            break
        elif any(parse_number(row[i]) for i in months) and label.lower() not in ("total", "%"):
            faults.add(line, f"{sheet.where(line)}: {shown(label)} is not a year")
    at = np.array(lines, np.int64)
    ((values, percent),) = read_numbers(sheet, [NumberColumn(name, cells)], at, options, faults)
    observed = Observed(name, np.array(days, "datetime64[D]"), values, at, percent)
    return Found(sheet.source, "years by months", [observed.rows(~np.isnan(values))], faults, notes)


def _months(row: Sequence[Cell]) -> dict[int, int]:
    """The month that each column heads, if all twelve are there."""
    found = {i: month for i, cell in enumerate(row[:30]) if (month := month_number(text_of(cell)))}
    return found if sorted(found.values()) == list(range(1, 13)) else {}

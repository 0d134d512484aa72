"""Separates the rows of a table from the headings, units, totals and notes around them."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from instruments.arrays import Ints
from instruments.errors import InputError, suggestion
from market_replay.readers.dates import parse_date
from market_replay.readers.faults import Faults, shown
from market_replay.readers.names import known_code
from market_replay.readers.numbers import parse_number
from market_replay.readers.sheet import Cell, Sheet, heading_key, is_missing, text_of

DATE_HEADINGS = (
    *("date", "dates", "datum", "tradedate", "dealdate", "transactiondate", "reportdate"),
    *("valuationdate", "businessdate", "effectivedate", "asof", "asofdate", "asat"),
    *("datetime", "timestamp", "period", "day", "month", "maand"),
)
"""Best first."""
CODE_HEADINGS = (
    *("series", "instrument", "bondcode", "code", "bond", "contract", "instrumentcode"),
    *("contractcode", "ticker", "symbol", "security", "benchmark", "benchmarkname", "kode"),
)

_TAIL = re.compile(r"0\d\d(?:\.\d*)?")
_COMMENT = re.compile(r"#(?!n/a|#|value|ref|num|div|name|error)|//", re.IGNORECASE)
_NOTE = re.compile(
    rf"{_COMMENT.pattern}|\*|(?:grand |sub-?)?tota+ls?\b"
    r"|(?:sum|average|mean|source|bron|notes?|nota|exported|generated|printed|downloaded"
    r"|copyright|disclaimer|page)\b|©",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Body:
    """The rows of a table that hold data."""

    rows: Sequence[Sequence[Cell]]
    lines: Ints
    left_out: tuple[int, ...]
    """The lines taken for notes."""

    def column(self, index: int) -> list[Cell]:
        return [row[index] for row in self.rows]


def body_of(
    sheet: Sheet, header: int | None, key: int, figures: Collection[int], faults: Faults
) -> Body:
    """The rows under ``header``, less those that are plainly not data.

    Every row of data has something in the column ``key``. A row that may be mistyped data is
    kept, so that it is refused with its line and not dropped.
    """
    start = 0 if header is None else header + 1
    rows, lines = sheet.rows[start:], np.array(sheet.lines[start:], np.int64)
    headings = () if header is None else sheet.rows[header]
    keep = np.ones(len(rows), bool)
    dated = {cell: parse_date(cell) is not None for cell in {row[key] for row in rows}}

    def has_figures(row: Sequence[Cell]) -> bool:
        if any(parse_number(row[i]) or parse_date(row[i]) for i in figures):
            return True
        return not is_missing(row[key]) and any(map(known_code, row))

    def is_marked_data(row: Sequence[Cell]) -> bool:
        """A star may point to a footnote, and a # in a column of its own may number a deal."""
        first = text_of(row[0])
        return (
            bool(first.startswith("*") or (key and _COMMENT.match(first)))
            and not is_missing(row[key])
            and any(parse_number(row[i]) or parse_date(row[i]) for i in figures if i != key)
        )

    wordy = []
    for index, row in enumerate(rows):
        if dated[row[key]]:
            continue
        filled = [text_of(cell) for cell in row if not is_missing(cell)]
        if (
            not filled
            or row == headings
            or (_is_note(row, filled, key) and not is_marked_data(row))
        ):
            keep[index] = False
        elif not has_figures(row) and not re.match(r"\d+[-/.]?\d", text_of(row[key])):
            wordy.append(index)
    # Words alone are units just under the headings and notes at the foot; elsewhere, a mistake.
    data = keep.copy()
    data[wordy] = False
    inside = np.flatnonzero(data)
    for index in wordy:
        keep[index] = len(inside) > 0 and inside[0] < index < inside[-1]

    body = Body(list(compress(rows, keep)), lines[keep], tuple(lines[~keep].tolist()))
    if header is not None:
        _check_width(sheet, header, body, faults)
        for line, row in zip(sheet.lines, sheet.rows[:header], strict=False):
            if parse_date(row[key]) and any(parse_number(row[i]) for i in figures if i != key):
                faults.add(line, f"{sheet.where(line)}: a row of data stands above the headings")
    if key:
        _check_commented_rows(sheet, body, faults)
    if sheet.delimiter == ",":
        _check_split_numbers(sheet, body, figures, faults)
    return body


def _is_note(row: Sequence[Cell], filled: list[str], key: int) -> bool:
    """A share may be called SUM, but then its row has a date or more words beside it."""
    if _NOTE.match(text_of(row[key])):
        return not (filled[0].isupper() and len(filled[0]) <= 4 and filled[0].isalpha())
    return bool(_NOTE.match(filled[0])) and (is_missing(row[key]) or not is_missing(row[0]))


def _check_commented_rows(sheet: Sheet, body: Body, faults: Faults) -> None:
    """If only some rows of data begin with #, it may be a reference or may put them aside."""
    firsts = body.column(0)
    marked = {cell for cell in set(firsts) if _COMMENT.match(text_of(cell))}
    lines = body.lines[[cell in marked for cell in firsts]] if marked else ()
    if len(lines) < len(firsts):
        why = "this is marked as a comment, but reads as data; delete the row, or its mark"
        faults.add_many(len(lines), ((line, f"{sheet.where(line)}: {why}") for line in lines))


def _check_width(sheet: Sheet, header: int, body: Body, faults: Faults) -> None:
    """Cells beyond the last heading mean that a row's cells are not under their headings."""
    headings = sheet.rows[header]
    width = max((i + 1 for i, cell in enumerate(headings) if cell != ""), default=0)
    if width == len(headings) or not sheet.delimiter:
        return
    long = [
        line
        for line, row in zip(body.lines, body.rows, strict=True)
        if not all(map(is_missing, row[width:]))
    ]
    advice = "; put a number that has a comma in it in quotes" if sheet.delimiter == "," else ""
    faults.add_many(
        len(long),
        (
            (line, f"{sheet.where(line)}: more cells than the {width} headings{advice}")
            for line in long
        ),
    )


def _check_split_numbers(
    sheet: Sheet, body: Body, figures: Collection[int], faults: Faults
) -> None:
    """500,000 without quotes is two cells, and nobody writes a number as 000."""
    for i in (i for i in figures if i + 1 < len(sheet.rows[0])):
        tails = {cell for cell in set(body.column(i + 1)) if _TAIL.fullmatch(str(cell))}
        for line, row in zip(body.lines, body.rows if tails else (), strict=False):
            if row[i + 1] in tails and re.fullmatch(r"-?R? ?\d{1,3}", str(row[i])):
                faults.add(
                    line,
                    f"{sheet.where(line)}: {row[i]},{row[i + 1]} is cut in two by its comma; "
                    "leave the comma out, or put the number in quotes",
                )


def check_lost_cells(sheet: Sheet, body: Body, last: int, faults: Faults) -> None:
    """One short row among full ones has lost a cell, and there is no knowing which.

    Short rows that come in a block are only a way of leaving the last columns empty.
    """
    lines = body.lines.tolist()
    short = [sheet.short.get(line, last + 1) <= last for line in lines]
    for row in range(1, len(lines)):
        alone = short[row] and not short[row - 1] and not any(short[row + 1 : row + 2])
        if alone and not all(map(is_missing, body.rows[row][1:])):
            faults.add(
                lines[row],
                f"{sheet.where(lines[row])}: {sheet.short[lines[row]]} cells where the rows around "
                f"it have {last + 1}; leave an empty cell for each missing value",
            )


def columns_called(headings: Sequence[Cell], name: str) -> list[int]:
    """The columns with this heading, or else the column of this number."""
    exact = [i for i, cell in enumerate(headings) if text_of(cell).casefold() == name.casefold()]
    key = heading_key(name)
    found = exact or [i for i, cell in enumerate(headings) if key and heading_key(cell) == key]
    if not found and name.isdecimal() and len(name) < 6 and 1 <= int(name) <= len(headings):
        return [int(name) - 1]
    return found


def mapped_columns(
    sheet: Sheet, header: int | None, mapping: Collection[tuple[str, str]]
) -> dict[int, str]:
    """The user's mapping, by the place of each column."""
    headings = ("",) * len(sheet.rows[0]) if header is None else sheet.rows[header]
    names = [text_of(cell) for cell in headings if cell != ""]
    where = sheet.where(sheet.lines[header or 0])
    if unknown := [str(name) for name, _ in mapping if not columns_called(headings, str(name))]:
        raise InputError(
            *(f"{where}: no column is {shown(name)}{suggestion(name, names)}" for name in unknown)
        )
    return {i: role for name, role in mapping for i in columns_called(headings, str(name))}

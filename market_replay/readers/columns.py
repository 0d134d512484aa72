"""The columns that a typed table asks for, and where a file has them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from typing import Literal

from instruments.errors import InputError
from market_replay.readers import limits
from market_replay.readers.body import mapped_columns
from market_replay.readers.datafile import DataFile, line_to_add
from market_replay.readers.dates import parse_date
from market_replay.readers.faults import shown
from market_replay.readers.files import NoTableError
from market_replay.readers.names import SKIP
from market_replay.readers.numbers import parse_number
from market_replay.readers.sheet import Sheet, heading_key, text_of


@dataclass(frozen=True)
class Column:
    name: str
    kind: Literal["text", "code", "date", "number", "integer", "percent"] = "text"
    """A ``code`` is put in zarsim's spelling; a ``percent`` comes back as a fraction."""
    required: bool = True
    """An optional column may be absent or have empty cells, which read as None."""
    aliases: tuple[str, ...] = ()
    """Other headings for it, best first. Case, spaces and punctuation never matter."""
    recognise: Callable[[set[str]], bool] | None = None
    """Given a column's cells in small letters, says that it is this one whatever its heading."""


def _keys(column: Column) -> list[str]:
    return [heading_key(name) for name in (column.name, *column.aliases)]


def find_header(sheet: Sheet, columns: Sequence[Column], options: DataFile) -> int | None:
    """The first row that names the most columns; None where the user numbers them instead."""
    wanted = [set(_keys(column)) for column in columns]
    wanted += [{heading_key(name)} for name in options.columns if not str(name).isdecimal()]
    top = [{heading_key(cell) for cell in row[:200]} for row in sheet.rows[: limits.TITLE_ROWS]]
    scores = [sum(bool(keys & row) for keys in wanted) for row in top]
    if max(scores) > 0:
        return scores.index(max(scores))
    if options.columns:
        return None if any(parse_number(c) or parse_date(c) for c in sheet.rows[0]) else 0
    names = [column.name for column in columns if column.required]
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    raise NoTableError(
        f"{sheet.source}: no row has the headings {', '.join(names)}; add them, "
        f"or to number the columns, {line_to_add(options, columns=numbered)}"
    )


def place_columns(
    sheet: Sheet, header: int | None, columns: Sequence[Column], options: DataFile
) -> dict[Column, int]:
    where = sheet.where(sheet.lines[header or 0])
    headings = () if header is None else sheet.rows[header]
    mapped = mapped_columns(sheet, header, options.columns.items())
    names = [column.name for column in columns]
    faults = [
        f"{where}: a column is mapped to {role!r}, which is not one of {', '.join(names)}, {SKIP}"
        for role in mapped.values()
        if role not in (*names, SKIP)
    ]
    free = {i: heading_key(cell) for i, cell in enumerate(headings) if i not in mapped}
    places = {}
    for column in columns:
        choices = [[i for i, role in mapped.items() if role == column.name]]
        choices += [[i for i, key in free.items() if key == each] for each in _keys(column)]
        if column.recognise and header is not None:
            choices.append([i for i in free if column.recognise(_words(sheet, header, i))])
        found = next(filter(None, choices), [])
        if len(found) > 1:
            faults.append(
                f"{where}: columns {found[0] + 1} and {found[1] + 1} are both {column.name}"
            )
        if found:
            places[column] = found[0]
            free.pop(found[0], None)

    spare = {key: text_of(headings[i]) for i, key in free.items() if key}
    for column in (column for column in columns if column not in places):
        # A mistyped optional heading would otherwise lose its column without a word.
        close = get_close_matches(heading_key(column.name), spare, n=1, cutoff=0.8)
        if column.required:
            heading = spare[close[0]] if close else "ITS HEADING"
            faults.append(
                f"{where}: no column is {column.name}; if it has another heading, "
                + line_to_add(options, columns={**options.columns, heading: column.name})
            )
        elif close and not any(close[0] in _keys(other) for other in columns):
            heading = spare[close[0]]
            faults.append(
                f"{where}: {shown(heading)} is not a known heading; did you mean {column.name}? "
                "If not, " + line_to_add(options, columns={**options.columns, heading: SKIP})
            )
    if faults:
        raise (InputError if len(places) > 1 else NoTableError)(*faults)
    return places


def _words(sheet: Sheet, header: int, column: int) -> set[str]:
    rows = (row for row in sheet.rows[header + 1 :] if any(map(parse_date, row[:20])))
    return {text_of(row[column]).lower() for row in islice(rows, 200)} - {""}

"""A table whose dates run across a row, with a row for each series."""

from dataclasses import replace
from datetime import date

from instruments.errors import InputError
from market_replay.readers import limits
from market_replay.readers.body import DATE_HEADINGS
from market_replay.readers.dates import parse_date
from market_replay.readers.names import known_code
from market_replay.readers.numbers import parse_number
from market_replay.readers.sheet import Cell, Sheet, heading_key, is_missing, text_of

_SUMMARIES = ("total", "average", "change")


def as_long_table(sheet: Sheet) -> Sheet | None:
    """None unless a row of dates heads the columns, and one column before them has the codes."""
    found = _find_dates(sheet)
    if found is None:
        return None
    header, first = found
    days = sheet.rows[header]
    columns = [i for i in range(first, len(days)) if heading_key(days[i]) not in _SUMMARIES]
    width = sheet.short.get(sheet.lines[header], len(days))
    unit = "".join(text_of(days[first - 1]).partition("(")[1:])
    rows: list[tuple[Cell, ...]] = [("date", "series", f"value {unit}".strip())]
    lines = [sheet.lines[header]]
    for line, row in zip(sheet.lines[header + 1 :], sheet.rows[header + 1 :], strict=True):
        if heading_key(row[first - 1]) in _SUMMARIES:
            continue
        cells = [(days[i], row[first - 1], row[i]) for i in columns if not is_missing(row[i])]
        if cells and sheet.short.get(line, width) < width:
            raise InputError(
                f"{sheet.where(line)}: {sheet.short[line]} cells where the row of dates has "
                f"{width}; leave an empty cell for each missing value"
            )
        rows += cells
        lines += [line] * len(cells)
    return replace(sheet, rows=rows, lines=lines, short={}) if len(rows) > 1 else None


def _find_dates(sheet: Sheet) -> tuple[int, int] | None:
    """The row of dates, and its first column."""
    top = sheet.rows[: limits.TITLE_ROWS]
    header = next((i for i, row in enumerate(top) if any(map(_is_date, row[:20]))), None)
    if header is None:
        return None
    dated = [i for i, cell in enumerate(top[header]) if _is_date(cell)]
    first, below = dated[0], sheet.rows[header + 1 : header + limits.TITLE_ROWS]
    if first == 0 or len(dated) < 2:
        return None
    for row in below:
        if any(_is_date(cell) or heading_key(cell) in DATE_HEADINGS for cell in row[:20]):
            return None  # the dates were a title's range, over an ordinary table
        if parse_date(row[first - 1]) or any(cell != "" for cell in row[: first - 1]):
            return None
    # Over anything but CPI, Mar-24 and Jun-24 are more likely contracts than days.
    days = (parse_date(top[header][i]) for i in dated)
    months = all(isinstance(day, date) and day.day == 1 for day in days)
    if months and not any(known_code(row[first - 1]) == "CPI" for row in below):
        return None
    return header, first


def _is_date(cell: Cell) -> bool:
    """A number such as 45464 may as well be the Top 40."""
    return parse_date(cell) is not None and parse_number(cell) is None

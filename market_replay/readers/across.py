"""A table whose dates run across a row, with a row for each series."""

from dataclasses import replace

from market_replay.readers import limits
from market_replay.readers.dates import parse_date
from market_replay.readers.numbers import parse_number
from market_replay.readers.sheet import Cell, Sheet, heading_key, is_missing


def as_long_table(sheet: Sheet) -> Sheet | None:
    """None unless a row of dates heads the columns, and no date stands below it."""
    top = sheet.rows[: limits.TITLE_ROWS]
    header = next((i for i, row in enumerate(top) if any(map(_is_date, row[:20]))), None)
    if header is None:
        return None
    days = sheet.rows[header]
    first = next(i for i, cell in enumerate(days) if _is_date(cell))
    if first == 0 or sum(map(_is_date, days)) < 2:
        return None
    below = sheet.rows[header + 1 : header + limits.TITLE_ROWS]
    if any(any(map(_is_date, row[:20])) or any(map(parse_date, row[:first])) for row in below):
        return None
    if any(cell != "" for row in below for cell in row[: first - 1]):
        return None  # several columns of labels do not say which is the code
    columns = [
        i for i in range(first, len(days)) if heading_key(days[i]) not in ("total", "average")
    ]
    rows: list[tuple[Cell, ...]] = [("date", "series", "value")]
    lines = [sheet.lines[header]]
    for line, row in zip(sheet.lines[header + 1 :], sheet.rows[header + 1 :], strict=True):
        cells = [(days[i], row[first - 1], row[i]) for i in columns if not is_missing(row[i])]
        rows += cells
        lines += [line] * len(cells)
    return replace(sheet, rows=rows, lines=lines, short={}) if len(rows) > 1 else None


def _is_date(cell: Cell) -> bool:
    """A number such as 45464 may as well be the Top 40."""
    return parse_date(cell) is not None and parse_number(cell) is None

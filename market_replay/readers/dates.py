"""Reads dates in their usual spellings, with one order of day and month for a whole file."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from instruments.arrays import Days, Ints
from market_replay.readers.datafile import DataFile, DateOrder, line_to_add
from market_replay.readers.faults import Faults, shown
from market_replay.readers.sheet import Cell, Sheet, distinct, is_missing, text_of

_ENGLISH = "january february march april may june july august september october november december"
_AFRIKAANS = (
    "januarie februarie maart april mei junie julie augustus september oktober november desember"
)
_MONTHS = {"sept": 9, "mrt": 3} | {
    spelling: number
    for language in (_ENGLISH, _AFRIKAANS)
    for number, name in enumerate(language.split(), 1)
    for spelling in (name, name[:3])
}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun|[a-z]+dag)[a-z]*\.?,? ")
_TIME = re.compile(
    r"(?:t|,? )(\d{1,2})[:h](\d\d)(?::\d\d(?:[.,]\d+)?)? ?([ap]m)?"
    r" ?(?:sast|(z|utc|gmt)?(?:([+-])(\d\d):?(\d\d)?)?)$"
)
_ORDERS: dict[DateOrder, tuple[int, int, int]] = {
    "day-first": (2, 1, 0),
    "month-first": (2, 0, 1),
    "year-first": (0, 1, 2),
}
"""The places of the year, month and day among a date's three numbers."""
FIRST_YEAR, LAST_YEAR = 1900, 2999
_EXCEL_EPOCH = date(1899, 12, 30)
_SERIALS = (18_264, 73_051)
"""Excel's numbers for 1950 and 2100. Any other number in a column of dates is a mistake."""
_SAST_MINUTES = 120


class Unordered(NamedTuple):
    """A date such as 03/04/2024, with what it means under each order in which it exists."""

    readings: dict[DateOrder, date]


class Month(date):
    """The first of a month that was written with no day."""


def month_number(text: str) -> int | None:
    return _MONTHS.get(text.casefold().rstrip("."))


def parse_date(cell: Cell) -> date | Unordered | None:
    if isinstance(cell, date):
        return _date(cell.year, cell.month, cell.day)
    text = text_of(cell).casefold().lstrip("'")
    if len(text) > 60:
        return None
    text = _WEEKDAY.sub("", text)
    if clock := _TIME.search(text):
        day = _parse_day(text[: clock.start()])
        shift = _days_to_johannesburg(clock)
        if shift == 0:
            return day
        return day + timedelta(shift) if shift and isinstance(day, date) else None
    return _parse_day(text)


def _days_to_johannesburg(clock: re.Match[str]) -> int | None:
    """Midnight here written in UTC is the next day. Any other change of day is in doubt."""
    hour, minute, half, utc, sign, hours, minutes = clock.groups()
    if not utc and not sign:
        return 0
    offset = (int(hours or 0) * 60 + int(minutes or 0)) * (-1 if sign == "-" else 1)
    hour = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    written = hour * 60 + int(minute)
    shift, here = divmod(written - offset + _SAST_MINUTES, 24 * 60)
    if shift == 0 or written == 0:
        return 0
    return shift if here == 0 else None


def _parse_day(text: str) -> date | Unordered | None:
    if re.fullmatch(r"\d{5}(?:[.,]\d+)?", text):
        serial = int(text[:5])
        return _EXCEL_EPOCH + timedelta(serial) if _SERIALS[0] <= serial < _SERIALS[1] else None
    if found := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0|t\d{6})?", text):
        return _date(*map(int, found.groups()))
    if found := re.fullmatch(r"(\d{4})(?:[-/]|m|(?=\d\d))(\d\d?)", text):
        return _month(int(found[1]), int(found[2]))
    if found := re.fullmatch(r"(\d\d?)[-/](\d{4})", text):
        return _month(int(found[2]), int(found[1]))
    if found := re.fullmatch(r"(\d{4}|\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d?)", text):
        parts = found[1], found[3], found[4]
        if len(parts[0]) == 4:
            return _date(*map(int, parts))
        readings = {
            order: day
            for order, (y, m, d) in _ORDERS.items()
            if (day := _date(_year(parts[y]), int(parts[m]), int(parts[d])))
        }
        return Unordered(readings) if readings else None
    return _with_month_name(re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text))


def _with_month_name(text: str) -> date | None:
    words = re.findall(r"[a-z]+|\d+|[^-/., ]", text)
    numbers = [word for word in words if word.isdecimal()]
    months = [_MONTHS[word] for word in words if word in _MONTHS]
    if len(months) != 1 or len(words) != len(numbers) + 1:
        return None
    if len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return _date(_year(year), months[0], int(day))
    # Jan-80 is how Excel shows a month, but 12-Jan is a day that has lost its year.
    if len(numbers) == 1 and (len(numbers[0]) == 4 or re.fullmatch(r"[a-z]+-\d\d", text)):
        return _month(_year(numbers[0]), months[0])
    return None


def _year(digits: str) -> int:
    if len(digits) != 2:
        return int(digits)
    return int(digits) + (2000 if int(digits) < 70 else 1900)


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if FIRST_YEAR <= year <= LAST_YEAR else None
    except (ValueError, OverflowError):
        return None


def _month(year: int, month: int) -> Month | None:
    return Month(year, month, 1) if _date(year, month, 1) else None


def refuse_months(sheet: Sheet, cells: Sequence[Cell], lines: Ints, faults: Faults) -> None:
    """Taken for the first, a month would book a deal, or make a close known, weeks too early."""
    months = {cell for cell in set(cells) if isinstance(parse_date(cell), Month)}
    found = [
        (lines[row], cell) for row, cell in enumerate(cells if months else ()) if cell in months
    ]
    why = "gives only a month; write the day too, as 2024-06-21"
    faults.add_many(len(found), ((n, f"{sheet.where(n)}: {shown(c)} {why}") for n, c in found))


def read_dates(
    sheet: Sheet,
    columns: Mapping[int, Sequence[Cell]],
    lines: Ints,
    options: DataFile,
    faults: Faults,
) -> dict[int, Days]:
    """All the columns of dates in one file. A cell that is empty or at fault gives NaT."""
    split = {key: distinct(cells) for key, cells in columns.items()}
    first_line: dict[Cell, int] = {}
    for cells, places in split.values():
        for cell, row in zip(cells, np.unique(places, return_index=True)[1], strict=True):
            first_line.setdefault(cell, int(lines[row]))
    parsed = {cell: parse_date(cell) for cell in first_line}
    unordered = {cell: each for cell, each in parsed.items() if isinstance(each, Unordered)}
    order = options.date_order
    if unordered and order is None:
        order = _settle_order(sheet, unordered, first_line, options, faults)
        _check_half_converted(sheet, parsed, first_line, faults)

    _check_lost_years(sheet, first_line, faults)

    days: dict[Cell, date | None] = {}
    wrong = {}
    for cell, each in parsed.items():
        if isinstance(each, Unordered):
            days[cell] = each.readings.get(order) if order else None
            if order and days[cell] is None:
                wrong[cell] = f"is not a date in a file whose dates are {order}"
        else:
            days[cell] = each
            if each is None and not is_missing(cell):
                wrong[cell] = _why_not(cell)
    faults.add_many(
        len(wrong),
        (
            (first_line[cell], f"{sheet.where(first_line[cell])}: {shown(cell)} {why}")
            for cell, why in wrong.items()
        ),
    )
    return {
        key: np.array([days[cell] for cell in cells], "datetime64[D]")[places]
        for key, (cells, places) in split.items()
    }


def _why_not(cell: Cell) -> str:
    clock = _TIME.search(text_of(cell).casefold()[:60])
    if clock and _days_to_johannesburg(clock) is None:
        return "falls on another day in South Africa; write the trading day alone"
    return "is not a date; write it as 2024-06-21"


def _settle_order(
    sheet: Sheet,
    unordered: dict[Cell, Unordered],
    first_line: dict[Cell, int],
    options: DataFile,
    faults: Faults,
) -> DateOrder | None:
    """The order under which most dates exist, if there is just one."""
    under = {
        order: [each.readings[order] for each in unordered.values() if order in each.readings]
        for order in _ORDERS
    }
    most = max(map(len, under.values()))
    orders = [order for order, days in under.items() if len(days) == most]
    span = {order: max(under[order]) - min(under[order]) for order in orders}
    # Nearly any 21/05/08 can be read year first, but that scatters a file's days over years.
    if "year-first" in orders and span["year-first"] > min(span.values()) + timedelta(365):
        orders.remove("year-first")
    for cell, each in unordered.items():
        readings = {each.readings.get(order) for order in orders}
        if len(readings) > 1:
            meanings = " or ".join(
                f"{each.readings[order]:%d %B %Y} ({order})"
                for order in orders
                if order in each.readings
            )
            faults.add(
                first_line[cell],
                f"{sheet.where(first_line[cell])}: {shown(cell)} may be {meanings}, and the "
                f"file's other dates do not settle the order; to say which, "
                + line_to_add(options, date_order=orders[0]),
            )
            return None
    return orders[0]


def _check_lost_years(sheet: Sheet, first_line: dict[Cell, int], faults: Faults) -> None:
    """Jun-03 is a month if Jul-03 follows it. If Jun-04 does, it may be a day with no year."""
    short = [c for c in first_line if isinstance(c, str) and re.fullmatch(r"\D{3}-[0-3]\d", c)]
    if 2 * sum(one[:3] == other[:3] for one, other in pairwise(short)) >= len(short) > 1:
        line = first_line[short[0]]
        why = "may be a month or a day without its year; write it as 2024-06-21"
        faults.add(line, f"{sheet.where(line)}: {shown(short[0])} {why}")


def _check_half_converted(
    sheet: Sheet,
    parsed: dict[Cell, date | Unordered | None],
    first_line: dict[Cell, int],
    faults: Faults,
) -> None:
    """Excel, set to the other order, swaps the dates that it can and leaves the rest as text."""
    real = [cell for cell in parsed if isinstance(cell, date | datetime)]
    text = [each.readings for each in parsed.values() if isinstance(each, Unordered)]
    if (
        any(cell.day != cell.month for cell in real)
        and all(cell.day <= 12 for cell in real)
        and not any("day-first" in each and "month-first" in each for each in text)
    ):
        faults.add(
            first_line[real[0]],
            f"{sheet.where(first_line[real[0]])}: dates up to the 12th are Excel's own and later "
            "ones are text, so Excel has probably swapped day and month; use the original file",
        )

"""The unit that a column states, in its heading or in a row of units under it."""

import re
from collections.abc import Sequence

from market_replay.readers.body import Body
from market_replay.readers.datafile import DataFile, line_to_add
from market_replay.readers.faults import Faults, shown
from market_replay.readers.names import SKIP
from market_replay.readers.numbers import Scale
from market_replay.readers.sheet import Cell, Sheet, heading_key, text_of

_CENTS = re.compile(r"(?:in |sa |za )?(?:cents?(?: per share)?|za[cx]|cps|c/share)")
_BASIS_POINTS = re.compile(r"(?:in )?(?:bps?|basis points?)")
_PLAIN = re.compile(r"(?:in )?(?:r|zar|rands?|points|pts)")
_MULTIPLE = re.compile(r"(?:r|zar|in)? ?'?(?:m|mn|mil|k|bn|000s?|(?:[mb]illion|thousand)s?)")
_BRACKETED = re.compile(r" ?[(\[] ?([^()\[\]]*?) ?[)\]]")
_AN_AMOUNT = re.compile(r"price|close|last|div|amount|quote|prys")


def without_unit(heading: Cell) -> str:
    """``NPN (cents)`` heads the series NPN."""

    def kept(found: re.Match[str]) -> str:
        units = (_PLAIN, _CENTS, _BASIS_POINTS)
        return "" if any(unit.fullmatch(found[1].lower()) for unit in units) else found[0]

    return _BRACKETED.sub(kept, text_of(heading))


def scale_of(
    sheet: Sheet, header: int | None, body: Body, column: int, options: DataFile, faults: Faults
) -> Scale | None:
    """Thousands and millions are refused, because such figures have been rounded."""
    if header is None or not len(body.lines):
        return None
    heading = text_of(sheet.rows[header][column]).lower()
    stated = [(header, unit) for unit in _BRACKETED.findall(heading)]
    row = header + 1
    while sheet.lines[row] < body.lines[0]:
        stated.append((row, text_of(sheet.rows[row][column]).lower().strip("()[] ")))
        row += 1
    for row, unit in stated:
        line = sheet.lines[row]
        fault = f"{sheet.where(line)}: {shown(sheet.rows[row][column])} is in"
        if _BASIS_POINTS.fullmatch(unit):
            return "basis points"
        if _MULTIPLE.fullmatch(unit):
            faults.add(line, f"{fault} a scaled unit; give it in full")
        # Under any other heading, (c) is as likely to point to a footnote.
        if _CENTS.fullmatch(unit) or (unit == "c" and _AN_AMOUNT.search(heading)):
            if options.cents is None:
                faults.add(
                    line,
                    f"{fault} cents; to divide it by 100, {line_to_add(options, cents='to-rand')}; "
                    'if the scenario already says that these are cents, say cents = "keep"',
                )
            return "cents" if options.cents == "to-rand" else None
    return None


def check_row_units(
    sheet: Sheet,
    header: int | None,
    body: Body,
    unused: Sequence[int],
    options: DataFile,
    faults: Faults,
) -> None:
    """A column that gives each row's unit is not applied, so it must not be passed over."""
    headings = () if header is None else sheet.rows[header]
    for column in unused if headings else ():
        if heading_key(headings[column]) not in ("unit", "units", "currency", "ccy", "crncy"):
            continue
        cells = body.column(column)
        for cell in dict.fromkeys(cells):
            if any(unit.fullmatch(text_of(cell).lower()) for unit in (_CENTS, _BASIS_POINTS)):
                line = body.lines[cells.index(cell)]
                skipped = {**options.columns, text_of(headings[column]): SKIP}
                faults.add(
                    line,
                    f"{sheet.where(line)}: this row is in {shown(cell)}; give a unit in the "
                    "heading, as in Close (cents), or to take every value as typed, "
                    + line_to_add(options, columns=skipped),
                )

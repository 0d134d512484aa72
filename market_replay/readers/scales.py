"""The unit that a column states, in its heading or in a row of units under it."""

import re

from market_replay.readers.body import Body
from market_replay.readers.datafile import DataFile, line_to_add
from market_replay.readers.faults import Faults, shown
from market_replay.readers.numbers import Scale
from market_replay.readers.sheet import Cell, Sheet, text_of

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

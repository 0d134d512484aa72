"""Finds the headings of a table of market data, and says what each column holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from instruments.codes import is_rate, split_future
from instruments.errors import InputError
from market_replay.readers import limits
from market_replay.readers.body import CODE_HEADINGS, DATE_HEADINGS, mapped_columns
from market_replay.readers.datafile import DataFile, line_to_add
from market_replay.readers.dates import parse_date
from market_replay.readers.files import NoTableError
from market_replay.readers.names import SKIP, code_of, is_level
from market_replay.readers.numbers import parse_number
from market_replay.readers.scales import without_unit
from market_replay.readers.sheet import Cell, Sheet, heading_key, is_missing, text_of

_QUANTITIES = {
    "value": "value values waarde mtm mark quote mid level index fixing",
    "yield": "yield yields ytm bondyield mtmyield midyield closingyield yieldtomaturity opbrengs"
    " rate koers yldcnvlast yldcnvmid yldytmmid yldytmlast",
    "price": "price prys close last lastprice closingprice closeprice pxlast pxmid",
    "bid": "bid",
    "bid yield": "bidyield yldcnvbid yldytmbid",
    "bid price": "bidprice pxbid",
    "offer": "offer ask",
    "offer yield": "offeryield askyield yldcnvask yldytmask",
    "offer price": "offerprice askprice pxask",
    "vol": "volatility impliedvolatility",
}
_QUANTITY_OF = {key: quantity for quantity, keys in _QUANTITIES.items() for key in keys.split()}
_BESIDE_A_QUOTE = ("open", "high", "low", "vol", "volume", "pxvolume", "change", "adjclose")
_SEARCHED = 50
"""The columns, from the left, in which the first column of dates is looked for."""
_ROLES = ("date", "series", "value", "bid", "offer", "vol", SKIP)


@dataclass
class Roles:
    """What the columns of one table hold, by their places."""

    header: int | None
    dates: list[int] = field(default_factory=list)
    """Each serves the columns to its right, as in an export of several securities."""
    series: list[int] = field(default_factory=list)
    """The columns whose words, joined, name each row's series in a long table."""
    quantities: dict[int, str] = field(default_factory=dict)
    """Columns that hold a value, yield, price, bid or the like without naming a series."""
    named: dict[int, str] = field(default_factory=dict)
    """Columns that each hold one series."""
    unused: list[int] = field(default_factory=list)

    def date_for(self, column: int) -> int:
        return max((each for each in self.dates if each < column), default=self.dates[0])


def find_roles(sheet: Sheet, options: DataFile) -> Roles:
    header = _find_header(sheet, options)
    headings = ("",) * len(sheet.rows[0]) if header is None else sheet.rows[header]
    where = sheet.where(sheet.lines[header or 0])
    mapped = mapped_columns(sheet, header, options.columns.items())
    keys = {i: heading_key(cell) for i, cell in enumerate(headings) if i not in mapped}

    def placed(role: str, usual: Sequence[str]) -> list[int]:
        stated = [i for i, each in mapped.items() if each.lower() == role]
        best = next((name for name in usual if name in keys.values()), None)
        return sorted(stated) or [i for i, key in keys.items() if key == best]

    roles = Roles(header, placed("date", DATE_HEADINGS))
    first = sheet.rows[0 if header is None else min(header + 1, len(sheet.rows) - 1)]
    if not roles.dates:
        roles.dates = [i for i in keys if parse_date(first[i])][:1]
    roles.series = placed("series", CODE_HEADINGS)
    if len(twins := [i + 1 for i in roles.series if i not in mapped]) > 1:
        raise InputError(f"{where}: columns {twins[0]} and {twins[1]} both name the series")
    if roles.series:
        roles.series += [i for i, key in keys.items() if key == "field"]

    for i, role in mapped.items():
        if role.lower() not in _ROLES:
            roles.named[i] = code_of(role)
        elif role.lower() in _QUANTITIES:
            roles.quantities[i] = role.lower()
    stated_value = "value" in roles.quantities.values()
    rest = [i for i in keys if i not in roles.dates + roles.series]
    found = {i: _QUANTITY_OF[keys[i]] for i in rest if keys[i] in _QUANTITY_OF}
    # A table is wide unless it names its series by row, or has headings such as Price instead.
    wide = not roles.series and not roles.quantities
    others = (i for i in rest if i not in found and keys[i] not in _BESIDE_A_QUOTE)
    wide = wide and (not found or any(_is_code(headings[i], first[i]) for i in others))
    for i in rest:
        if wide and keys[i] and keys[i] not in (*DATE_HEADINGS, *_BESIDE_A_QUOTE):
            roles.named[i] = code_of(without_unit(headings[i]))
        elif i in found and not (stated_value and found[i] in ("value", "yield", "price")):
            roles.quantities[i] = found[i]
        else:
            roles.unused.append(i)

    if not roles.dates or not (roles.quantities or (roles.named and not roles.series)):
        lacking = "the values" if roles.dates else "the dates"
        raise (InputError if roles.dates else NoTableError)(
            f"{where}: {'no heading says which column holds ' + lacking}; to say so, "
            + line_to_add(options, columns=_proposal(sheet, header))
        )
    if roles.series and roles.named:
        raise InputError(
            f"{where}: a column names each row's series, so map the others to "
            f"value, bid, offer, vol or skip, not to {next(iter(roles.named.values()))}"
        )
    return roles


def codes_over(
    sheet: Sheet, header: int | None, dates: int, columns: Sequence[int]
) -> dict[str, list[int]]:
    """The columns under each code, where a row of codes stands over Bid, Offer, Bid, Offer.

    A merged cell keeps its text in its first column, so a code serves the columns to its right.
    """
    above = sheet.rows[header - 1] if header else ()
    starts = [i for i, cell in enumerate(above) if dates < i <= max(columns) and cell != ""]
    codes = {i: code_of(above[i]) for i in starts}
    if len(set(codes.values())) < 2 or not starts[0] == dates + 1 <= min(columns):
        return {}
    if not all(_is_code(above[i]) for i in starts):
        return {}
    under: dict[str, list[int]] = {}
    for column in columns:
        under.setdefault(codes[max(i for i in starts if i <= column)], []).append(column)
    return under


def _is_code(heading: Cell, below: Cell = "") -> bool:
    code = code_of(without_unit(heading))
    ticker = re.fullmatch(r"[A-Z][A-Z0-9]{2,5}", without_unit(heading)) and parse_number(below)
    return bool(is_rate(code) or is_level(code) or split_future(code) or ticker)


def _find_header(sheet: Sheet, options: DataFile) -> int | None:
    """The nearest row above the first row of data that heads a column of dates."""
    top = sheet.rows[: limits.TITLE_ROWS + 1]
    names = {*DATE_HEADINGS, *(heading_key(k) for k, v in options.columns.items() if v == "date")}
    first = next((i for i, row in enumerate(top) if _is_data(row)), None)
    for index in reversed(range(len(top) if first is None else first)):
        filled = [cell for cell in top[index][:_SEARCHED] if not is_missing(cell)]
        dated = any(parse_date(cell) for cell in filled)
        keys = [heading_key(cell) for cell in filled]
        bloomberg_preamble = keys == ["period", "d"]
        if len(keys) > 1 and names.intersection(keys) and not dated and not bloomberg_preamble:
            return index
    if first is None:
        raise NoTableError(
            f"{sheet.source}: no table of market data found; it needs headings such as "
            "date,R186,R2030 or date,series,value, and a row for each day"
        )
    if first and sum(cell != "" for cell in top[first - 1]) >= max(
        sum(cell != "" for cell in top[first]) - 1, 1
    ):
        return first - 1
    return None


def _is_data(row: Sequence[Cell]) -> bool:
    dates = [i for i, cell in enumerate(row[:_SEARCHED]) if parse_date(cell)]
    if not dates or (dates[0] and re.search(r"date|datum|:$", text_of(row[dates[0] - 1]).lower())):
        return False
    return any(parse_number(cell) for i, cell in enumerate(row) if i != dates[0])


def _proposal(sheet: Sheet, header: int | None) -> dict[str, str]:
    """A likely mapping, for the user to confirm."""
    start = 0 if header is None else min(header + 1, len(sheet.rows) - 1)
    rows = sheet.rows[start : start + 50]
    first = rows[0][:_SEARCHED]
    dates = [i for i, cell in enumerate(first) if parse_date(cell)][:1] or [0]
    numbers = [i for i, cell in enumerate(first) if i not in dates and parse_number(cell)]
    words = [i for i, cell in enumerate(first) if i not in dates + numbers and cell != ""]
    proposal = {dates[0]: "date"}
    if words:
        varying = [i for i in words if len({row[i] for row in rows}) > 1]
        proposal |= dict.fromkeys(varying or words[:1], "series")
        two_way = header is None and len(numbers) == 2
        proposal |= zip(numbers, ["bid", "offer"] if two_way else ["value"], strict=False)
    else:
        proposal |= dict.fromkeys(numbers[:3] or [1], "CODE")
    headings = () if header is None else sheet.rows[header]
    return {
        (text_of(headings[i]) if i < len(headings) else "") or str(i + 1): role
        for i, role in sorted(proposal.items())
    }


def heads_a_series(heading: str) -> bool:
    """Whether a heading can only be the name of a series."""
    key = heading_key(heading)
    usual = (*DATE_HEADINGS, *CODE_HEADINGS, *_QUANTITY_OF, *_BESIDE_A_QUOTE)
    return bool(key) and key not in usual and not is_missing(heading) and not parse_date(heading)

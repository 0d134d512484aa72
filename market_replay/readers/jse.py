"""The JSE's two daily reports: bond valuations, and interest-rate derivatives."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from instruments.codes import future_code
from instruments.errors import InputError
from market_replay.readers.datafile import DataFile, DateOrder
from market_replay.readers.dates import read_dates
from market_replay.readers.faults import Faults, shown
from market_replay.readers.names import SKIP, code_of
from market_replay.readers.numbers import NumberColumn, read_numbers
from market_replay.readers.observed import Found, Observed
from market_replay.readers.sheet import Cell, Sheet, heading_key, is_missing, text_of

_BONDS = ("bondcode", "mtm", "yieldpriceindicator")
_DERIVATIVES = ("contractdetails", "strike", "callput", "mtmyield", "markprice", "volatility")
_DATE_LABEL = re.compile(r"(?:trade date|daily summary for):? ?(.*)", re.IGNORECASE)


def read_jse_report(sheet: Sheet, options: DataFile) -> Found | None:
    """None unless the sheet has the headings of one of the reports, with its date above them."""
    for header, row in enumerate(sheet.rows[:20]):
        places = {heading_key(cell): i for i, cell in enumerate(row)}
        for headings, layout, quotes in (
            (_BONDS, "JSE bond valuations", _bond_yields),
            (_DERIVATIVES, "JSE derivatives report", _derivative_marks),
        ):
            if all(heading in places for heading in headings) and "tradedate" not in places:
                report = _Report(sheet, header, places, options)
                renamed = {code_of(old): new for old, new in options.rename.items()}
                series = [
                    replace(each, name=code_of(name))
                    for each in quotes(report)
                    if (name := renamed.get(each.name, each.name)) != SKIP
                ]
                return Found(sheet.source, layout, series, report.faults, report.notes)
    return None


class _Report:
    def __init__(self, sheet: Sheet, header: int, places: dict[str, int], options: DataFile):
        self.sheet, self.places, self.options = sheet, places, options
        self.faults = Faults(sheet.source)
        self.notes: list[str] = []
        self.rows = list(zip(sheet.lines[header + 1 :], sheet.rows[header + 1 :], strict=True))
        self.day = self._own_date(header)

    def _own_date(self, header: int) -> date:
        """Never the file's name: the file for a holiday repeats the report of the day before."""
        for line, row in zip(self.sheet.lines, self.sheet.rows[:header], strict=False):
            filled = [cell for cell in row if cell != ""]
            if filled and (label := _DATE_LABEL.fullmatch(text_of(filled[0]))):
                cell = label[1] or (filled[1] if len(filled) > 1 else "")
                # The JSE writes its title day first, but Excel may have rewritten a cell.
                day = self.dates([cell], [line], "day-first" if label[1] else None)[0]
                self.faults.check()
                if day:
                    return day
        raise InputError(f"{self.sheet.source}: a JSE report, but no date is above its headings")

    def dates(
        self, cells: Sequence[Cell], lines: Sequence[int], order: DateOrder | None = None
    ) -> list[date | None]:
        options = replace(self.options, date_order=order) if order else self.options
        days = read_dates(self.sheet, {0: cells}, np.array(lines), options, self.faults)
        return list(days[0].tolist())

    def numbers(self, *headings: str) -> list[list[float]]:
        columns = [
            NumberColumn(heading, [row[self.places[heading]] for _, row in self.rows], "rate")
            for heading in headings
        ]
        lines = np.array([line for line, _ in self.rows], np.int64)
        read = read_numbers(self.sheet, columns, lines, self.options, self.faults)
        return [each.values.tolist() for each in read]

    def quote(self, name: str, value: float, line: int) -> Observed:
        days = np.array([self.day], "datetime64[D]")
        return Observed(name, days, np.array([value]), np.array([line]), units="percent")


def _bond_yields(report: _Report) -> Iterator[Observed]:
    code, mtm, quoted_in = (report.places[heading] for heading in _BONDS)
    listed = [(line, row) for line, row in report.rows if row[code] != "" and row[quoted_in] != ""]
    report.rows = [
        (line, row)
        for line, row in listed
        if heading_key(row[quoted_in]) in ("rate", "yield") and not is_missing(row[mtm])
    ]
    report.notes.append(f"{len(listed) - len(report.rows):,} bonds not quoted on yield left out")
    for (line, row), value in zip(report.rows, report.numbers("mtm")[0], strict=True):
        yield report.quote(code_of(row[code]), value, line)


def _derivative_marks(report: _Report) -> Iterator[Observed]:
    """Futures that are quoted on yield, and the volatilities of their options."""
    name = report.places["contractdetails"]
    expiry, product, right = name + 2, name + 3, report.places["callput"]
    listed = [(line, row) for line, row in report.rows if heading_key(_at(row, name + 1)) == "on"]
    report.rows = [
        (line, row)
        for line, row in listed
        if re.fullmatch("bondfuture|jibar.*future", heading_key(_at(row, product)))
    ]
    expiries = report.dates([row[expiry] for _, row in report.rows], [n for n, _ in report.rows])
    columns = report.numbers("strike", "mtmyield", "markprice", "volatility")
    read = 0
    for (line, row), expires, strike, mark, price, vol in zip(
        report.rows, expiries, *columns, strict=True
    ):
        # Expired contracts linger, and where a contract trades on price, its yield is the price.
        if expires is None or expires < report.day or (mark == price and not strike > 0):
            continue
        read += 1
        underlying = code_of(text_of(row[name]).upper().removesuffix(" FUTURE"))
        future = future_code(underlying, expires)
        kind = heading_key(row[right])
        if not kind and not strike > 0:
            if mark == mark:
                yield report.quote(future, mark, line)
        elif kind in ("call", "put", "c", "p") and strike > 0:
            future += f"-{kind[0].upper()}{round(strike, 6):.10g}"
        else:
            where = report.sheet.where(line)
            report.faults.add(line, f"{where}: {shown(row[right])} with a strike of {strike:g}")
        if vol > 0:
            yield report.quote(f"{future}:vol", vol, line)
    report.notes.append(f"{len(listed) - read:,} contracts expired or not quoted on yield left out")


def _at(row: Sequence[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""

"""Typed columns, written to worksheets. Text is always written as text, never as a formula."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Literal

import numpy as np

from instruments.arrays import as_days

Kind = Literal["text", "date", "money", "whole", "percent", "rate", "number", "ratio"]

MOST_ROWS = 1_048_575
"""Below the header. A longer table runs on into further sheets."""
_A4 = 9
_DAY_ZERO = np.datetime64("1899-12-30")
_FORMATS = {
    "text": "@",
    "date": "yyyy-mm-dd",
    "money": "#,##0.00;[Red]-#,##0.00",
    "whole": "#,##0",
    "percent": "0.00%",
    "rate": "0.000##%",
    "number": "#,##0.00###",
    "ratio": "0.00",
}


@dataclass(frozen=True)
class Column:
    title: str
    kind: Kind
    values: Any
    """Money is rand. NaN and empty text leave a cell blank."""


class Workbook:
    def __init__(self, title: str, dated: date) -> None:
        import xlsxwriter

        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        # The run's last day stands in for the clock, so that the same run gives the same bytes.
        created = datetime(dated.year, dated.month, dated.day)
        self._book.set_properties({"title": title, "created": created})
        new = self._book.add_format
        self._formats = {kind: new({"num_format": code}) for kind, code in _FORMATS.items()}
        self._formats["date"].set_align("left")
        self._formats["text"].set_indent(1)
        heading = {"bold": True, "font_color": "white", "bg_color": "#16406B"}
        self._left = new({**heading, "align": "left"})
        self._right = new({**heading, "align": "right", "indent": 2})  # clear of the filter's arrow
        self._title, self._bold = new({"bold": True, "font_size": 14}), new({"bold": True})
        self._undefined, self._wrapped = (
            new({"align": "right"}),
            new({"text_wrap": True, "valign": "top"}),
        )

    def front(
        self, title: str, sentences: Sequence[str], figures: Sequence[tuple[str, Kind, Any]]
    ) -> None:
        """The first sheet: some sentences, then labelled figures. None is "not defined"."""
        sheet = self._book.add_worksheet("Summary")
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_column(0, 0, 60)
        sheet.set_column(1, 1, 22)
        sheet.write_string(0, 0, title, self._title)
        for row, sentence in enumerate(sentences, start=1):
            sheet.write_string(row, 0, sentence, self._wrapped)
            sheet.set_row(row, 15 * math.ceil(len(sentence) / 58))
        for row, (label, kind, value) in enumerate(figures, start=len(sentences) + 2):
            sheet.write_string(row, 0, label, self._bold)
            if value is None:
                sheet.write_string(row, 1, "not defined", self._undefined)
            else:
                sheet.write_number(
                    row, 1, _cells(Column("", kind, [value]))[0], self._formats[kind]
                )

    def table(self, name: str, columns: Sequence[Column]) -> None:
        """A sheet with a frozen header and filters; none if there are no rows."""
        cells = [_cells(column) for column in columns]
        for part, start in enumerate(range(0, len(cells[0]), MOST_ROWS), start=1):
            sheet = self._book.add_worksheet(name if part == 1 else f"{name} {part}")
            for place, (column, every) in enumerate(zip(columns, cells, strict=True)):
                values, text = every[start : start + MOST_ROWS], column.kind == "text"
                sheet.set_column(place, place, _width(column, values), self._formats[column.kind])
                heading = self._left if text or column.kind == "date" else self._right
                sheet.write_string(0, place, column.title, heading)
                write = sheet.write_string if text else sheet.write_number
                for row, value in enumerate(values, start=1):
                    if value == value and value != "":
                        write(row, place, value)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(values), len(columns) - 1)
            sheet.repeat_rows(0)
            sheet.set_paper(_A4)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)

    def content(self) -> bytes:
        self._book.close()
        return self._file.getvalue()


def _cells(column: Column) -> list[Any]:
    if column.kind == "text":
        # XlsxWriter takes text between <r> and </r> for ready-made XML.
        return [f"{text} " if text.endswith("</r>") else text for text in column.values]
    if column.kind == "date":
        values: Any = (as_days(column.values) - _DAY_ZERO).astype(np.int64)
    else:
        values = np.asarray(column.values, dtype=np.float64)
        values = np.where(np.isfinite(values), values, np.nan)
        # Fewer digits than a saved run keeps, so that rebuilding from one changes nothing.
        values = values.round(2 if column.kind == "money" else 9) + 0.0
    cells: list[Any] = values.tolist()
    return cells


def _width(column: Column, values: list[Any]) -> int:
    if column.kind == "text":
        longest = min(max(map(len, values)), 100) + 1
    elif column.kind == "date":
        longest = 10
    else:
        longest = len(f"-{np.nan_to_num(np.abs(values)).max():,.2f}") + 3
    return max(longest + 2, len(column.title) + 5)

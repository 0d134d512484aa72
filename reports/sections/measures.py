"""The figures that strategies recorded, such as a funding ratio."""

import numpy as np

from reports.page import (
    NUMBER,
    PERCENT,
    Block,
    Line,
    Note,
    Row,
    Section,
    Unit,
    count,
    line_chart,
    words,
)
from reports.run import FUNDING_RATIO, Run
from simulator.results.tables import labelled

_MOST = 12


def section(run: Run) -> Section:
    table = run.table("measures")
    (names, name_of), (books, book_of) = labelled(table["name"]), labelled(table["strategy"])
    rows = np.searchsorted(run.days, table["date"])
    charts: list[Block] = []
    for index, name in enumerate(names[:_MOST]):
        chosen = (name_of == index) & np.isfinite(table["value"])
        recorded, lines = np.unique(rows[chosen]), []
        for book in np.unique(book_of[chosen]).tolist():
            own = chosen & (book_of == book)
            # A figure stands until the strategy records the next.
            latest = np.searchsorted(rows[own], recorded, side="right") - 1
            lines.append(
                Line(books[book], np.where(latest < 0, np.nan, table["value"][own][latest]))
            )
        if lines:
            title = f"{words(name[:-3])}, in basis points" if name.endswith("_bp") else words(name)
            unit = PERCENT if name == FUNDING_RATIO else NUMBER
            charts.append(
                line_chart(title, run.days[recorded], lines, unit, note=_range(lines, unit))
            )
    more = len(names) - _MOST
    return Section(
        "The strategies' own measures",
        *(charts if len(charts) < 3 else [Row(*charts)]),
        Note(f"measures.csv has {count(more, 'more measure')}.") if more > 0 else None,
    )


def _range(lines: list[Line], unit: Unit) -> str:
    return " ".join(
        f"“{line.name}”: lowest {unit.text(np.nanmin(line.values))}, highest "
        f"{unit.text(np.nanmax(line.values))}, last {unit.text(line.values[-1])}."
        for line in lines[:4]
    )

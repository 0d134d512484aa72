"""The positions, and the settlements still to come."""

import numpy as np

from reports.page import Block, Line, Section, Table, day, line_chart, number, rand
from reports.run import Run, select
from reports.sections.events import first_of
from reports.wording import book_name, flow_name, quote_text

_MOST = 30
_MOST_LINES = 8


def section(run: Run) -> Section:
    return Section("Positions", _over_time(run), _closing(run), _pending(run))


def _over_time(run: Run) -> Block | None:
    positions = run.table("positions")
    names, places = run.grouped(positions)
    cells = places * len(run.days) + np.searchsorted(run.days, positions["date"])
    size = len(names) * len(run.days)
    values = np.bincount(cells, positions["value"], size).reshape(-1, len(run.days)) / 100
    order = [i for i in np.argsort(-np.abs(values).sum(axis=1), kind="stable") if values[i].any()]
    shown = order if len(order) <= _MOST_LINES else order[: _MOST_LINES - 1]
    lines = [Line(names[place], values[place], style="thin") for place in shown]
    if rest := order[len(shown) :]:
        lines.append(Line(f"{len(rest):,} others", values[rest].sum(axis=0), "grey", "thin"))
    title = f"Value of {lines[0].name}" if len(lines) == 1 else "Value of each holding"
    return line_chart(title, run.days, lines, zero=True) if lines else None


def _closing(run: Run) -> Table | None:
    held = run.closing("positions")
    if not len(held["date"]):
        return None
    shown = select(held, np.sort(np.argsort(-np.abs(held["value"]), kind="stable")[:_MOST]))
    names = ("instrument", "strategy", "quantity", "quote", "quoted_as", "source", "value")
    rows = [
        [code, rand(value / 100), number(quantity, 0), quote_text(quote, quoted_as), source, book]
        for code, book, quantity, quote, quoted_as, source, value in zip(
            *(shown[name] for name in names), strict=True
        )
    ]
    last = {key: int(column[-1]) for key, column in run.daily.items() if column.dtype.kind == "i"}
    rest = {
        "Other positions": int(held["value"].sum() - shown["value"].sum()),
        "Open carries": last["positions"] - int(held["value"].sum()),
        "Cash": last["cash"],
        "Margin deposit": last["margin_deposit"],
        "Owed, net": last["owed"],
    }
    rows += [[name, rand(cents / 100), "", "", "", ""] for name, cents in rest.items() if cents]
    note = first_of(_MOST, len(held["date"]), "positions.csv", "largest")
    if not shown["value"].all():
        note += " Margined contracts settle their gains daily, so they add nothing to value."
    return Table(
        ["Instrument", "Value", "Quantity", "Mark", "Source", "Strategy"],
        rows,
        f"At the close of {day(run.days[-1])}",
        ["Net asset value", rand(run.nav[-1]), "", "", "", ""],
        note.strip(),
    )


def _pending(run: Run) -> Table | None:
    pending = run.table("pending")
    names = ("date", "kind", "instrument", "strategy", "quantity", "amount")
    rows = [
        [
            day(date),
            rand(amount / 100, 2),
            flow_name(kind),
            code,
            number(quantity, 0) if quantity else "",
            book_name(book),
        ]
        for date, kind, code, book, quantity, amount in zip(
            *(pending[name][:_MOST] for name in names), strict=True
        )
    ]
    if not rows:
        return None
    return Table(
        ["Due", "Cash", "What", "Instrument", "Scrip", "Strategy"],
        rows,
        "Settlements still to come",
        ["Net", rand(pending["amount"].sum() / 100, 2), "", "", "", ""],
        first_of(_MOST, len(pending["date"]), "pending.csv"),
    )

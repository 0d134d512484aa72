"""A run's events as a table of bounded length."""

from reports.page import Table, day, words
from simulator.results import tables

_MOST = 12


def event_table(title: str, events: tables.Table) -> Table | None:
    columns = (events[name][:_MOST] for name in ("date", "kind", "strategy", "detail"))
    rows = [
        [day(date), words(kind), f"{book}: {detail}" if book else detail]
        for date, kind, book, detail in zip(*columns, strict=True)
    ]
    note = first_of(len(rows), len(events["date"]), "events.csv")
    return Table(["Date", "Event", "Detail"], rows, title, note=note) if rows else None


def first_of(shown: int, total: int, file: str, which: str = "first") -> str:
    return f"The {which} {shown} of {total:,}; {file} has them all." if total > shown else ""

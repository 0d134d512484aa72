"""Where the profit came from: by cause, by strategy and by instrument."""

import numpy as np

from instruments.arrays import Floats
from reports.attribution import Attribution, part_name
from reports.page import (
    Block,
    Fold,
    Line,
    Row,
    Section,
    Table,
    Text,
    bar_chart,
    line_chart,
    number,
    percent,
    rand,
)
from reports.run import Run
from reports.wording import book_name
from simulator.journal import SHARED_BOOK

_MOST_BARS = 9
_MOST_LINES = 5
_MOST_ROWS = 40


def section(run: Run) -> Section | None:
    attribution = run.attribution
    if not attribution or not len(attribution.rows):
        return None
    causes = {part_name(part): amount for part, amount in attribution.totals().items()}
    names, places = run.grouped(attribution.table)
    names = [name or "Cash and margin" for name in names]
    by_instrument = attribution.by(places, len(names))
    order = np.argsort(-np.abs(by_instrument.sum(axis=1)), kind="stable")
    names, by_instrument = [names[place] for place in order], by_instrument[order]
    bars, amounts = _largest(names, by_instrument, _MOST_BARS)
    return Section(
        "Where the profit came from",
        Text(_check(attribution)),
        Row(
            bar_chart("By cause", causes, rand, total=True),
            bar_chart(
                "By instrument", dict(zip(bars, amounts.sum(1), strict=True)), rand, total=True
            ),
        ),
        _to_date(run, attribution),
        _by_strategy(run, attribution),
        Fold("Each instrument, by cause", _wide(attribution, names, by_instrument)),
    )


def _check(attribution: Attribution) -> str:
    text = "Each part comes from repricing the book, and the parts add up to each day's profit."
    share = attribution.unexplained_share
    if share is None:
        return text
    size = "under 0.01%" if share < 1e-4 else percent(share)
    return f"{text} What they leave unexplained is {size} of the daily profits and losses."


def _to_date(run: Run, attribution: Attribution) -> Block:
    totals = np.cumsum(attribution.daily(), axis=0).T
    order = np.argsort(-np.abs(totals).max(axis=1), kind="stable")
    order = order[totals[order].any(axis=1)]
    names, shown = _largest(
        [part_name(attribution.parts[i]) for i in order], totals[order], _MOST_LINES + 1
    )
    lines = [Line(name, values) for name, values in zip(names, shown, strict=True)]
    if len(order) > len(lines):
        lines[-1] = Line("The rest", shown[-1], "grey")
    return line_chart("Profit to date, by cause", run.days, lines or [Line("", 0.0)], zero=True)


def _by_strategy(run: Run, attribution: Attribution) -> Table | None:
    books = [book for book in (*run.books, SHARED_BOOK) if book in attribution.books]
    if len(books) < 2:
        return None
    columns = np.array([attribution.daily([book]).sum(axis=0) for book in books])
    names = [book_name(book) for book in books]
    if len(books) > 6:
        return _wide(attribution, names, columns, "By strategy")
    columns = np.vstack([columns.sum(axis=0), columns])
    rows = [
        [part_name(part), *map(_amount, row)]
        for part, row in zip(attribution.parts, columns.T, strict=True)
    ]
    total = ["Profit", *map(rand, columns.sum(axis=1))]
    note = "The shared account holds the interest on cash and margin." * (SHARED_BOOK in books)
    return Table(["", "All", *names], rows, "By strategy", total, note)


def _wide(attribution: Attribution, names: list[str], amounts: Floats, title: str = "") -> Table:
    """In thousands where it must be, since each cause takes a column."""
    names, amounts = _largest(names, amounts, _MOST_ROWS)
    amounts = np.column_stack([amounts.sum(axis=1), amounts])
    size, note = (
        (1000, "In thousands of rand.") if np.abs(amounts).max() >= 1e6 else (1, "In rand.")
    )
    rows = [
        [name, *(number(amount / size, 0) if amount else "" for amount in row)]
        for name, row in zip(names, amounts, strict=True)
    ]
    total = ["Total", *(number(amount / size, 0) for amount in amounts.sum(axis=0))]
    return Table(["", "Profit", *map(part_name, attribution.parts)], rows, title, total, note)


def _largest(names: list[str], rows: Floats, most: int) -> tuple[list[str], Floats]:
    """The first rows, with all the others added up in one."""
    if len(names) <= most:
        return names, rows
    rest = f"{len(names) - most + 1:,} others"
    return [*names[: most - 1], rest], np.vstack([rows[: most - 1], rows[most - 1 :].sum(axis=0)])


def _amount(amount: float) -> str:
    return rand(amount) if amount else ""

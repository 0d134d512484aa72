"""What each sheet of the workbook holds."""

from pathlib import Path
from typing import Any

import numpy as np

from reports.assumptions import assumptions
from reports.attribution import Attribution, part_name
from reports.headlines import sentences
from reports.page import words
from reports.run import Run, period_returns
from reports.trust import notices
from reports.wording import book_name, flow_name
from reports.workbook.sheets import Column, Kind, Workbook
from simulator.results.tables import COLUMNS, Table, labelled

_KINDS: dict[str, Kind] = {
    "date": "date",
    "text": "text",
    "whole": "whole",
    "number": "number",
    "rate": "rate",
}
_TITLES = {"nav": "Net asset value", "settle": "Settles", "source": "Source of mark"}
_METRICS: list[tuple[str, str, Kind]] = [
    ("total_return", "Total return", "percent"),
    ("annual_return", "Annual return", "percent"),
    ("volatility", "Volatility", "percent"),
    ("sharpe", "Sharpe ratio", "ratio"),
    ("sortino", "Sortino ratio", "ratio"),
    ("max_drawdown", "Deepest drawdown", "percent"),
    ("var", "Value at risk, one day, 99%", "percent"),
    ("expected_shortfall", "Expected shortfall, one day, 99%", "percent"),
    ("exceptions", "Exceptions to value at risk", "whole"),
    ("turnover", "Turnover, a year", "percent"),
]
_RELATIVE: list[tuple[str, str, Kind]] = [
    ("tracking_error", "Tracking error", "percent"),
    ("information_ratio", "Information ratio", "ratio"),
    ("alpha", "Alpha, a year", "percent"),
    ("beta", "Beta", "ratio"),
]


def write_workbook(run: Run, path: Path) -> None:
    title = run.title or "Backtest"
    book = Workbook(title, run.days[-1].item())
    said = [run.period, *notices(run.result), *sentences(run)]
    book.front(title, said, _figures(run))
    book.table("Cash statement", _statement(run))
    book.table("Daily", [c for c in _columns("daily", run.daily) if _says_something(c)])
    book.table("Monthly", _monthly(run))
    if run.attribution:
        book.table("Attribution", _attribution(run, run.attribution))
        book.table("Closing risk", _columns("risk", run.closing("risk")))
    book.table("Closing positions", _columns("positions", run.closing("positions")))
    for sheet, name in (("To settle", "pending"), ("Trades", "trades"), ("Events", "events")):
        book.table(sheet, _columns(name, run.table(name)))
    facts = [(one.key, one.value) for one in assumptions(run.summary)]
    facts += [("note", note) for note in run.summary["notes"]]
    facts += [(f"SHA-256 of {name}", digest) for name, digest in run.summary["inputs"].items()]
    keys, values = zip(*facts, strict=True) if facts else ((), ())
    book.table("Assumptions", [Column("Setting", "text", keys), Column("Value", "text", values)])
    path.write_bytes(book.content())


def _figures(run: Run) -> list[tuple[str, Kind, Any]]:
    shown = _METRICS + (_RELATIVE if run.summary["benchmark"] else [])
    return [
        ("Opening value", "money", run.opening),
        ("Paid in, less paid out", "money", run.transfers.sum()),
        ("Profit", "money", run.profit.sum()),
        ("Final value", "money", run.nav[-1]),
        *((label, kind, getattr(run.metrics, field)) for field, label, kind in shown),
    ]


def _statement(run: Run) -> list[Column]:
    """As a bank gives it: an opening balance, then each movement with the balance after it."""
    flows, opening = run.table("cashflows"), round(run.summary["capital"] * 100)
    days, amounts = np.r_[run.days[:1], flows["date"]], np.r_[0, flows["amount"]]
    balance = (opening + np.cumsum(amounts)) / 100
    kinds, places = labelled(flows["kind"])
    names = [flow_name(kind) for kind in kinds]
    return [
        Column("Date", "date", days),
        Column("Description", "text", ["Opening balance", *(names[i] for i in places.tolist())]),
        Column("Instrument", "text", ["", *flows["instrument"]]),
        Column("Strategy", "text", ["", *map(book_name, flows["strategy"])]),
        Column("Paid in", "money", np.where(amounts > 0, amounts / 100, np.nan)),
        Column("Paid out", "money", np.where(amounts < 0, -amounts / 100, np.nan)),
        Column("Balance", "money", balance),
        Column(
            "Day's close", "money", np.where(np.r_[days[1:] != days[:-1], True], balance, np.nan)
        ),
        Column("Ticked", "text", [""] * len(days)),
    ]


def _monthly(run: Run) -> list[Column]:
    _, ends = run.period_ends("M")
    starts = np.r_[0, ends[:-1] + 1]
    growths = {} if run.growth is None else {"Return": run.growth}
    growths |= {f"{name} return": growth for name, growth in run.yardsticks.items()}
    return [
        Column("Month's last close", "date", run.days[ends]),
        Column("Net asset value", "money", run.nav[ends]),
        Column("Transfers", "money", np.add.reduceat(run.transfers, starts)),
        Column("Profit", "money", np.add.reduceat(run.profit, starts)),
        *(Column(name, "percent", period_returns(one, ends)) for name, one in growths.items()),
    ]


def _attribution(run: Run, attribution: Attribution) -> list[Column]:
    """By month, strategy and instrument; attribution.csv has it by day."""
    _, ends = run.period_ends("M")
    codes, code_of = labelled(attribution.table["instrument"])
    shape = (len(ends), len(attribution.books) or 1, len(codes) or 1)
    keys = (np.searchsorted(ends, attribution.rows), attribution.book_of, code_of)
    cells, groups = np.unique(np.ravel_multi_index(keys, shape), return_inverse=True)
    months, books, instruments = np.unravel_index(cells, shape)
    amounts = attribution.by(groups, len(cells))
    parts = zip(attribution.parts, np.where(amounts != 0, amounts, np.nan).T, strict=True)
    return [
        Column("Month's last close", "date", run.days[ends[months]]),
        Column("Strategy", "text", [book_name(attribution.books[place]) for place in books]),
        Column("Instrument", "text", [codes[place] for place in instruments]),
        *(Column(part_name(part), "money", values) for part, values in parts),
        Column("Profit", "money", amounts.sum(axis=1)),
    ]


def _columns(name: str, table: Table) -> list[Column]:
    columns = []
    for key, kind in COLUMNS[name].items():
        title, values = _TITLES.get(key) or words(key), table[key]
        if kind == "money":
            columns.append(Column(title, "money", values / 100))
        elif kind == "quote":
            rate = table["quoted_as"] == "rate"
            columns.append(Column("Yield or rate", "rate", np.where(rate, values, np.nan)))
            columns.append(Column("Price", "number", np.where(rate, np.nan, values)))
        elif key != "quoted_as":
            columns.append(Column(title, _KINDS[kind], values))
    return columns


def _says_something(column: Column) -> bool:
    always = column.title in ("Date", "Net asset value", "Cash")
    return always or bool(np.nan_to_num(column.values).any())

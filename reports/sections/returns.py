"""Value against the benchmark and cash, drawdowns, the metrics, and monthly returns."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from instruments.arrays import Floats
from reports.drawdowns import falls
from reports.page import (
    PERCENT,
    RAND,
    Block,
    Cell,
    Line,
    Row,
    Section,
    Table,
    day,
    heat_map,
    line_chart,
    number,
    percent,
    rand,
    short_rand,
)
from reports.page.formats import MONTHS
from reports.run import Run, period_returns
from simulator.results.returns import drawdowns

Shown = tuple[str, str, Callable[[Any], str]]
"""A metric's field, its label, and how it is written."""
ABSOLUTE: list[Shown] = [
    ("total_return", "Total return", percent),
    ("annual_return", "Annual return", percent),
    ("volatility", "Volatility", percent),
    ("sharpe", "Sharpe ratio", number),
    ("sortino", "Sortino ratio", number),
    ("max_drawdown", "Deepest drawdown", percent),
]
RELATIVE: list[Shown] = [
    ("tracking_error", "Tracking error", percent),
    ("information_ratio", "Information ratio", number),
    ("alpha", "Alpha, a year", percent),
    ("beta", "Beta", number),
]


def section(run: Run) -> Section:
    if run.growth is None:
        total = np.cumsum(run.profit)
        below = total - np.maximum(np.maximum.accumulate(total), 0)
        line = Line("", below, "red", "area")
        chart = line_chart("Profit below its high", run.days, [line]) if below.any() else None
        return Section("Profit", value_chart(run), chart, _months(run))
    depths = drawdowns(run.growth)
    lines = [Line("Portfolio", depths, "navy", "area")]
    for name in list(run.yardsticks)[:-1]:
        lines.append(Line(name, drawdowns(run.yardsticks[name]), "orange", "thin"))
    return Section(
        "Return",
        value_chart(run),
        _with_transfers(run),
        line_chart("Drawdown", run.days, lines, PERCENT) if falls(run.growth, 1) else None,
        Row(_metrics(run), _falls(run, run.growth)),
        _months(run),
    )


def value_chart(run: Run) -> Block:
    if run.growth is None:
        return line_chart("Value", run.days, [Line("", run.nav)], tall=True)
    moved = run.transfers.any()
    start = 100.0 if moved else run.opening
    lines = [Line("Portfolio", start * run.growth)]
    for name, growth in run.yardsticks.items():
        colour, style = ("grey", "dashed") if name == "Cash" else ("orange", "thin")
        lines.append(Line(name, start * growth, colour, style))  # type: ignore[arg-type]
    title = "Growth of R100, apart from money paid in or out" if moved else "Value"
    unit = replace(RAND, text=lambda value: rand(value, 2)) if moved else RAND
    return line_chart(title, run.days, lines, unit, tall=True)


def _with_transfers(run: Run) -> Block | None:
    if not run.transfers.any():
        return None
    paid = Line("Capital paid in", run.opening + np.cumsum(run.transfers), "grey", "dashed")
    return line_chart("Value", run.days, [Line("Portfolio", run.nav), paid])


def _metrics(run: Run) -> Table:
    others = run.yardstick_metrics
    rows = []
    for field, label, text in ABSOLUTE:
        beside = [
            text(getattr(one, field)) if name != "Cash" or field.endswith("return") else ""
            for name, one in others.items()
        ]
        rows.append([label, text(getattr(run.metrics, field)), *beside])
    for field, label, text in RELATIVE if len(others) > 1 else ():
        rows.append([label, text(getattr(run.metrics, field)), "", ""])
    note = "Yearly figures from less than a year are a poor guide." if run.years < 1 else ""
    return Table(["", "Portfolio", *others], rows, "Return and risk", note=note)


def _falls(run: Run, growth: Floats) -> Table | None:
    rows = [
        [
            day(run.days[fall.peak]),
            day(run.days[fall.trough]),
            "not yet" if fall.recovery is None else day(run.days[fall.recovery]),
            percent(fall.depth),
        ]
        for fall in falls(growth, most=6)
    ]
    return Table(["High", "Low", "Made good", "Fall"], rows, "Deepest drawdowns") if rows else None


def _months(run: Run) -> Table | None:
    (months, month_ends), (years, year_ends) = run.period_ends("M"), run.period_ends("Y")
    if len(months) < 2:
        return None
    text: Callable[[float], str]
    if run.growth is None:
        title, text, total = "Monthly profit", short_rand, np.cumsum(run.profit)
        monthly = np.diff(total[month_ends], prepend=0)
        yearly = {"Year": np.diff(total[year_ends], prepend=0)}
    else:
        title, text = "Monthly returns", percent
        monthly = period_returns(run.growth, month_ends)
        name, beside = next(iter(run.yardsticks.items()))
        yearly = {"Year": period_returns(run.growth, year_ends)}
        yearly["Cash" if name == "Cash" else "Benchmark"] = period_returns(beside, year_ends)
    grid = np.full((len(years), 12), np.nan)
    grid.flat[(months - years[0]).astype(np.int64)] = monthly
    table = heat_map(title, years.astype(str).tolist(), MONTHS, grid, text)
    rows = [
        [*row, *(Cell(text(one[index]), strong=name == "Year") for name, one in yearly.items())]
        for index, row in enumerate(table.rows)
    ]
    header = [*table.header, *yearly]
    return replace(table, header=header, rows=rows)

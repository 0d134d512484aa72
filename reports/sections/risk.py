"""Rolling risk, value at risk, and exposure to rates, shares and volatility."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from instruments.arrays import BUSINESS_DAYS_IN_YEAR, Floats
from instruments.risk import KEY_NAMES
from reports.metrics import WINDOW, tail_loss, var_exceptions
from reports.page import (
    NOT_DEFINED,
    PERCENT,
    RAND,
    Block,
    Line,
    Row,
    Section,
    Table,
    Unit,
    column_chart,
    day,
    line_chart,
    number,
    rand,
)
from reports.run import Run

_QUARTER = 63
_MONTH = 21
_MOST_BOOKS = 6
_EXPOSURES = {
    "rand_per_point": "Rand per point: the gain if rates fall by one basis point",
    "real_rand_per_point": "Real rand per point: the gain if real yields fall by one basis point",
    "delta": "Delta: the exposure to shares",
    "gamma": "Gamma: the change in delta if shares rise by 1%",
    "vega": "Vega: the gain if volatility rises by one point",
}


def section(run: Run) -> Section:
    changes, unit = (run.profit[1:], RAND) if run.returns is None else (run.returns, PERCENT)
    exposures = [_exposure(run, key) for key in _EXPOSURES] if run.has_analysis else [None]
    others = [chart for chart in exposures[1:] if chart]
    return Section(
        "Risk",
        *([_rolling(run, changes, unit), _tails(run, changes, unit)] if changes.any() else []),
        exposures[0],
        *(_key_rates(run) if exposures[0] else []),
        Row(*others) if others else None,
    )


def _rolling(run: Run, changes: Floats, unit: Unit) -> Block | None:
    window = _QUARTER if len(changes) > WINDOW else _MONTH
    if len(changes) < 2 * window:
        return None
    series = {"Portfolio": changes}
    for name in list(run.yardsticks)[:-1] if unit is PERCENT else ():
        series[name] = run.yardsticks[name][1:] / run.yardsticks[name][:-1] - 1
    scale, blank = math.sqrt(BUSINESS_DAYS_IN_YEAR), np.full(window, np.nan)
    lines = [
        Line(name, np.r_[blank, sliding_window_view(one, window).std(axis=1, ddof=1) * scale])
        for name, one in series.items()
    ]
    title = f"Yearly volatility, over the last {window} days"
    return line_chart(title, run.days, lines, unit, zero=True)


def _tails(run: Run, changes: Floats, unit: Unit) -> Block | None:
    if tail_loss(changes, 0.95)[0] is None:
        return None
    columns = []
    for confidence in (0.95, 0.99):
        limits, broken = var_exceptions(changes, confidence)
        losses = [
            NOT_DEFINED if x is None else unit.text(x) for x in tail_loss(changes, confidence)
        ]
        tested = int(np.isfinite(limits).sum())
        counts = [
            number(int(broken.sum()), 0),
            number(tested * (1 - confidence), 1),
            number(tested, 0),
        ]
        columns.append(losses + counts * bool(tested))
    labels = (
        "Value at risk",
        "Expected shortfall",
        "Exceptions",
        "Expected exceptions",
        "Days tested",
    )
    note = f"An exception is a day that lost more than the value at risk of the {WINDOW} before it."
    table = Table(
        ["", "95%", "99%"],
        list(zip(labels, *columns, strict=False)),
        "Historical loss in one day",
        note=note if tested else f"99% needs 100 days, and exceptions more than {WINDOW}.",
    )
    lines = [
        Line("Daily return" if unit is PERCENT else "Daily profit", changes, "sky", "faint"),
        *([Line("Value at risk, 99%", -limits, "red")] if tested else []),
    ]
    return Row(line_chart(lines[0].name, run.days[1:], lines, unit), table)


def _by_book(run: Run, column: str) -> Floats:
    """(books, days)."""
    figures: Floats = run.table("risk")[column].reshape(len(run.days), len(run.books)).T / 100
    return figures


def _exposure(run: Run, measure: str) -> Block | None:
    figures = _by_book(run, measure)
    books = {book: row for book, row in zip(run.books, figures, strict=True) if row.any()}
    if not books:
        return None
    lines = [Line("", figures.sum(axis=0))]
    if 1 < len(books) <= _MOST_BOOKS:
        lines = [Line(book, row, style="thin") for book, row in books.items()]
        lines.append(Line("Net", figures.sum(axis=0), "teal" if len(books) == 2 else "black"))
    return line_chart(_EXPOSURES[measure], run.days, lines, zero=True)


def _key_rates(run: Run) -> list[Block]:
    keys = np.stack([_by_book(run, f"key_{key}") for key in KEY_NAMES], axis=-1)
    held = np.flatnonzero(keys.any(axis=(0, 2)))
    if not len(held):
        return []
    row, net = held[-1], keys.sum(axis=0)
    books = {book: one for book, one in zip(run.books, keys[:, row], strict=True) if one.any()}
    shown = books if len(books) <= _MOST_BOOKS else {"Net": net[row]}
    when = day(run.days[row])
    rows = [
        [key, *map(rand, (one[row], one.mean(), one[np.abs(one).argmax()]))]
        for key, one in zip((*KEY_NAMES, "All"), (*net.T, net.sum(axis=1)), strict=True)
        if one.any() or key == "All"
    ]
    table = Table(["Tenor", when, "Average", "Largest"], rows[:-1], "Net, by key rate", rows[-1])
    return [Row(column_chart(f"Rand per point by key rate, {when}", KEY_NAMES, shown), table)]

"""The runs' returns and risk, against each other."""

from collections.abc import Callable

import numpy as np

from instruments.arrays import ONE_DAY, Days, Floats
from reports.comparison.layout import Rows, Runs, each, same_period, side_by_side
from reports.metrics import Metrics, metrics
from reports.page import (
    PERCENT,
    Cell,
    Line,
    Section,
    Table,
    Text,
    day,
    heat_map,
    line_chart,
    percent,
    short_rand,
)
from reports.run import Run, period_returns
from reports.sections.returns import ABSOLUTE, RELATIVE
from simulator.results.returns import drawdowns

_MOST_LINES = 10
_HIGHER_IS_BETTER = ("total_return", "annual_return", "sharpe", "sortino", "max_drawdown")
_PERIOD: dict[str, Callable[[Run], str]] = {
    "From": lambda run: day(run.days[0]),
    "To": lambda run: day(run.days[-1]),
}


def returns_section(runs: Runs, days: Days) -> Section:
    growths = {name: run.growth for name, run in runs.items() if run.growth is not None}
    drawn = list(runs)[:_MOST_LINES]
    note = f"The first {_MOST_LINES} runs are drawn." if len(runs) > _MOST_LINES else ""

    def lines(values: Callable[[Run], Floats]) -> list[Line]:
        return [Line(name, _spread_over(days, runs[name], values(runs[name]))) for name in drawn]

    if len(growths) < len(runs):  # one has no capital, so only rand can be compared
        charts = [
            line_chart(
                "Profit to date",
                days,
                lines(lambda run: np.cumsum(run.profit)),
                tall=True,
                note=note,
            )
        ]
    else:
        by_run = {run: growths[name] for name, run in runs.items()}
        charts = [
            line_chart(
                "Return to date",
                days,
                lines(lambda run: by_run[run] - 1),
                PERCENT,
                tall=True,
                note=note,
            ),
            line_chart("Drawdown", days, lines(lambda run: drawdowns(by_run[run])), PERCENT),
        ]
    rows: Rows = {
        **({} if same_period(runs) else each(runs, _PERIOD)),
        "Opening value": [short_rand(run.opening) for run in runs.values()],
        "Profit": [short_rand(run.profit.sum()) for run in runs.values()],
        **_metric_rows([run.metrics for run in runs.values()]),
    }
    table = side_by_side(runs, rows, note="The best of each figure is in bold.")
    return Section("Return", charts[0], table, *charts[1:], _in_common(runs), _years(runs, days))


def _spread_over(days: Days, run: Run, values: Floats) -> Floats:
    """A run's values on everyone's days: held over another's business day, and absent outside."""
    latest = np.searchsorted(run.days, days, side="right") - 1
    return np.where((latest >= 0) & (days <= run.days[-1]), values[latest], np.nan)


def _metric_rows(figures: list[Metrics]) -> Rows:
    tails = [
        ("var", "Value at risk, 99%", percent),
        ("expected_shortfall", "Expected shortfall", percent),
    ]
    rows: Rows = {}
    for field, label, text in (*ABSOLUTE, *tails, *RELATIVE):
        values = [getattr(one, field) for one in figures]
        known = [value for value in values if value is not None]
        if len(known) > 1 or (field, label, text) in ABSOLUTE:
            ranked = len({text(one) for one in known}) > 1 and (field, label, text) not in RELATIVE
            best = text((max if field in _HIGHER_IS_BETTER else min)(known)) if ranked else None
            rows[label] = [Cell(text(value), strong=text(value) == best) for value in values]
    return rows


def _in_common(runs: Runs) -> Table | Text | None:
    if same_period(runs):
        return None
    first, last = max(r.days[0] for r in runs.values()), min(r.days[-1] for r in runs.values())
    if any(((run.days > first) & (run.days <= last)).sum() < 1 for run in runs.values()):
        return Text("They have no period in common.")
    figures = [metrics(run.result, (first + ONE_DAY).item(), last.item()) for run in runs.values()]
    title = f"Over the period in common, {day(first)} to {day(last)}"
    return side_by_side(runs, _metric_rows(figures), title)


def _years(runs: Runs, days: Days) -> Table | None:
    years = np.unique(days.astype("datetime64[Y]"))
    grid = np.full((len(years), len(runs)), np.nan)
    for column, run in enumerate(runs.values()):
        if run.growth is not None:
            own, ends = run.period_ends("Y")
            grid[np.searchsorted(years, own), column] = period_returns(run.growth, ends)
    if len(years) < 2 or np.isnan(grid).all():
        return None
    return heat_map("Return in each year", years.astype(str).tolist(), list(runs), grid)

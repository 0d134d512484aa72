"""Tables with a place for each run."""

from collections.abc import Callable, Mapping

from reports.page import (
    Cell,
    Table,
)
from reports.run import Run

Runs = Mapping[str, Run]
"""By the name to show."""
Rows = dict[str, list[str | Cell]]
"""By label, with a cell for each run."""
_MOST_ACROSS = 6


def same_period(runs: Runs) -> bool:
    return len({run.period for run in runs.values()}) == 1


def each(runs: Runs, rows: Mapping[str, Callable[[Run], str]]) -> Rows:
    return {label: [text(run) for run in runs.values()] for label, text in rows.items()}


def side_by_side(runs: Runs, rows: Rows, title: str = "", note: str = "") -> Table:
    """A column for each run; or a row for each, where there are many."""
    if len(runs) <= _MOST_ACROSS:
        return Table(["", *runs], [[label, *row] for label, row in rows.items()], title, note=note)
    body = list(zip(runs, *rows.values(), strict=True))
    return Table(["Run", *rows], body, title, note=note)

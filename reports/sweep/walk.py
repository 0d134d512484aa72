"""The section of a sweep's report that shows its walk-forward test."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from reports.page import (
    PERCENT,
    Block,
    Cell,
    Line,
    Note,
    Section,
    Table,
    Text,
    count,
    day,
    line_chart,
    percent,
)
from reports.sweep.answer import Found, mean_scores, short_keys
from reports.sweep.measures import MEASURES

_COMPARED = ("total_return", "annual_return", "volatility", "sharpe", "max_drawdown")
_PATHS = {"out_of_sample": "Following the choices", "hindsight": "Best with hindsight"}
_RESTARTED = (
    "Each period opens a new account at the close of its choice, and pays to put its book on. "
    "Closing the book at its end is not charged."
)
_RUN_ON = (
    "Each run goes on from the scenario's start, and only the period is measured. The cost of "
    "changing from one choice's book to the next is not charged."
)


def walk_section(found: Found) -> Section:
    walk, measure = found["walk_forward"], MEASURES[found["rank_by"]]
    periods = walk["periods"]
    chosen = len({one["run"] for one in periods} - {None})
    said = (
        "Each choice is the best run on data that ends where its period begins. "
        f"{count(chosen, 'run was', 'different runs were').capitalize()} chosen in "
        f"{count(len(periods), 'period')}."
    )
    if means := mean_scores(found):
        said += (
            f" Weighted by the periods' lengths, the choices' {measure.name} averaged "
            f"{measure.text(means[0])} in sample, and {measure.text(means[1])} out of sample."
        )
    paths = {
        title: walk[key] for key, title in _PATHS.items() if walk["out_of_sample"] and walk[key]
    }
    compared = Table(
        ["", *(MEASURES[name].title for name in _COMPARED)],
        [[title, *(MEASURES[n].text(path[n]) for n in _COMPARED)] for title, path in paths.items()],
        note="The best with hindsight is the first of the ranking, over the same periods.",
    )
    return Section(
        "Out of sample",
        Text(said),
        *((_chart(paths), compared) if paths else ()),
        _periods(found),
        Note(_RESTARTED if walk["restart"] else _RUN_ON),
    )


def _chart(paths: Mapping[str, Mapping[str, Any]]) -> Block:
    longest = max(paths.values(), key=lambda path: len(path["date"]))
    days = np.array(longest["date"], "datetime64[D]")

    def returns(growth: list[float]) -> Any:  # a path that ends in ruin is short
        return np.r_[growth, np.full(len(days) - len(growth), np.nan)] - 1

    lines = [
        Line(title, returns(path["growth"]), style="thin" if index else "solid")
        for index, (title, path) in enumerate(paths.items())
    ]
    lines.append(Line("Cash", returns(longest["cash"]), "grey", "dashed"))
    return line_chart("Return over the scored periods", days, lines, PERCENT, tall=True)


def _periods(found: Found) -> Table:
    measure, keys = MEASURES[found["rank_by"]], short_keys(found)
    periods = found["walk_forward"]["periods"]
    rows: list[list[str | Cell]] = [
        [
            day(one["score_start"]),
            *(one["values"].get(key, "") for key in keys),
            measure.text(one["in_sample"]),
            Cell(measure.text(one["out_of_sample"]), strong=True),
            measure.text(one["median_out_of_sample"]),
            str(one["rank_out_of_sample"] or ""),
            percent(one["total_return"]),
        ]
        for one in periods
    ]
    header = ["From", *keys.values(), "In sample", "Out of sample", "Median run", "Rank", "Return"]
    troubles = [one["error"] or ("Ruin" if one["ruin"] else "") for one in periods]
    if any(troubles):
        header.append("Trouble")
        rows = [[*row, trouble] for row, trouble in zip(rows, troubles, strict=True)]
    return Table(
        header,
        rows,
        f"Each period's choice, and its {measure.name}",
        note=f"The median and the rank are among all {found['runs']:,} runs, out of sample. "
        f"The last period ends on {day(periods[-1]['score_end'])}.",
    )

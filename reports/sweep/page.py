"""The page of a sweep: the ranking, the heat maps, and the results out of sample."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from reports.page import (
    PERCENT,
    Block,
    Bullets,
    Cell,
    Figure,
    Fold,
    Line,
    Page,
    Row,
    Section,
    Table,
    count,
    day,
    line_chart,
    number,
    percent,
)
from reports.sweep.answer import Found, lead, periods_ahead, short_keys, warnings
from reports.sweep.measures import MEASURES
from reports.sweep.walk import walk_section

_BESIDE = ("annual_return", "volatility", "sharpe", "max_drawdown", "costs")
_IN_VIEW = 10


def sweep_page(found: Found, link: bool) -> Page:
    """`link` is whether the best run's own report stands beside this one."""
    days = found["lines"][0]["date"] if found["lines"] else []
    period = f", {day(days[0])} to {day(days[-1])}" if days else ""
    return Page(
        found["title"] or "Sweep",
        kind="Sweep",
        subtitle=f"{count(found['runs'], 'run')} over {count(len(found['keys']), 'key')}{period}",
        notices=warnings(found),
        lead=lead(found),
        figures=_figures(found),
        sections=[
            Section("Ranking", *_ranking(found, link and not found["best_error"]), _lines(found)),
            Section("Heat map", *_maps(found)),
            walk_section(found) if found["walk_forward"] else None,
            Section("Failures", _failures(found)),
        ],
    )


def _figures(found: Found) -> list[Figure]:
    if not found["ranked"]:
        return []
    measure, best, walk = MEASURES[found["rank_by"]], found["ranking"][0], found["walk_forward"]
    figures = [
        Figure(f"Best {measure.name}", measure.text(best[found["rank_by"]]), "With hindsight"),
        Figure(
            f"Median {measure.name}",
            measure.text(found["median"]),
            f"Of {count(found['ranked'], 'run')}",
        ),
    ]
    if not walk:
        return [
            *figures,
            Figure("Total return", percent(best["total_return"]), "Of the best run"),
            Figure("Worst drawdown", percent(best["max_drawdown"]), "Of the best run"),
        ]
    ahead = f"{periods_ahead(found)} of {len(walk['periods'])}"
    total = (walk["out_of_sample"] or {}).get("total_return")
    return [
        *figures,
        Figure("Return out of sample", percent(total), "Following each choice"),
        Figure("Periods ahead", ahead, "Of the median run, out of sample"),
    ]


def _ranking(found: Found, link: bool) -> list[Block]:
    rank_by, runs = found["rank_by"], found["ranking"]
    beside = [name for name in _BESIDE if name != rank_by]
    troubled = any(run["ruin"] or run["margin_calls"] for run in runs)
    rows = []
    for run in runs:
        best = run["rank"] == 1
        row: list[str | Cell] = [
            str(run["rank"] or ""),
            *run["values"].values(),
            Cell(MEASURES[rank_by].text(run[rank_by]), strong=True),
            *(MEASURES[name].text(run[name]) for name in beside),
            number(run["trades"], 0),
            Cell(str(run["run"]), link="best/report.html" if best and link else ""),
        ]
        calls = count(run["margin_calls"], "margin call") if run["margin_calls"] else ""
        rows.append([*row, "Ruin" if run["ruin"] else calls] if troubled else row)
    titles = (MEASURES[name].title for name in (rank_by, *beside))
    header = ["Rank", *short_keys(found).values(), *titles, "Trades", "Run"]
    opens = " The best run's number opens its own report." if link and found["ranked"] else ""
    note = f"sweep.csv has every run and more figures.{opens}"
    header += ["Trouble"] if troubled else []
    blocks: list[Block] = [Table(header, rows[:_IN_VIEW], note=note)]
    if rest := rows[_IN_VIEW:]:
        blocks.append(Fold(f"The next {count(len(rest), 'run')}", Table(header, rest)))
    return blocks


def _lines(found: Found) -> Block | None:
    drawn = [one for one in found["lines"] if one["growth"] and one["rank"]]
    if not drawn:
        return None
    days = np.unique(np.concatenate([np.array(one["date"], "datetime64[D]") for one in drawn]))
    lines: list[Line] = []
    for one in drawn:
        returns = np.full(len(days), np.nan)
        returns[np.searchsorted(days, np.array(one["date"], "datetime64[D]"))] = one["growth"]
        last = 1 < one["rank"] == found["ranked"]
        name = f"{'Last' if last else 'Rank ' + str(one['rank'])} (run {one['run']})"
        lines.append(Line(name, returns - 1, "grey" if last else "", "thin" if lines else "solid"))
    return line_chart("Return of the first runs and the last", days, lines, PERCENT, tall=True)


def _maps(found: Found) -> list[Block]:
    """They share one scale, on which the furthest twentieth of the cells have the deepest shade."""
    cells = [v for one in found["maps"] for row in one["cells"] for v in row if v is not None]
    reach = float(np.quantile([abs(v - found["median"]) for v in cells] or [0], 0.95)) or 1.0
    maps = [_map(found, one, reach) for one in found["maps"]]
    narrow = len(maps) > 1 and all(len(one.header) <= 6 for one in maps)
    return [Row(*maps)] if narrow else list(maps)


def _map(found: Found, one: Mapping[str, Any], reach: float) -> Table:
    """Blue is better, whichever way the figure runs."""
    measure, names = MEASURES[found["rank_by"]], short_keys(found)
    cells = np.array(one["cells"], dtype=np.float64)
    tints = np.clip(measure.sign * (cells - found["median"]) / reach, -1, 1).tolist()
    rows = [
        [
            label,
            *(
                "" if v is None else Cell(measure.text(v), t)
                for v, t in zip(row, tint, strict=True)
            ),
        ]
        for label, row, tint in zip(one["rows"], one["cells"], tints, strict=True)
    ]
    across = f" and {one['across']} (across)" if one["across"] else ""
    notes = [
        "Blue is better than the median run, and red is worse.",
        "Each cell is the median over the other keys." if one["median"] else "",
        "Only evenly spaced values are shown." if one["thinned"] else "",
        "A blank has no rank." if np.isnan(cells).any() else "",
    ]
    return Table(
        [names[one["down"]], *(one["columns"] or [measure.title])],
        rows,
        f"{measure.title} by {one['down']}{' (down)' if across else ''}{across}",
        note=" ".join(filter(None, notes)),
        grid=True,
    )


def _failures(found: Found) -> Block | None:
    walk = found["walk_forward"] or {"errors": {}}
    items = [f"{count(runs, 'run')}: {cause}" for cause, runs in found["errors"].items()]
    items += [f"Walk-forward, {count(n, 'run')}: {cause}" for cause, n in walk["errors"].items()]
    items += [f"Saving the best run: {found['best_error']}"] if found["best_error"] else []
    return Bullets(items) if items else None

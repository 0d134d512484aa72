"""What a sweep found, in sentences."""

import re
import textwrap
from collections import Counter
from collections.abc import Mapping
from datetime import date
from statistics import fmean
from typing import Any

from reports.page import count, day, listed, percent
from reports.sweep.measures import MEASURES

Found = Mapping[str, Any]
_TROUBLE = {
    "ruin": "ended in ruin or passed through it, and rank after the rest",
    "margin_calls": "had a margin call",
    "refused_orders": "had an order refused",
}
_PRINTED = 5


def setting(values: Mapping[str, str]) -> str:
    return listed((f"{key} = {value}" for key, value in values.items()), most=8)


def short_keys(found: Found) -> dict[str, str]:
    """Each key without its table, as ``every`` for ``strategy.0.every``, unless two then agree."""
    names = {
        key: re.sub(r"^(strategy\.[^.]+|\w+(\.\d+)?)\.(?=\D)", "", key) for key in found["keys"]
    }
    clear = Counter(names.values())
    return {key: name if clear[name] == 1 else key for key, name in names.items()}


def lead(found: Found) -> list[str]:
    measure = MEASURES[found["rank_by"]]
    if not found["ranked"]:
        return [f"No run can be ranked, as the {measure.name} is not defined for any."]
    best = found["ranking"][0]
    said = [
        f"Of {count(found['runs'], 'run')}, the best {measure.name} is "
        f"{measure.text(best[found['rank_by']])}, with {setting(best['values'])}."
    ]
    if found["ranked"] > 1:
        median, worst = (measure.text(found[key]) for key in ("median", "worst"))
        said.append(f"The median run has {median}, and the last {worst}.")
    if found["walk_forward"]:
        return [*said, *_out_of_sample(found)]
    return [*said, "That is hindsight: no choice was tested out of sample."]


def mean_scores(found: Found) -> tuple[float, float] | None:
    """The choices' mean figure in sample and out, over the periods that have both.

    Each counts by its length, or a last period of a few days could outweigh the rest.
    """
    scored = [p for p in found["walk_forward"]["periods"] if p["out_of_sample"] is not None]
    if not scored:
        return None
    days = [
        (date.fromisoformat(p["score_end"]) - date.fromisoformat(p["choose_end"])).days
        for p in scored
    ]
    inside, outside = ([p[key] for p in scored] for key in ("in_sample", "out_of_sample"))
    return fmean(inside, days), fmean(outside, days)


def periods_ahead(found: Found) -> int:
    """How many choices did better out of sample than the median run."""
    sign = MEASURES[found["rank_by"]].sign
    return sum(
        one["out_of_sample"] is not None
        and sign * (one["out_of_sample"] - one["median_out_of_sample"]) > 0
        for one in found["walk_forward"]["periods"]
    )


def warnings(found: Found) -> list[str]:
    said, counts, runs = list(found["notices"]), found["counts"], found["runs"]
    if counts.get("failed"):
        said.append(f"Failed runs: {counts['failed']:,} of {runs:,}, which have no rank.")
    if found["unranked"]:
        name = MEASURES[found["rank_by"]].name
        said.append(
            f"No {name}: it is not defined for {count(found['unranked'], 'run')}. "
            "Another rank_by may suit this book."
        )
    said += [
        f"{counts[k]:,} of {runs:,} runs {text}." for k, text in _TROUBLE.items() if k in counts
    ]
    said += [f"{key} made no difference to any run's result." for key in found["idle_keys"]]
    if (walk := found["walk_forward"]) and walk["failed"]:
        said.append(f"Failed runs in the walk-forward test: {walk['failed']:,}.")
    return said


def sweep_summary(found: Found) -> str:
    """For the terminal: the answer, and the head of the ranking."""
    shown = list(dict.fromkeys([found["rank_by"], "total_return", "max_drawdown"]))
    rows = [["Rank", *short_keys(found).values(), *(MEASURES[name].title for name in shown)]]
    for run in found["ranking"][:_PRINTED]:
        figures = (MEASURES[name].text(run[name]) for name in shown)
        rows.append([str(run["rank"] or ""), *run["values"].values(), *figures])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  " + "  ".join(map(str.rjust, row, widths)) for row in rows]
    notes = [textwrap.fill(one, 100, subsequent_indent="  ") for one in warnings(found)]
    parts = [textwrap.fill(" ".join(lead(found)), 100), "\n".join(table), "\n".join(notes)]
    return "\n\n".join(filter(None, parts))


def _out_of_sample(found: Found) -> list[str]:
    walk, name = found["walk_forward"], MEASURES[found["rank_by"]].name
    periods, path = walk["periods"], walk["out_of_sample"]
    said = [
        f"Chosen on earlier days alone, the best run went on to beat the median {name} in "
        f"{periods_ahead(found)} of {count(len(periods), 'period')}."
    ]
    if path:
        hindsight = walk["hindsight"]
        beside = [f"{percent(hindsight['total_return'])} with hindsight"] if hindsight else []
        beside.append(f"{percent(path['cash'][-1] - 1)} in cash")
        said.append(
            f"Following those choices from {day(path['date'][0])} returned "
            f"{percent(path['total_return'])} out of sample, against {listed(beside)}."
        )
    else:
        said.append("Some period has no return, so the periods are not joined into one.")
    return said

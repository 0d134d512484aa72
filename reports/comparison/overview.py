"""The comparison's page, and what it says first."""

from collections.abc import Callable
from typing import Any

import numpy as np

from reports.comparison import details
from reports.comparison.layout import Runs, same_period
from reports.comparison.returns import returns_section
from reports.headlines import alarms
from reports.page import (
    Page,
    Section,
    day,
    listed,
    number,
    percent,
    short_rand,
)
from reports.trust import notices
from reports.wording import definitions


def comparison_page(runs: Runs) -> Page:
    days = np.unique(np.concatenate([run.days for run in runs.values()]))
    return Page(
        title=f"{len(runs)} runs side by side",
        kind="Comparison",
        subtitle=f"{listed(runs)} · {day(days[0])} to {day(days[-1])}",
        notices=_notices(runs),
        lead=_lead(runs),
        sections=[
            returns_section(runs, days),
            Section("Where the profit came from", details.causes(runs)),
            Section("Cash, costs and hedges", details.account(runs)),
            Section("What differs between them", details.differences(runs)),
            Section("How far to trust this", details.trust(runs), definitions()),
        ],
    )


def _notices(runs: Runs) -> list[str]:
    each_own = [notices(run.result) for run in runs.values()]
    found = each_own[0]
    if any(own != found for own in each_own):
        whose: dict[str, list[str]] = {}
        for name, own in zip(runs, each_own, strict=True):
            for notice in own:
                whose.setdefault(notice.partition(":")[0], []).append(name)
        found = [f"{what} in {_quoted(*names)}." for what, names in whose.items()]
    uneven = "These runs cover different periods, so their figures are not like for like."
    return found if same_period(runs) else [uneven, *found]


def _quoted(*names: str) -> str:
    return listed(f"“{name}”" for name in names)


def _lead(runs: Runs) -> list[str]:
    short = same_period(runs) and all(run.years < 1 for run in runs.values())
    claims: list[tuple[str, str, Callable[[Any], str]]] = [
        ("total_return", "return", percent)
        if short
        else ("annual_return", "annual return", percent),
        ("max_drawdown", "deepest drawdown", percent),
        ("sharpe", "Sharpe ratio", number),
    ]
    said = []
    for field, what, text in claims:
        known = {n: v for n, r in runs.items() if (v := getattr(r.metrics, field)) is not None}
        if len(known) < 2:
            continue
        best, worst = (text(pick(known.values())) for pick in (max, min))
        top, bottom = ([n for n in known if text(known[n]) == end] for end in (best, worst))
        if best == worst:
            said.append(f"The {what} was the same, {best}, for {_quoted(*top)}.")
        else:
            better = "smallest drawdown" if field == "max_drawdown" else f"highest {what}"
            said.append(
                f"{_quoted(*top)} had the {better}, {best}, against {worst} for {_quoted(*bottom)}."
            )
    said = said or [
        "; ".join(f"{_quoted(n)} made {short_rand(r.profit.sum())}" for n, r in runs.items()) + "."
    ]
    troubled = [
        f"In {_quoted(n)}, {a[0][0].lower()}{a[0][1:]}" for n, r in runs.items() if (a := alarms(r))
    ]
    return said + troubled[:3]

"""Cash and margin, and what happened to the account."""

import numpy as np

from reports.page import (
    Block,
    Figure,
    Figures,
    Line,
    Row,
    Section,
    Table,
    bar_chart,
    day,
    line_chart,
    number,
    rand,
    short_rand,
    words,
)
from reports.run import Run
from reports.sections.events import event_table
from reports.wording import flow_name
from simulator.results.tables import labelled

TROUBLE = ("margin_call", "close_out", "ruin", "credit_line_exceeded")


def section(run: Run) -> Section:
    cash, margin, line = (run.daily[key] / 100 for key in ("cash", "initial_margin", "credit_line"))
    lines = [Line("Cash", cash)]
    if line.any():
        lines.append(Line("Limit of the credit line", -line, "red", "dashed"))
    flags = [
        (days[0], words(kind))
        for kind in ("margin_call", "close_out", "ruin")
        if len(days := run.events(kind)["date"])
    ]
    return Section(
        "Cash and margin" if margin.any() else "Cash",
        _figures(run),
        line_chart("Cash at each close", run.days, lines, zero=True, flags=flags),
        line_chart("Initial margin", run.days, [Line("", margin, "teal", "area")])
        if margin.any()
        else None,
        event_table("Calls and breaches", run.events(*TROUBLE)),
        Row(_movements(run), _worst_days(run)),
    )


def _figures(run: Run) -> Figures:
    daily, flows = run.daily, run.table("cashflows")
    room = (daily["cash"] + daily["credit_line"]) / 100
    tightest, overdrawn = int(room.argmin()), int((daily["cash"] < 0).sum())
    label = "Lowest headroom" if daily["credit_line"].any() else "Lowest cash"
    when = ("With credit, " if daily["credit_line"].any() else "") + day(run.days[tightest])
    figures = [
        Figure(label, short_rand(room[tightest]), when, room[tightest] < 0),
        Figure("Days overdrawn", number(overdrawn, 0), f"Of {len(run.days):,}"),
    ]
    if daily["initial_margin"].any():
        peak, calls = int(daily["initial_margin"].argmax()), len(run.events("margin_call")["date"])
        margin = np.isin(flows["kind"], ("variation_margin", "initial_margin"))
        rows = np.searchsorted(run.days, flows["date"][margin])
        paid = np.bincount(rows, -flows["amount"][margin], len(run.days)) / 100
        figures += [
            Figure(
                "Peak initial margin",
                short_rand(daily["initial_margin"][peak] / 100),
                day(run.days[peak]),
            ),
            Figure("Most margin in a day", short_rand(paid.max()), day(run.days[paid.argmax()])),
            Figure("Margin calls", number(calls, 0), bad=calls > 0),
        ]
    else:
        figures.append(
            Figure("Closing cash", short_rand(daily["cash"][-1] / 100), day(run.days[-1]))
        )
    return Figures(figures)


def _movements(run: Run) -> Table:
    flows = run.table("cashflows")
    kinds, places = labelled(flows["kind"])
    totals = np.bincount(places, flows["amount"], len(kinds)) / 100
    rows = [[flow_name(kinds[i]), rand(totals[i], 2)] for i in np.argsort(-totals, kind="stable")]
    return Table(
        [],
        [["Opening cash", rand(run.summary["capital"], 2)], *rows],
        "From opening to closing cash",
        ["Closing cash", rand(run.daily["cash"][-1] / 100, 2)],
    )


def _worst_days(run: Run) -> Block | None:
    change = np.diff(run.daily["cash"] / 100, prepend=run.summary["capital"])
    rows = [row for row in np.argsort(change, kind="stable")[:6] if change[row] < 0]
    days = {day(run.days[row]): float(change[row]) for row in rows}
    return bar_chart("Largest net payments in a day", days, rand) if days else None

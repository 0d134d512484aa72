"""The runs' attribution, cash, settings and data, against each other."""

from collections.abc import Callable

from reports.assumptions import assumptions
from reports.attribution import PARTS, part_name
from reports.comparison.layout import Rows, Runs, each, side_by_side
from reports.page import (
    Cell,
    Table,
    Text,
    number,
    percent,
    rand,
)
from reports.run import Run
from reports.sections.events import first_of
from reports.trust import SOURCES, mark_shares, share_text

_MOST_DIFFERENCES = 40


def causes(runs: Runs) -> Table | None:
    totals = [run.attribution.totals() if run.attribution else None for run in runs.values()]
    found = {part for one in totals for part in one or ()}
    if not found:
        return None
    order = [*PARTS, *sorted(found - {*PARTS, "unexplained"}), "unexplained"]
    rows: Rows = {
        part_name(part): ["" if one is None else rand(one.get(part, 0.0)) for one in totals]
        for part in order
        if part in found
    }
    rows["Profit"] = [Cell(rand(run.profit.sum()), strong=True) for run in runs.values()]
    note = "A run saved with --no-report has no attribution." if None in totals else ""
    return side_by_side(runs, rows, note=note)


def account(runs: Runs) -> Table:
    def costs(run: Run) -> str:
        trades = run.table("trades")
        return rand((trades["fees"] + trades["spread"]).sum() / 100)

    rows: dict[str, Callable[[Run], str]] = {
        "Lowest cash": lambda run: rand(run.daily["cash"].min() / 100),
        "Peak initial margin": lambda run: rand(run.daily["initial_margin"].max() / 100),
        "Margin calls": lambda run: _events(run, "margin_call"),
        "Trades": lambda run: number(len(run.table("trades")["date"]), 0),
        "Turnover, a year": lambda run: percent(run.metrics.turnover, 0),
        "Spreads and fees": costs,
    }
    if any(run.hedges for run in runs.values()):
        rows["Variance removed"] = lambda run: ", ".join(
            percent(hedge.daily.variance_removed, 1) for hedge in run.hedges
        )
        rows["Cost of the hedge"] = lambda run: ", ".join(rand(one.cost) for one in run.hedges)
    return side_by_side(runs, each(runs, rows))


def differences(runs: Runs) -> Table | Text:
    def facts(run: Run) -> dict[str, str]:
        hashes = {f"SHA-256 of {k}": f"{v[:10]}…" for k, v in run.summary["inputs"].items()}
        scenarios = [key for key in hashes if key.endswith(".toml")]  # spelt out by the rest
        return {
            **{one.key: one.value for one in assumptions(run.summary)},
            **{key: digest for key, digest in hashes.items() if key not in scenarios},
        }

    known = [facts(run) for run in runs.values()]
    every = dict.fromkeys(key for one in known for key in one)
    keys = sorted(every, key=lambda key: any(key not in one for one in known))  # shared ones first
    rows: Rows = {key: [one.get(key, "not used") for one in known] for key in keys}
    rows = {key: row for key, row in rows.items() if len(set(row)) > 1}
    if not rows:
        return Text("Their recorded settings and input files are the same.")
    note = first_of(_MOST_DIFFERENCES, len(rows), "each summary.json")
    return side_by_side(runs, dict(list(rows.items())[:_MOST_DIFFERENCES]), note=note)


def trust(runs: Runs) -> Table:
    shares = [mark_shares(run.result) for run in runs.values()]
    rows: Rows = {
        f"{source.capitalize()} marks": [share_text(one[source]) if one else "" for one in shares]
        for source in SOURCES
    }
    counts: dict[str, Callable[[Run], str]] = {
        "Suspect prints": lambda run: (
            number(len(run.table("suspects")["date"]), 0) if run.has_analysis else ""
        ),
        "Orders refused or cut": lambda run: _events(run, "order_refused", "order_cut"),
    }
    return side_by_side(runs, rows | each(runs, counts))


def _events(run: Run, *kinds: str) -> str:
    return number(len(run.events(*kinds)["date"]), 0)

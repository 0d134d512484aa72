"""How far the figures can be trusted: marks, suspect prints, refusals, assumptions and inputs."""

import numpy as np

from reports.assumptions import assumptions
from reports.page import Bullets, Figure, Figures, Fold, Note, Section, Table, day, listed, number
from reports.run import Run
from reports.sections.events import event_table, first_of
from reports.trust import SOURCES, mark_shares, share_text
from reports.wording import definitions

UNFILLED = ("order_refused", "order_cut", "order_lapsed", "order_waiting")
_MOST = 12
_MOST_ROWS = 80


def section(run: Run) -> Section:
    notes, inputs = run.summary["notes"], list(run.summary["inputs"].items())
    return Section(
        "How far to trust this",
        _figures(run),
        _marks(run),
        _suspects(run) if run.has_analysis else None,
        event_table("Orders not filled as given", run.events(*UNFILLED)),
        Bullets(notes, "Notes from the run") if notes else None,
        Fold("The assumptions in force", _settings(run)),
        Fold("The inputs", _capped(["File", "SHA-256"], inputs)) if inputs else None,
        definitions(),
        None
        if run.has_analysis
        else Note(
            "This run was saved with --no-report, so attribution, exposure, hedge effectiveness "
            "and suspect prints are left out. Run the scenario again to have them."
        ),
    )


def _figures(run: Run) -> Figures:
    shares = mark_shares(run.result)
    labels = sorted(set(run.summary["labels"].values()))
    quoted = f"{listed(labels).capitalize()} data included" if labels else "The day's own quote"
    meanings = (quoted, "An earlier day's quote", "From a curve or model")
    figures = [
        Figure(f"{source.capitalize()} marks", share_text(shares[source]), meaning)
        for source, meaning in zip(shares, meanings, strict=False)
    ]
    if run.has_analysis:
        suspects = len(run.table("suspects")["date"])
        figures.append(
            Figure("Suspect prints", number(suspects, 0), "Used as they stand", suspects > 0)
        )
    refused = len(run.events("order_refused", "order_cut")["date"])
    return Figures([*figures, Figure("Orders refused or cut", number(refused, 0), bad=refused > 0)])


def _marks(run: Run) -> Table | None:
    positions = run.table("positions")
    names, places = run.grouped(positions)
    counts = np.column_stack(
        [np.bincount(places, positions["source"] == source, len(names)) for source in SOURCES]
    )
    doubtful = counts[:, 1:].sum(axis=1)
    order = [place for place in np.argsort(-doubtful, kind="stable") if doubtful[place]]
    rows = [[names[place], *(number(n, 0) for n in counts[place])] for place in order[:_MOST]]
    note = "A mark is one position at one close. " + first_of(_MOST, len(order), "positions.csv")
    header = ["Instrument", "Quoted", "Stale", "Modelled"]
    return Table(header, rows, "Marks that were not quoted", note=note.strip()) if rows else None


def _suspects(run: Run) -> Table | None:
    suspects = run.table("suspects")
    columns = (suspects[name][:_MOST] for name in ("date", "series", "detail", "where"))
    rows = [
        [day(date), f"{series} {detail}", where]
        for date, series, detail, where in zip(*columns, strict=True)
    ]
    note = first_of(_MOST, len(suspects["date"]), "suspects.csv")
    return Table(["Date", "Print", "Where"], rows, "Suspect prints", note=note) if rows else None


def _settings(run: Run) -> Table:
    tables: dict[str, tuple[list[str], list[str]]] = {}
    for one in assumptions(run.summary):
        tables.setdefault(one.table, ([], []))[one.default].append(f"{one.field} = {one.value}")
    rows = []
    for name, (given, defaults) in tables.items():
        sentences = ["; ".join(given), f"By default: {'; '.join(defaults)}" if defaults else ""]
        rows.append([name, ". ".join(filter(None, sentences))])
    return _capped([], rows)


def _capped(header: list[str], rows: list[list[str]] | list[tuple[str, str]]) -> Table:
    return Table(header, rows[:_MOST_ROWS], note=first_of(_MOST_ROWS, len(rows), "summary.json"))

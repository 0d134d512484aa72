"""The figures of one case, as a worker sends them back. Amounts are rand."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from market_replay.shocks.stage import Stage
from zarsim.batch import Answer
from zarsim.output import save
from zarsim.stress.outcome import Outcome
from zarsim.stress.rig import Rig
from zarsim.stress.searches import breaking_points, least_top_up
from zarsim.stress.settings import Case


def in_brief(rig: Rig, case: Case, by_day: bool) -> Answer:
    """For one of many windows or paths."""
    history, stage = rig.shocked(case)
    funded = rig.run(history, stage)
    ample = rig.unhampered(history, stage, funded)
    figures = _headline(funded, ample, stage)
    return Answer({**figures, "need": (ample.need / 100).tolist()} if by_day else figures)


def in_full(rig: Rig, case: Case, reverse: bool, report: bool) -> Answer:
    """For a named case: its ladder, drivers and breaking points too, and its saved run."""
    history, stage = rig.shocked(case)
    funded = rig.run(history, stage)
    ample = rig.unhampered(history, stage, funded)
    if funded.same_as(rig.run(stage.still(), stage)):
        stage.note(f"The case {case.name} moves nothing that this book depends on.", warn=True)
    ladder = {**ample.ladder(), "need": ample.need, "headroom": ample.headroom, "nav": ample.nav}
    figures = {
        **_headline(funded, ample, stage),
        "nav": int(funded.nav[0]) / 100,
        "cash": int(funded.cash[0]) / 100,
        "credit_line": int(funded.line[0]) / 100,
        "least_credit_line": int(ample.line.min()) / 100,
        "drivers": {name: cents / 100 for name, cents in ample.drivers().items()},
        "ladder": {
            "date": ample.days.astype(str).tolist(),
            **{name: (cents / 100).tolist() for name, cents in ladder.items()},
        },
        "warnings": [note for note, warn in stage.notes.items() if warn],
        "run_notes": list(ample.record.market.notes),
    }
    if reverse:
        top_up = least_top_up(rig, case, ample)
        capital = None if top_up is None else (int(funded.nav[0]) + top_up * 100) / 100
        figures |= {**breaking_points(rig, case), "top_up": top_up, "least_capital": capital}
    for note in (f"After {rig.day} the market is a stress case: {case.describe()}.", *stage.notes):
        funded.record.market.note(note)
    with TemporaryDirectory(prefix="zarsim-") as folder:
        save(funded.result, run := Path(folder, "run"), report)
        return Answer(figures, {file.name: file.read_bytes() for file in run.iterdir()})


def _headline(funded: Outcome, ample: Outcome, stage: Stage) -> dict[str, Any]:
    """The need is that of the book kept whole. What befalls the book is as it is funded."""
    return {
        "peak_cash_need": int(ample.need.max()) / 100,
        "peak_date": str(ample.days[ample.peak]) if ample.peak else None,
        "shortfall": max(-int(ample.headroom[1:].min()), 0) / 100,
        "worst_nav": int(funded.nav.min()) / 100,
        "first_call": funded.first("margin_call"),
        "close_out": funded.first("close_out"),
        "ruin": funded.first("ruin"),
        "notes": list(stage.notes),
    }

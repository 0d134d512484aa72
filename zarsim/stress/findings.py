"""Gathers a batch's answers into what ``stress.json`` holds and the report shows."""

from collections import Counter
from datetime import date
from typing import Any

import numpy as np

from instruments.arrays import Floats, Ints
from market_replay.shocks.stage import LABEL
from zarsim.batch import Batch
from zarsim.stress.outcome import Outcome
from zarsim.stress.plan import FAN_PATHS, Plan

FORMAT = 1
_PERCENTILES = (50, 75, 90, 95, 99)
_FAN = (1, 5, 25, 50, 75, 95, 99)
_WINDOWS_SHOWN = 10
_BINS = 24


class Tally:
    """Many windows or paths, of which only two figures each are kept in memory."""

    def __init__(self, batch: Batch, tasks: range) -> None:
        self.tasks = tasks
        self.peaks: Floats = np.full(len(tasks), np.nan)
        self._navs: Floats = np.zeros(len(tasks))
        self.counts, self.errors = Counter[str](), Counter[str]()
        self.notes: dict[str, None] = {}
        for place, task in enumerate(tasks):
            answer = batch[task]
            if answer.error:
                self.counts["failed"] += 1
                if answer.error in self.errors or len(self.errors) < 5:
                    self.errors[answer.error] += 1
                continue
            figures = answer.figures
            self.peaks[place] = figures["peak_cash_need"]
            self._navs[place] = figures["worst_nav"]
            self.counts.update(key for key in ("first_call", "close_out", "ruin") if figures[key])
            self.notes |= dict.fromkeys(figures["notes"])

    @property
    def ranking(self) -> Ints:
        """Places, from the greatest need down and then the lowest value up; failures last."""
        return np.lexsort((self._navs, -self.peaks))

    @property
    def worst(self) -> list[int]:
        """The task with the greatest need, unless there is none."""
        return [] if np.isnan(self.peaks).all() else [self.tasks[int(self.ranking[0])]]

    def summary(self) -> dict[str, Any]:
        peaks = self.peaks[~np.isnan(self.peaks)]
        names = {"called": "first_call", "closed_out": "close_out", "ruined": "ruin"}
        found: dict[str, Any] = {
            "count": len(self.tasks),
            "failed": self.counts["failed"],
            "errors": dict(self.errors),
            **{name: self.counts[key] for name, key in names.items()},
        }
        if len(peaks):
            # A need that some run really had, and never a blend of two.
            levels = np.percentile(peaks, _PERCENTILES, method="inverted_cdf")
            counts, edges = np.histogram(peaks, _BINS)
            found |= {
                "percentiles": dict(zip(map(str, _PERCENTILES), levels.tolist(), strict=True)),
                "worst": float(peaks.max()),
                "histogram": {"edges": edges.round(2).tolist(), "counts": counts.tolist()},
            }
        return found


def gather(
    plan: Plan, batch: Batch, stills: dict[date, Outcome], windows: Tally, paths: Tally
) -> dict[str, Any]:
    """Named cases are ranked by their need, with failures last."""
    notes, cases = {**windows.notes, **paths.notes}, []
    warnings: dict[str, None] = {}
    for task in named_tasks(plan, windows, paths):
        case, answer = plan.case(task), batch[task]
        figures = dict(answer.figures)
        notes |= dict.fromkeys([*figures.pop("notes", ()), *figures.pop("run_notes", ())])
        warnings |= dict.fromkeys(figures.pop("warnings", ()))
        day = plan.rig(case.day).day.isoformat()
        about = {"case": case.name, "folder": case.folder, "description": case.describe()}
        cases.append({**about, "day": day, **figures, "error": answer.error, "task": task})
    cases.sort(key=lambda case: (-case.get("peak_cash_need", -1), case.get("worst_nav", 0)))
    backtest = next(iter(stills.values())).record.backtest
    labels = {name: one.label.removesuffix(LABEL).strip() for name, one in backtest.history.items()}
    return {
        "format": FORMAT,
        "title": backtest.scenario.get("title", ""),
        "frozen": plan.stress.frozen,
        "books": [_book(day, still) for day, still in stills.items()],
        "cases": cases,
        "windows": _windows(plan, batch, windows) if plan.windows else None,
        "paths": _paths(plan, batch, paths) if plan.paths else None,
        "labels": {name: label for name, label in labels.items() if label},
        "warnings": list(warnings),
        "notes": [note for note in notes if note not in warnings],
        "inputs": dict(backtest.history.inputs),
    }


def named_tasks(plan: Plan, windows: Tally, paths: Tally) -> list[int]:
    return [*range(len(plan.named)), *(plan.total + n for n in (*windows.worst, *paths.worst))]


def _book(day: date, still: Outcome) -> dict[str, Any]:
    held, row = still.result.table("positions"), still.record.market.row(day)
    today = held["date"] == np.datetime64(day)
    names = ("strategy", "instrument", "quantity", "source")
    columns = (held[name][today].tolist() for name in names)
    events = still.record.account.events
    return {
        "day": day.isoformat(),
        "nav": int(still.nav[0]) / 100,
        "cash": int(still.cash[0]) / 100,
        "credit_line": int(still.line[0]) / 100,
        "initial_margin": int(still.margin[0]) / 100,
        "positions": [list(position) for position in zip(*columns, strict=True)],
        "closed_out_before": any(at <= row and kind == "close_out" for at, kind, *_ in events),
    }


def _windows(plan: Plan, batch: Batch, tally: Tally) -> dict[str, Any]:
    """The worst are listed without those that overlap a worse one, which tell the same story."""
    assert plan.stress.windows is not None
    worst: dict[tuple[date, date], dict[str, Any]] = {}
    for place in tally.ranking.tolist():
        if len(worst) == _WINDOWS_SHOWN or np.isnan(tally.peaks[place]):
            break
        start, end = plan.spans[place]
        if not any(start < other_end and other_start < end for other_start, other_end in worst):
            figures = {k: v for k, v in batch[tally.tasks[place]].figures.items() if k != "notes"}
            worst[start, end] = {"start": start.isoformat(), "end": end.isoformat(), **figures}
    return {
        **tally.summary(),
        "days": plan.stress.windows.days,
        "skipped": plan.skipped,
        "ranked": list(worst.values()),
        "starts": [start.isoformat() for start, _ in plan.spans],
        "peaks": [None if np.isnan(peak) else peak for peak in tally.peaks.tolist()],
    }


def _paths(plan: Plan, batch: Batch, tally: Tally) -> dict[str, Any]:
    assert plan.stress.paths is not None
    paths, rig = plan.stress.paths, plan.rig(None)
    found = {**tally.summary(), "days": paths.days, "description": paths.describe()}
    answers = (batch[task] for task in plan.paths[:FAN_PATHS])
    needs = [np.array(answer.figures["need"]) for answer in answers if not answer.error]
    if needs:
        levels = np.percentile(needs, _FAN, axis=0, method="inverted_cdf")
        found["fan"] = {
            "paths": len(needs),
            "date": [rig.day.isoformat(), *rig.stage(paths.days).days.astype(str).tolist()],
            **dict(zip(map(str, _FAN), levels.tolist(), strict=True)),
        }
    return found

"""A walk-forward test's choices, and their results out of sample joined end to end."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from reports.sweep.measures import FIGURES, joined
from zarsim.batch import Batch
from zarsim.sweep.plan import Plan
from zarsim.sweep.ranking import Ranking


class Walk:
    """`hindsight` is the best run over the whole scenario, to set beside the choices."""

    def __init__(self, plan: Plan, batch: Batch, rank_by: str, hindsight: int | None) -> None:
        assert plan.schedule is not None
        self._plan, self._batch, self._schedule = plan, batch, plan.schedule
        self._hindsight = hindsight
        self._rankings = [
            (Ranking(batch, plan.choosing(n), rank_by), Ranking(batch, plan.scoring(n), rank_by))
            for n in range(len(plan.schedule.periods))
        ]
        self._choices = [choosing.best for choosing, _ in self._rankings]

    @property
    def drawn(self) -> list[int]:
        """The tasks whose daily growth `summary` needs."""
        return [*self._drawn(self._choices), *self._drawn([self._hindsight] * len(self._choices))]

    def summary(self) -> dict[str, Any]:
        errors, failed = Counter[str](), 0
        for ranking in (one for pair in self._rankings for one in pair):
            errors += ranking.errors
            failed += ranking.counts["failed"]
        return {
            "restart": self._schedule.restart,
            "periods": [self._period(n) for n in range(len(self._choices))],
            "failed": failed,
            "errors": dict(errors.most_common(5)),
            "out_of_sample": self._joined(self._choices),
            "hindsight": self._joined([self._hindsight] * len(self._choices)),
        }

    def _period(self, period: int) -> dict[str, Any]:
        (choosing, scoring), run = self._rankings[period], self._choices[period]
        dates = {
            key: day.isoformat() for key, day in asdict(self._schedule.periods[period]).items()
        }
        found = {"period": period + 1, **dates, **dict.fromkeys(FIGURES)}
        found |= {"median_out_of_sample": scoring.median, "ranked": len(scoring.order)}
        if run is None:
            cause = next(iter(choosing.errors), "no run had a figure to rank by")
            blank = dict.fromkeys(("run", "in_sample", "out_of_sample", "rank_out_of_sample"))
            return {**found, **blank, "values": {}, "error": f"nothing was chosen: {cause}"}
        answer = self._batch[scoring.tasks[run]]
        return {
            **found,
            **answer.figures,
            "run": run + 1,
            "values": self._plan.grid.labels(run),
            "in_sample": choosing.score(run),
            "out_of_sample": scoring.score(run),
            "rank_out_of_sample": scoring.rank(run),
            "error": answer.error,
        }

    def _drawn(self, runs: Sequence[int | None]) -> list[int]:
        plan = self._plan
        return [plan.drawn(plan.scoring(n)[run]) for n, run in enumerate(runs) if run is not None]

    def _joined(self, runs: Sequence[int | None]) -> dict[str, Any] | None:
        """None if any period is missing, since the rest alone would flatter."""
        parts = [self._batch[task].figures for task in self._drawn(runs)]
        complete = len(parts) == len(runs) and all(part.get("growth") for part in parts)
        return joined(parts) if complete else None

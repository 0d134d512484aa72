"""The grid's runs over one period, in order of merit."""

from collections import Counter

import numpy as np

from instruments.arrays import Floats, Ints
from reports.sweep.measures import MEASURES
from zarsim.batch import Batch

_ERRORS_KEPT = 5


class Ranking:
    """Ruined runs come after the rest, and equals stay in the grid's order.

    A run that failed, or whose figure is not defined, has no rank.
    """

    def __init__(self, batch: Batch, tasks: range, rank_by: str) -> None:
        self.tasks = tasks
        self.scores: Floats = np.full(len(tasks), np.nan)
        self.values: Floats = np.full(len(tasks), np.nan)
        """Each run's final value; NaN if it failed."""
        self.counts, self.errors = Counter[str](), Counter[str]()
        ruined = np.zeros(len(tasks), dtype=bool)
        for run, task in enumerate(tasks):
            answer = batch[task]
            if answer.error:
                self.counts["failed"] += 1
                if answer.error in self.errors or len(self.errors) < _ERRORS_KEPT:
                    self.errors[answer.error] += 1
                continue
            figures = answer.figures
            self.values[run], ruined[run] = figures["final_nav"], bool(figures["ruin"])
            self.scores[run] = np.nan if figures[rank_by] is None else figures[rank_by]
            self.counts.update(k for k in ("ruin", "margin_calls", "refused_orders") if figures[k])
        order = np.lexsort((-MEASURES[rank_by].sign * self.scores, ruined))
        self.order: list[int] = order[~np.isnan(self.scores[order])].tolist()
        """The runs that have a rank, best first."""
        self.ranks: Ints = np.zeros(len(tasks), dtype=np.int64)
        self.ranks[self.order] = np.arange(1, len(self.order) + 1)

    @property
    def best(self) -> int | None:
        return self.order[0] if self.order else None

    @property
    def median(self) -> float | None:
        return float(np.median(self.scores[self.order])) if self.order else None

    def rank(self, run: int) -> int | None:
        return int(self.ranks[run]) or None

    def score(self, run: int) -> float | None:
        return float(self.scores[run]) if self.ranks[run] else None

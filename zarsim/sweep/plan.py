"""A sweep as numbered tasks, and what a worker does for each."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from reports.sweep.measures import figures_of, growth_of
from reports.trust import notices
from simulator import Result
from zarsim.batch import Answer, Parcel
from zarsim.output import save
from zarsim.sweep.grid import Grid
from zarsim.sweep.periods import Schedule, Span


@dataclass(frozen=True)
class Plan:
    """The grid runs over the whole scenario, and then over each period to choose and to score.

    Task ``total + n`` is task `n` again with its daily growth, which only the few that are drawn
    need. Task ``2 * total + n`` is its saved run.
    """

    parcel: Parcel
    grid: Grid
    schedule: Schedule | None
    report: bool

    @property
    def total(self) -> int:
        return self.grid.size * (1 + 2 * len(self.schedule.periods if self.schedule else ()))

    @property
    def whole(self) -> range:
        return range(self.grid.size)

    def choosing(self, period: int) -> range:
        return range((2 * period + 1) * self.grid.size, (2 * period + 2) * self.grid.size)

    def scoring(self, period: int) -> range:
        return range((2 * period + 2) * self.grid.size, (2 * period + 3) * self.grid.size)

    def drawn(self, task: int) -> int:
        return self.total + task

    def saved(self, task: int) -> int:
        return 2 * self.total + task

    def __call__(self, task: int) -> Answer:
        depth, task = divmod(task, self.total)
        stage, run = divmod(task, self.grid.size)
        backtest, span = (
            self.parcel.backtest(self.grid.tables(self.grid.point(run))),
            self._span(stage),
        )
        with self.parcel.naming_faults():
            result = (span.cut(backtest) if span else backtest).run()
            since = span.counts_from if span else None
            if depth == 0:
                return Answer(figures_of(result, since))
            if depth == 1:
                return Answer({**growth_of(result, since), "notices": notices(result)})
            return Answer(files=self._files(result))

    def _span(self, stage: int) -> Span | None:
        if not (stage and self.schedule):
            return None
        period, scoring = divmod(stage - 1, 2)
        return self.schedule.span(period, bool(scoring))

    def _files(self, result: Result) -> dict[str, bytes]:
        with TemporaryDirectory(prefix="zarsim-") as folder:
            save(result, run := Path(folder, "run"), self.report)
            return {file.name: file.read_bytes() for file in run.iterdir()}

"""The periods of a walk-forward test, and the backtest of each."""

from dataclasses import dataclass, replace
from datetime import date

from instruments.errors import InputError
from simulator import Backtest, Transfer
from strategies import Blotter
from zarsim.sweep.grid import Grid, Where
from zarsim.sweep.settings import WalkForward


@dataclass(frozen=True)
class Span:
    opens: date
    """The run's first day."""
    counts_from: date | None
    """The first day that is measured, if the run's opening is not."""
    end: date

    def cut(self, backtest: Backtest) -> Backtest:
        """Later data is taken away, so that nothing in the run can have seen it."""
        settings = [
            one
            for one in backtest.settings
            if not isinstance(one, Transfer) or one.date <= self.end
        ]
        history = backtest.history.until(self.end)
        return replace(backtest, history=history, start=self.opens, end=self.end, settings=settings)


@dataclass(frozen=True)
class Period:
    choose_start: date
    choose_end: date
    score_start: date
    score_end: date


@dataclass(frozen=True)
class Schedule:
    periods: list[Period]
    start: date
    restart: bool

    def span(self, period: int, scoring: bool) -> Span:
        """A new account opens at the close of the choice, so that no day's return is lost."""
        one = self.periods[period]
        first, end = (
            (one.score_start, one.score_end) if scoring else (one.choose_start, one.choose_end)
        )
        if self.restart:
            return Span(one.choose_end if scoring else first, None, end)
        return Span(self.start, first, end)


def schedule(walk: WalkForward, grid: Grid, backtests: list[Backtest], where: Where) -> Schedule:
    """The days are those of the first backtest. A short last period stands if it has three."""
    for axis in grid.axes:
        if axis.place in (("start",), ("end",)):
            raise InputError(
                f"{where(*axis.written)}: {axis.key} cannot be swept in a walk-forward test, which "
                "sets the dates itself"
            )
    dated = any(
        isinstance(one, Blotter | Transfer)
        for backtest in backtests
        for one in (*backtest.strategies, *backtest.settings)
    )
    if dated and walk.restart:
        raise InputError(
            f"{where('walk_forward', 'restart')}: restart is true, but a blotter or a transfer "
            "ties this book to its dates; leave restart out"
        )
    days = backtests[0].market().dates
    periods = [
        Period(
            days[0 if walk.anchored else row - walk.choose_days],
            days[row - 1],
            days[row],
            days[min(row + walk.score_days, len(days)) - 1],
        )
        for row in range(walk.choose_days, len(days) - 2, walk.score_days)
    ]
    if not periods:
        raise InputError(
            f"{where('walk_forward', 'choose_days')}: choose_days is {walk.choose_days:,}, which "
            f"leaves nothing to score in the {len(days):,} business days from {days[0]} to "
            f"{days[-1]}; shorten it, or lengthen the run"
        )
    return Schedule(periods, days[0], not dated if walk.restart is None else walk.restart)

"""Puts the book of one day through any market, on the full simulator."""

import copy
from dataclasses import replace
from datetime import date

from instruments.errors import InputError
from instruments.funding import Funding
from market_replay import History
from market_replay.replay import Replay
from market_replay.shocks.overlays import funding_under
from market_replay.shocks.stage import Stage
from simulator import Backtest, Desk, Strategy, Transfer
from strategies import Blotter
from zarsim.stress.outcome import Outcome
from zarsim.stress.settings import Case

SETTLING_DAYS = 2
"""After a case's last move: a day for its margin to fall due, and a day for a close-out."""
_AMPLE = 10
_ATTEMPTS = 4


class Rig:
    """Every run begins at the scenario's start, so the day finds the book, its unsettled deals and
    its strategies just as they were."""

    def __init__(self, backtest: Backtest, day: date | None, frozen: bool) -> None:
        market = backtest.market()
        first, last = market.dates[0], market.dates[-1]
        self.day = day = day or last
        if not first <= day <= last:
            raise InputError(f"day is {day}, which is outside the run ({first} to {last})")
        if not market.calendar.is_business_day(day):
            raise InputError(
                f"day is {day}, which is {market.calendar.why_shut(day)}; the business day before "
                f"is {market.calendar.preceding(day)}"
            )
        self._backtest, self._frozen = replace(backtest, start=first), frozen
        self._row = market.row(day)
        self._stage = Stage(self._market(backtest.history, day, day), 0)

    def survey(self, length: int) -> Outcome:
        """Run a still market, to learn what the book holds and which series it depends on."""
        stage = replace(self._stage, length=length + SETTLING_DAYS)
        still = self.run(stage.still(), stage)
        book = tuple(
            line.instrument for line in still.record.account.lines.values() if line.holdings
        )
        if not book:
            raise InputError(
                f"day is {self.day}, but the book has held nothing by then, so there is nothing to "
                "stress; choose a later day"
            )
        self._stage = replace(self._stage, needed=still.series_used, book=book)
        return still

    def length(self, case: Case) -> int:
        """The case's business days, without those of settling."""
        longest = max(shock.duration(self._stage) for shock in case.shocks)
        if case.days is not None and case.days < longest:
            raise InputError(f"days is {case.days}, but its shocks take {longest}")
        return case.days or longest

    def stage(self, length: int, multiple: float = 1.0) -> Stage:
        return replace(self._stage, length=length + SETTLING_DAYS, multiple=multiple, notes={})

    def shocked(self, case: Case, multiple: float = 1.0) -> tuple[History, Stage]:
        stage = self.stage(self.length(case), multiple)
        history = stage.still()
        for shock in case.shocks:
            history = shock.apply(history, stage)
        return history, stage

    def run(self, history: History, stage: Stage, credit: int = 0, top_up: int = 0) -> Outcome:
        """From the next morning the account has `credit` more line and `top_up` more cash: rand."""
        backtest, end = self._backtest, stage.days[-1].item()
        assert backtest.start is not None
        history, funding = funding_under(
            self._market(history, backtest.start, end), self._row, credit
        )
        settings = [funding, *(one for one in backtest.settings if not isinstance(one, Funding))]
        if top_up:
            settings.append(Transfer(stage.days[0].item(), top_up))
        strategies = [self._seated(strategy) for strategy in backtest.strategies]
        case = replace(backtest, history=history, end=end, settings=settings, strategies=strategies)
        return Outcome(case.run(), self._row, credit * 100)

    def unhampered(self, history: History, stage: Stage, funded: Outcome) -> Outcome:
        """The run with all the credit that it needs, since a close-out cuts the need short."""
        outcome = funded
        credit = int(max(abs(funded.nav).max(), funded.margin.max(), funded.need.max())) // 100 + 1
        for _ in range(_ATTEMPTS):
            if outcome.hampered:
                credit *= _AMPLE
                outcome = self.run(history, stage, credit)
        if outcome.hampered:
            stage.note(
                "The book spent all that it was lent, so its need is only a floor.", warn=True
            )
        return outcome

    def _market(self, history: History, start: date, end: date) -> Replay:
        run = self._backtest
        return Replay(history, start, end, run.settings, run.instruments, run.stale_days)

    def _seated(self, strategy: Strategy) -> Strategy:
        """A fresh copy. A blotter stops at the day: its later deals were done in another market."""
        strategy = copy.deepcopy(strategy)
        if self._frozen or isinstance(strategy, Blotter):
            decide, day = strategy.on_close, self.day

            def on_close(desk: Desk) -> None:
                if desk.today <= day:
                    decide(desk)

            strategy.on_close = on_close  # type: ignore[method-assign]
        return strategy

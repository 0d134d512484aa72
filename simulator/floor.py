"""The trading floor: gives each strategy its turn, and says where one went wrong."""

import traceback
from collections.abc import Callable, Sequence

from instruments.errors import InputError
from simulator import clock
from simulator.desk import Desk
from simulator.execution import Execution
from simulator.journal import SHARED_BOOK
from simulator.screen import Now
from simulator.strategy import Strategy
from simulator.venues import Venues

Progress = Callable[[int, int], None]
_OURS = ("simulator.", "strategies.")


class Floor:
    def __init__(
        self, venues: Venues, strategies: Sequence[Strategy], progress: Progress | None
    ) -> None:
        self._venues, self._now, self._progress = venues, Now(), progress
        execution = venues.account.market.setting(Execution)
        execution.check_names(venues.account.market)
        self._same_close = execution.fill == "same_close"
        names = book_names(strategies)
        self.seats = [
            (strategy, Desk(venues, self._now, name, names))
            for strategy, name in zip(strategies, names, strict=True)
        ]
        venues.calls.on_call = self._margin_call

    def open(self) -> None:
        for strategy, desk in self.seats:
            try:
                strategy.on_start(desk)
            except Exception as error:
                raise _explained(error, strategy, desk, "") from error
        self._now.starting = False
        self._venues.account.clock.daily({clock.DECIDE: self._decide})

    def _decide(self, row: int) -> None:
        self._now.row = self._now.marked = row
        orders = self._venues.orders
        for strategy, desk in self.seats:
            try:
                strategy.on_close(desk)
            except Exception as error:
                raise _explained(error, strategy, desk, f" on {desk.today}") from error
            if orders.working and self._same_close:
                orders.fill(row)
        if orders.working:
            orders.queue(row + 1)
        if self._progress and row % 64 == 0:
            self._progress(row, self._venues.account.clock.days)

    def _margin_call(self, row: int, shortfall: int) -> None:
        self._now.row = row
        for strategy, desk in self.seats:
            try:
                strategy.on_margin_call(desk, shortfall / 100)
            except Exception as error:
                raise _explained(error, strategy, desk, f" on {desk.today}") from error
        self._venues.orders.queue(row)


def book_names(strategies: Sequence[Strategy]) -> list[str]:
    """Each strategy's own name, or its class's with a number if that is taken."""
    given = [strategy.name for strategy in strategies if strategy.name]
    for name in given:
        if given.count(name) > 1 or name == SHARED_BOOK:
            raise InputError(f"the name {name} is taken; give each strategy its own")
    names: list[str] = []
    for strategy in strategies:
        name, count = strategy.name or strategy.default_name(), 1
        while not strategy.name and name in (*given, *names, SHARED_BOOK):
            count += 1
            name = f"{strategy.default_name()}_{count}"
        names.append(name)
    return names


def _explained(error: Exception, strategy: Strategy, desk: Desk, when: str) -> Exception:
    """The error with the simulated day, and with the line of the user's own code."""
    theirs = {kind.__module__ for kind in type(strategy).__mro__}
    frames = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if (module := frame.f_globals.get("__name__", "")) in theirs
        and not module.startswith(_OURS)
    ]
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    if frames:
        file, line = frames[-1]
        source = traceback.FrameSummary(file, line, "").line
        shown = f"\n    {source}" if source else ""
        return InputError(
            f"{file}, line {line}: {desk.book} failed on {desk.today}: {cause}{shown}"
        )
    if isinstance(error, InputError):
        return InputError(*(f"{fault} (in {desk.book}{when})" for fault in error.faults))
    return RuntimeError(f"{desk.book} failed on {desk.today}: {cause}")

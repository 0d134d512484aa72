"""The simulated day, on SimPy's clock."""

import gc
from collections.abc import Callable, Generator, Mapping

import simpy

_DAY = 17
# SimPy fires the events of one instant in the order that they were scheduled, so each step of
# the day has an instant of its own.
(
    # Morning
    BANKING,
    GO_EX,
    CONVERT,
    SETTLE,
    PAY,
    COVER,
    # Noon
    MARGIN,
    # Releases and the close
    CLOSE,
    EXERCISE,
    EXPIRE,
    CLOSE_OUT,
    # Decide
    DECIDE,
    LATE_EXERCISE,
    LATE_EXPIRE,
    LATE_COVER,
    # Books
    CLEAR,
    BOOKS,
) = range(_DAY)


class Clock:
    """Time is a row of the market's days and a step of that day."""

    def __init__(self, days: int) -> None:
        self.days = days
        self._env = simpy.Environment(initial_time=-1)

    def at(self, row: int, step: int, action: Callable[[int], None]) -> None:
        """Call ``action(row)`` at that moment, unless it has passed or is after the run."""
        wait = row * _DAY + step - self._env.now
        if wait >= 0 and row < self.days:
            self._env.timeout(wait).callbacks.append(lambda _: action(row))

    def daily(self, steps: Mapping[int, Callable[[int], None]], first: int = 0) -> None:
        """Start a process that takes these steps on every day from the row `first`."""
        self._env.process(self._routine(sorted(steps.items()), first))

    def run(self) -> None:
        """Run until no event is left, so that the last day is whole."""
        # The journal only grows, so collecting garbage at Python's usual pace frees nothing and
        # takes a fifth of the time.
        pace = gc.get_threshold()
        gc.set_threshold(pace[0] and max(pace[0], 200_000))
        try:
            self._env.run()
        finally:
            gc.set_threshold(*pace)

    def _routine(
        self, steps: list[tuple[int, Callable[[int], None]]], first: int
    ) -> Generator[simpy.Event, None, None]:
        now, timeout = self._env.now, self._env.timeout
        for row in range(first, self.days):
            for step, action in steps:
                moment = row * _DAY + step
                if moment >= now:
                    yield timeout(moment - now)
                    now = moment
                    action(row)

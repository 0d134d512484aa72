"""One backtest: all that it needs, and the run itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from instruments.conventions import Calendar
from instruments.conventions.calendar import YEARS
from instruments.discovery import subclasses
from instruments.errors import InputError
from instruments.instrument import Instrument
from instruments.market import Release
from instruments.settings import Settings
from market_replay.history import History
from market_replay.replay import STALE_DAYS, Replay
from simulator.floor import Floor, Progress
from simulator.money import MOST_CENTS, rand_text
from simulator.results.record import Record
from simulator.results.result import Result
from simulator.strategy import Strategy
from simulator.venues import Venues


@dataclass(frozen=True, kw_only=True)
class Backtest:
    """Use `dataclasses.replace` for a variant: other data, more capital, another strategy."""

    history: History
    strategies: Sequence[Strategy]
    capital: float
    """The opening cash, in rand. Positions held from the start come on top of it."""
    start: date | None = None
    """The data's first day by default."""
    end: date | None = None
    """The data's last day by default."""
    settings: Sequence[Settings] = ()
    instruments: Sequence[Instrument] = ()
    """The user's own, such as a bond that is not built in."""
    stale_days: int | Mapping[str, int] = STALE_DAYS
    """How many business days a quote lasts: one figure, or by series with a ``default``."""
    scenario: Mapping[str, Any] = field(default_factory=dict)
    """The scenario file's contents, to be saved with the result."""

    def market(self) -> Replay:
        """The market of this run. A fault's message begins with the name of the field at fault."""
        history = self.history
        if not history:
            raise InputError("data holds no observations")
        start, end = self.start, self.end
        if start is None or end is None:
            daily = _daily_series(history)
            start, end = start or daily.first_day, end or daily.last_day
        limits = self.stale_days
        if any(
            limit < 0 for limit in (limits.values() if isinstance(limits, Mapping) else [limits])
        ):
            raise InputError("stale_days cannot be negative")
        if not 0 <= self.capital <= MOST_CENTS / 100:
            most = rand_text(MOST_CENTS)
            raise InputError(f"capital is {self.capital:g}; it must be from zero to {most}")
        for name, day in (("start", start), ("end", end)):
            if day.year not in YEARS:
                raise InputError(f"{name} is {day}; the calendar covers {YEARS[0]} to {YEARS[-1]}")
        if end < start:
            raise InputError(f"start is {start}, which is after the end, {end}")
        market = Replay(history, start, end, self.settings, self.instruments, limits)
        if not market.dates:
            raise InputError(f"start to end, {start} to {end}, holds no business day")
        self._check_cover(market, market.calendar)
        for table in self.settings:
            table.check(market)
        return market

    def run(self, progress: Progress | None = None) -> Result:
        """Simulate. `progress` is called now and then with the days done and the days in all."""
        venues = Venues(self.market(), self.capital)
        floor = Floor(venues, self.strategies, progress)
        floor.open()
        opening = venues.books.nav(0)
        venues.account.clock.run()
        return Result(Record(self, venues, floor, opening))

    def _check_cover(self, market: Replay, calendar: Calendar) -> None:
        name, latest = max(self.history.items(), key=lambda item: item[1].days[-1])
        last, limit = self.history.last_day, max(market.stale_days.values())
        if len(calendar.business_days(last, market.dates[-1])) > limit + 1:
            raise InputError(
                f"end is {self.end}, but the data ends early: its last quote is {name} on {last} "
                f"({latest.where(-1)})"
            )


def _daily_series(history: History) -> History:
    """The series that set a run's default span. CPI does not, since its file goes back decades."""
    releases = subclasses(Release, "instruments")
    daily = {
        name: series
        for name, series in history.items()
        if not any(kind.covers(name.partition(":")[0]) for kind in releases)
    }
    return History(daily) or history

"""A backtest in a few lines of Python."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any

from instruments.errors import InputError
from instruments.instrument import Instrument
from instruments.settings import Settings
from market_replay import History
from market_replay.readers import read_history
from market_replay.replay import STALE_DAYS
from simulator import Backtest, Result, Strategy


def backtest(
    data: Any,
    *strategies: Strategy,
    capital: float,
    start: date | str | None = None,
    end: date | str | None = None,
    settings: Sequence[Settings] = (),
    instruments: Sequence[Instrument] = (),
    stale_days: int | Mapping[str, int] = STALE_DAYS,
) -> Result:
    """Run strategies on `data`: a file, a DataFrame, a list of those, or a `History`.

    `settings` are the tables of a scenario as objects, such as ``Funding(cash_rate="REPO")``.
    """
    for given, kind in ((strategies, Strategy), (settings, Settings), (instruments, Instrument)):
        for one in given:
            if not isinstance(one, kind):
                raise InputError(f"{one!r} is not an instance of {kind.__name__}")
    if not isinstance(data, History):
        data = read_history(*data) if isinstance(data, list | tuple) else read_history(data)
    return Backtest(
        history=data,
        strategies=strategies,
        capital=capital,
        start=_day(start),
        end=_day(end),
        settings=settings,
        instruments=instruments,
        stale_days=stale_days,
    ).run()


def run(scenario: str | Path) -> Result:
    """Run a scenario file."""
    from zarsim.scenario import Scenario

    return Scenario(scenario).run()


def _day(day: date | str | None) -> date | None:
    if isinstance(day, str):
        try:
            return date.fromisoformat(day)
        except ValueError:
            raise InputError(f"{day} is not a date; write it like 2024-06-21") from None
    return day.date() if isinstance(day, datetime) else day

"""The market that a command works on, from files of quotes or from a scenario."""

from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from instruments.conventions import Calendar
from instruments.discovery import subclasses
from instruments.errors import InputError
from instruments.future import Future
from instruments.instrument import Instrument
from instruments.settings import Settings
from market_replay import History
from market_replay.replay import Replay
from zarsim.terminal.arguments import date_option

Files = Annotated[list[Path], typer.Argument(help="Files of quotes, or one scenario.")]
Data = Annotated[
    list[Path] | None,
    typer.Option("--data", help="A file of quotes and fixings (repeatable), or one scenario."),
]
Day = Annotated[date, date_option("--date", "The day whose quotes are used.")]
Start = Annotated[date | None, date_option("--start", "The first day to use.")]
End = Annotated[date | None, date_option("--end", "The last day to use.")]
OnShare = Annotated[bool, typer.Option("--share", help="It is a single-stock contract, in rand.")]


def safex_contract(code: str, day: date, on_share: bool) -> tuple[Replay, Instrument]:
    """A SAFEX contract, in a market with no data. Only the user can say that a code is a share."""
    family, days = code.partition("-")[0], (day, Calendar().following(day))
    market = Replay(History({}), *days)
    kinds = subclasses(Future, "instruments")  # type: ignore[type-abstract]
    known = market.find(family) or any(kind.lists(family, market) for kind in kinds)
    if on_share and known:
        raise InputError(f"{family} is not a share, so leave out --share")
    if on_share:
        from instruments.equity import Share

        market = Replay(History({}), *days, (), [Share(family)])
    try:
        return market, market.instrument(code)
    except InputError as error:
        if known or on_share:
            raise
        raise InputError(*error.faults, f"if {family} is a share, add --share") from None


def market_on(day: date, files: Sequence[Path] | None, *settings: Settings) -> Replay:
    market = _market(files or (), day, day, settings)
    if not market.dates:
        raise InputError(
            f"--date {day} is {market.calendar.why_shut(day)}; "
            f"the next business day is {market.calendar.following(day)}"
        )
    return market


def market_between(files: Sequence[Path], start: date | None, end: date | None) -> Replay:
    """By default, over all the days of the scenario or of the data."""
    market = _market(files, start, end, ())
    if not market.dates:
        raise InputError("there are no business days from --start to --end")
    return market


def with_settings(market: Replay, settings: Iterable[Settings], start: date, end: date) -> Replay:
    """The same data and contracts, under other settings or over other days."""
    return Replay(market.history, start, end, settings, market.defined.values(), market.stale_days)


def labels(market: Replay, names: Iterable[str] | None = None) -> dict[str, str]:
    """Under the key ``data``, ``synthetic`` or the like if the series are not real."""
    series = map(market.history.get, market.history if names is None else names)
    found = sorted({one.label for one in series if one and one.label})
    return {"data": ", ".join(found)} if found else {}


def caveats(market: Replay) -> dict[str, str]:
    """The data's labels, and what was assumed."""
    return labels(market) | ({"notes": " ".join(market.notes)} if market.notes else {})


def _market(
    files: Sequence[Path], start: date | None, end: date | None, settings: Sequence[Settings]
) -> Replay:
    if any(file.suffix.lower() == ".toml" for file in files):
        from zarsim.scenario import Scenario

        if len(files) > 1 or settings:
            raise InputError("a scenario brings its own data and curves, so give it alone")
        run = Scenario(files[0], runs=False).backtest()
        first = start or run.start or run.history.first_day
        last = end or run.end or run.history.last_day
        return Replay(run.history, first, last, run.settings, run.instruments, run.stale_days)
    history = History({})
    if files:
        from market_replay.readers import read_history

        history = read_history(*files)
    return Replay(history, start or history.first_day, end or history.last_day, settings)

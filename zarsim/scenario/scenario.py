"""A scenario file, checked and turned into a backtest."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from instruments.discovery import subclasses
from instruments.errors import InputError, suggestion
from instruments.instrument import Instrument
from instruments.settings import Settings
from market_replay import History
from market_replay.readers import DataFile, read_history
from market_replay.readers.datafile import paths_from
from market_replay.replay import STALE_DAYS
from simulator import Backtest, Result, Strategy
from simulator.floor import Progress
from zarsim.scenario.binding import Binder
from zarsim.scenario.source import Place, Source
from zarsim.scenario.strategy_files import ready_strategy, users_strategy

S = TypeVar("S", bound=Settings)


@dataclass(frozen=True, kw_only=True)
class _Run:
    """The keys that stand above any table."""

    capital: float
    data: tuple[Path | DataFile, ...]
    start: date | None = None
    end: date | None = None
    stale_days: int | Mapping[str, int] = STALE_DAYS
    title: str = ""
    """The heading of the report."""


class Scenario:
    """All of a file's faults are raised together. `tables` stands in for the file's own.

    Unless it `runs`, it only supplies a market, so it needs no capital or strategy.
    """

    def __init__(
        self, path: str | Path, tables: Mapping[str, Any] | None = None, *, runs: bool = True
    ) -> None:
        self.path, self._runs = Path(path), runs
        self.source = Source(self.path)
        self.tables = dict(self.source.tables() if tables is None else tables)
        self.settings: list[Settings] = []
        self.instruments: list[Instrument] = []
        binder = Binder(self.source)
        own = [field.name for field in fields(_Run)]
        for key in [key for key in self.tables if key not in (*own, "strategy")]:
            self._bind_table(binder, key, own)
        top = {key: value for key, value in self.tables.items() if key in own}
        top = top if runs else {"capital": 0} | top
        mistyped = bool(binder.faults) and not {"capital", "data"} <= top.keys()
        self._run: _Run = binder.build(_Run, top, ()) if not mistyped else None  # type: ignore[assignment]
        self._strategies(binder)
        if binder.faults:
            raise InputError(*sorted(binder.faults, key=_line_order))
        self.files = {place: path for place, path in binder.paths.items() if place[0] != "data"}
        """The files that it names, other than market data."""

    @property
    def data(self) -> tuple[Path | DataFile, ...]:
        return self._run.data

    def setting(self, kind: type[S]) -> S | None:
        return next((one for one in self.settings if isinstance(one, kind)), None)

    def history(self) -> History:
        """Read the market data, and note the hash of every file that the run depends on."""
        for index, one in enumerate(self._run.data):
            try:
                (one if isinstance(one, DataFile) else DataFile(one)).files()
            except InputError as error:
                raise InputError(f"{self.source.where(('data', index))}: {error}") from None
        with paths_from(self.path.parent):
            history = read_history(*self._run.data)
        inputs = {self.path.name: hashlib.sha256(self.source.data).hexdigest()}
        inputs |= {self._name(Path(name)): digest for name, digest in history.inputs.items()}
        for path in self.files.values():
            for file in [path] if path.is_file() else DataFile(path).files():
                inputs[self._name(file)] = hashlib.sha256(file.read_bytes()).hexdigest()
        return History(history, inputs)

    def backtest(self, history: History | None = None) -> Backtest:
        """A backtest with fresh strategies, on the scenario's data or on `history`."""
        return Backtest(
            history=self.history() if history is None else history,
            strategies=self._strategies(Binder(self.source)),
            capital=self._run.capital,
            start=self._run.start,
            end=self._run.end,
            settings=tuple(self.settings),
            instruments=tuple(self.instruments),
            stale_days=self._run.stale_days,
            scenario=self.tables,
        )

    def run(self, progress: Progress | None = None) -> Result:
        backtest = self.backtest()
        with self.locating_faults():
            return backtest.run(progress)

    @contextmanager
    def locating_faults(self) -> Iterator[None]:
        """Add this file's line to a fault that turns up only once the run has begun."""
        try:
            with paths_from(self.path.parent):
                yield
        except InputError as error:
            raise InputError(*map(self.source.locate, error.faults)) from error.__cause__

    def _bind_table(self, binder: Binder, key: str, own: list[str]) -> None:
        kinds = _tables("instruments", "market_replay", "simulator")
        if key not in kinds:  # the batches' and reports' tables are slower to import
            kinds = _tables("strategies", "reports", "zarsim")
        kind, given = kinds.get(key), self.tables[key]
        if kind is None:
            hint = suggestion(key, [*own, "strategy", *kinds])
            binder.fault((key,), f"{key} is not a key or table of a scenario{hint}")
        elif issubclass(kind, Instrument):
            for place, table in _entries(key, given):
                instrument = binder.build(kind, table, place)
                if instrument and any(one.code == instrument.code for one in self.instruments):
                    binder.fault(place, f"{instrument.code} is defined twice")
                self.instruments += [instrument] if instrument else []
        else:
            entries = _entries(key, given) if kind.repeats else [((key,), given)]
            self.settings += [binder.build(kind, table, place) for place, table in entries]

    def _strategies(self, binder: Binder) -> list[Strategy]:
        strategies = []
        if self._runs and not self.tables.get("strategy") and not binder.faults:
            binder.fault((), 'there is nothing to run; add a [[strategy]] table, with use = "..."')
        for place, table in _entries("strategy", self.tables.get("strategy", [])):
            use = table.get("use") if isinstance(table, dict) else None
            if not isinstance(use, str):
                binder.fault(place, 'strategy needs use, such as use = "blotter"')
                continue
            file, _, name = use.rpartition(":")
            try:
                if file:
                    kind = users_strategy(binder.value(Path, file, (*place, "use")), name)
                else:
                    kind = ready_strategy(name)
            except InputError as error:
                binder.faults += [self.source.locate(f, (*place, "use")) for f in error.faults]
                continue
            parameters = {key: value for key, value in table.items() if key != "use"}
            strategies.append(binder.build(kind, parameters, place))
        return strategies

    def _name(self, path: Path) -> str:
        """A file's name from the scenario's folder, so that it is the same on any machine."""
        try:
            return Path(os.path.relpath(path, self.path.parent)).as_posix()
        except ValueError:  # on another drive
            return path.as_posix()


def _tables(*packages: str) -> dict[str, Any]:
    kinds: list[Any] = [*subclasses(Settings, *packages), *subclasses(Instrument)]  # type: ignore[type-abstract]
    return {kind.table: kind for kind in kinds if vars(kind).get("table")}


def _entries(key: str, given: Any) -> list[tuple[Place, Any]]:
    if isinstance(given, list):
        return [((key, index), table) for index, table in enumerate(given)]
    return [((key,), given)]


def _line_order(fault: str) -> tuple[int, str]:
    number = fault.partition(", line ")[2].partition(":")[0]
    return int(number) if number.isdigit() else 0, fault

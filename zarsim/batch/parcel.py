"""A scenario with its market data and the user's files, packed for a worker on any machine."""

import ast
import hashlib
import os
import posixpath
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, reduce
from operator import getitem
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from instruments.errors import InputError
from market_replay import History
from market_replay.readers import DataFile
from simulator import Backtest
from zarsim.scenario import Scenario

_IMPORTING = threading.RLock()
"""A worker's threads share their modules, so one at a time may load a user's."""


class Parcel:
    """The data is read once, here. `variants` are the same file with other tables, as in a sweep:
    the files and the data that they name are packed too."""

    def __init__(self, scenario: Scenario, *variants: Scenario) -> None:
        self.history = scenario.history()
        self.tables = scenario.tables
        self._histories = {_data(scenario.tables): self.history}
        self._shown, self._path = str(scenario.path), _absolute(scenario.path)
        self._files = {self._path: scenario.source.data}
        self._named: dict[str, str] = {}
        """From a file's name as the scenario writes it to its whole path."""
        for one in (scenario, *variants):
            if _data(one.tables) not in self._histories:
                self._histories[_data(one.tables)] = one.history()
            for place, path in one.files.items():
                written: Any = reduce(getitem, place, one.tables)  # type: ignore[arg-type]
                written = written.rpartition(":")[0] if place[-1] == "use" else written
                self._named[written] = _absolute(path)
                for file in [path] if path.is_file() else DataFile(path).files():
                    self._pack(file, file.parent)
        self._copy: TemporaryDirectory[str] | None = None
        self._own: Scenario | None = scenario

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_copy": None, "_own": None}

    @cached_property
    def inputs(self) -> dict[str, str]:
        """The SHA-256 of every file, by its name from the scenario's folder."""
        inputs = {
            name: one for each in self._histories.values() for name, one in each.inputs.items()
        }
        for name, data in self._files.items():
            relative = posixpath.relpath(name, posixpath.dirname(self._path))
            inputs[relative] = hashlib.sha256(data).hexdigest()
        return inputs

    @property
    def digest(self) -> str:
        """Changes with the scenario, the data or any of the user's files."""
        return hashlib.sha256(repr((sorted(self.inputs.items()), self.tables)).encode()).hexdigest()

    def backtest(
        self, tables: Mapping[str, Any] | None = None, history: History | None = None
    ) -> Backtest:
        """With fresh strategies: the scenario's own, or that of other `tables`."""
        if history is None:
            history = self.history if tables is None else self._history(tables)
        with _IMPORTING, self.naming_faults():
            if self._copy is None and not self._in_place():
                self._unpack()
            if tables is None:
                scenario = self._own = self._own or self._scenario(self.tables)
            else:
                scenario = self._scenario(tables)
            backtest = scenario.backtest(history)
        return replace(backtest, scenario=self.tables if tables is None else tables)

    @contextmanager
    def naming_faults(self) -> Iterator[None]:
        """Let a fault name the user's own file, and not a worker's copy of it."""
        try:
            yield
        except InputError as error:
            if self._copy is None:
                raise
            faults = list(error.faults)
            for drive in {name.partition("/")[0] for name in self._files}:  # C:, or nothing
                for copy in (str(self._copied(drive)), self._copied(drive).as_posix()):
                    faults = [fault.replace(copy, drive) for fault in faults]
            raise InputError(*faults) from None

    def _pack(self, file: Path, home: Path) -> None:
        """A Python file brings the modules that it imports from beside it."""
        if _absolute(file) in self._files:
            return
        data = self._files[_absolute(file)] = file.read_bytes()
        for name in _imports(data) if file.suffix == ".py" else ():
            for module in (home / f"{name}.py", *sorted((home / name).rglob("*.py"))):
                if module.is_file():
                    self._pack(module, home)

    def _history(self, tables: Mapping[str, Any]) -> History:
        return History(self._histories[_data(tables)], self.inputs)

    def _in_place(self) -> bool:
        """The files are used where they stand while this machine has the very same ones.

        The scenario's own text only gives faults their lines, so it may differ.
        """
        return all(
            Path(name).is_file() and (name == self._path or Path(name).read_bytes() == data)
            for name, data in self._files.items()
        )

    def _scenario(self, tables: Mapping[str, Any]) -> Scenario:
        if self._copy is None:
            here = _absolute(Path(self._shown)) == self._path
            return Scenario(self._shown if here else self._path, tables)
        return Scenario(self._copied(self._path), self._redirected(tables))

    def _unpack(self) -> None:
        self._copy, self._own = TemporaryDirectory(prefix="zarsim-"), None
        for name, data in self._files.items():
            self._copied(name).parent.mkdir(parents=True, exist_ok=True)
            self._copied(name).write_bytes(data)

    def _copied(self, name: str) -> Path:
        assert self._copy is not None
        return Path(self._copy.name, name.replace(":", "").lstrip("/"))

    def _redirected(self, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: self._redirected(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self._redirected(item) for item in value]
        if isinstance(value, str):
            for written in (value, value.rpartition(":")[0]):
                if written in self._named:
                    return self._copied(self._named[written]).as_posix() + value[len(written) :]
        return value


def _data(tables: Mapping[str, Any]) -> str:
    return repr(tables.get("data"))


def _absolute(path: Path) -> str:
    return Path(os.path.normpath(path.absolute())).as_posix()


def _imports(source: bytes) -> list[str]:
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except SyntaxError:  # the run that imports it will say where
        return []
    names = [one.name for node in nodes if isinstance(node, ast.Import) for one in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module]
    return sorted({name.partition(".")[0] for name in names})

"""Tries a grid's values on the scenario before any run, to refuse bad ones with their line."""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from instruments.errors import InputError
from market_replay.readers import DataFile
from zarsim.scenario import Scenario
from zarsim.sweep.axis import Axis, Steps
from zarsim.sweep.grid import Grid, Where

_NUMBERS_TRIED = 50
"""Of a long row of numbers, so that a large grid starts at once. A bad one fails its own runs."""


def vet(path: Path, grid: Grid, where: Where) -> list[Scenario]:
    """Sound variants that between them name every file that the sweep needs.

    A value is bad only if it fails in any company: 20 may suit `fast` only beside a larger `slow`.
    """
    trial, companies = _Trial(path), grid.companies()
    faults, unexplained = [], False
    for axis in grid.axes:
        for index in _tried(axis):
            reads = axis.place[0] == "data"
            if any(not trial.faults(axis.set(one, index), reads) for one in companies):
                continue
            known = trial.faults(grid.base, reads, keep=False)
            alone = trial.faults(axis.set(grid.base, index), reads, keep=not known)
            own = [_cause(fault, path) for fault in alone if fault not in known]
            faults += [f"{where(*axis.written)}: {axis.key}: {cause}" for cause in own]
            unexplained |= bool(alone) and not own
    if faults or unexplained:
        first = trial.faults(companies[0])
        old = [fault for fault in trial.faults(grid.base, keep=False) if fault in first]
        raise InputError(*(dict.fromkeys([*old, *faults]) or first or known))
    sound = trial.sound[0].tables
    for tables in _other_data(sound, [axis for axis in grid.axes if axis.place[0] == "data"]):
        trial.faults(tables)
    return trial.sound


class _Trial:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.sound: list[Scenario] = []

    def faults(
        self, tables: Mapping[str, Any], reads: bool = False, keep: bool = True
    ) -> Sequence[str]:
        try:
            scenario = Scenario(self._path, tables)
            for place, file in scenario.files.items():
                try:
                    file.is_file() or DataFile(file).files()
                except InputError as error:
                    raise InputError(f"{scenario.source.where(place)}: {error}") from None
            if reads:
                scenario.history()
        except InputError as error:
            return error.faults
        self.sound += [scenario] if keep else []
        return ()


def _tried(axis: Axis) -> Sequence[int]:
    values = axis.values
    if isinstance(values, Steps) or all(type(value) in (int, float) for value in values):
        spread = np.linspace(0, axis.size - 1, min(axis.size, _NUMBERS_TRIED))
        return [round(index) for index in spread.tolist()]
    return range(axis.size)


def _other_data(tables: Mapping[str, Any], axes: Sequence[Axis]) -> Iterator[Mapping[str, Any]]:
    """Files are read together, so each combination of them is a history of its own."""
    for point in itertools.product(*(range(axis.size) for axis in axes)):
        for axis, index in zip(axes, point, strict=True):
            tables = axis.set(tables, index)
        yield tables


def _cause(fault: str, path: Path) -> str:
    """Without the line of the scenario's own value, which is not the one at fault."""
    return re.sub(rf"^{re.escape(str(path))}(, line \d+)?: ", "", fault)

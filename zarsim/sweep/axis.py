"""One key of a sweep: where it stands in the scenario, and the values that it takes."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from pathlib import PurePath
from typing import Any

import numpy as np

from instruments.errors import InputError, suggestion
from zarsim.scenario.source import Place

BATCH_TABLES = ("sweep", "stress")
"""They describe many runs, and are no part of any one."""
_RANGE = ("from", "to", "step")


@dataclass(frozen=True)
class Steps:
    """Evenly spaced numbers. They are exact, so that three steps of 0.1 make 0.3."""

    first: Fraction
    step: Fraction
    count: int

    def __getitem__(self, index: int) -> int | float:
        value = self.first + index * self.step
        return int(value) if self.first.denominator == self.step.denominator == 1 else float(value)


@dataclass(frozen=True)
class Axis:
    written: tuple[str, ...]
    """The way to it within ``[sweep]``."""
    place: Place
    values: Sequence[Any] | Steps

    @property
    def key(self) -> str:
        return ".".join(self.written)

    @property
    def size(self) -> int:
        return self.values.count if isinstance(self.values, Steps) else len(self.values)

    def label(self, index: int) -> str:
        value = self.values[index]
        return value if isinstance(value, str) else _toml(value)

    def set(self, tables: Mapping[str, Any], index: int) -> dict[str, Any]:
        """A copy of the scenario's tables, with this value in its place."""
        changed: dict[str, Any] = _put(tables, self.place, self.values[index])
        return changed


def entries(grid: Mapping[str, Any]) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Each key with what it is given. TOML reads a dotted key without quotes as nested tables."""
    for key, given in grid.items():
        if isinstance(given, Mapping) and given and not given.keys() & set(_RANGE):
            yield from (((key, *inner), values) for inner, values in entries(given))
        else:
            yield (key,), given


def read_axis(written: tuple[str, ...], given: Any, tables: Mapping[str, Any]) -> Axis:
    key = ".".join(written)
    values = _steps(key, given) if isinstance(given, Mapping | range) else _listed(key, given)
    return Axis(written, _find(key, tables), values)


def _listed(key: str, given: Any) -> list[Any]:
    if isinstance(given, str | set) or not isinstance(given, Iterable):
        raise InputError(f"{key} needs a list of the values to try, such as [5, 21]")
    values = [_as_read(value) for value in given]
    if not values:
        raise InputError(f"{key} has no values; list those to try")
    seen = set()
    for text in map(_toml, values):
        if text in seen:
            raise InputError(f"{key} has {text} twice; list each value once")
        seen.add(text)
    return values


def _steps(key: str, given: Mapping[str, Any] | range) -> Steps:
    if isinstance(given, range):
        given = {"from": given.start, "to": given.stop - np.sign(given.step), "step": given.step}
    numbers = [_as_read(given.get(name)) for name in _RANGE]
    if len(given) != 3 or not all(type(n) in (int, float) and math.isfinite(n) for n in numbers):
        raise InputError(f"{key} needs a list, or three numbers: {{ from = 5, to = 60, step = 5 }}")
    first, last, step = (Fraction(str(number)) for number in numbers)
    if not step or (last - first) / step < 0:
        raise InputError(
            f"{key} never gets from {numbers[0]} to {numbers[1]} in steps of {numbers[2]}"
        )
    return Steps(first, step, (last - first) // step + 1)


def _find(key: str, tables: Mapping[str, Any]) -> Place:
    """A key's place. It may be one that the scenario leaves to its default."""
    parts = key.split(".")
    if "" in parts or "[" in key:
        raise InputError(f'{key} is not a key; write one like "strategy.0.every"')
    if parts[0] in BATCH_TABLES:
        raise InputError(f"{key} cannot be swept: [{parts[0]}] is no part of a single run")
    place: list[str | int] = []
    here: Any = tables
    while parts:
        above, step = ".".join(map(str, place)), parts[0]
        if isinstance(here, list):
            place.append(index := _entry(key, above, step, here))
            here, parts = here[index], parts[1:]
            continue
        if not isinstance(here, Mapping):
            raise InputError(f"{key} is not a key: {above} is {_toml(here)}, and not a table")
        # An option's code may hold a dot, as R186-NOV23-C9.15 does.
        length = next((n for n in range(len(parts), 1, -1) if ".".join(parts[:n]) in here), 1)
        step, parts = ".".join(parts[:length]), parts[length:]
        if step not in here and step.isdecimal():
            raise InputError(f"{key} is not a key: {above or 'the scenario'} has no entry {step}")
        place.append(step)
        here = here.get(step, {})
    return tuple(place)


def _entry(key: str, above: str, step: str, items: list[Any]) -> int:
    """An entry of an array, by its number from 0, or by its name, code or ``use``."""
    if step.isdecimal() and int(step) < len(items):
        return int(step)
    names = [
        str(item.get("name") or item.get("code") or item.get("use", ""))
        if type(item) is dict
        else ""
        for item in items
    ]
    if names.count(step) == 1:
        return names.index(step)
    known = ", ".join(
        f"{number} ({name})" if name else str(number) for number, name in enumerate(names)
    )
    state = "more than one entry" if step in names else "no entry"
    hint = "" if step in names or step.isdecimal() else suggestion(step, filter(None, names))
    raise InputError(
        f"{key} is not a key: {above} has {state} {step}{hint or f'; it has {known or None}'}"
    )


def _put(within: Any, place: Place, value: Any) -> Any:
    if not place:
        return value
    step = place[0]
    if isinstance(step, int):
        return [*within[:step], _put(within[step], place[1:], value), *within[step + 1 :]]
    return {**within, step: _put(within.get(step, {}), place[1:], value)}


def _as_read(value: Any) -> Any:
    """A value from Python, as TOML would have given it."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _as_read(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_read(item) for item in value]
    return value.as_posix() if isinstance(value, PurePath) else value


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        keys = (key if re.fullmatch(r"[\w-]+", str(key)) else _toml(key) for key in value)
        pairs = (f"{key} = {_toml(item)}" for key, item in zip(keys, value.values(), strict=True))
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, date):
        return value.isoformat()
    return json.dumps(value, ensure_ascii=False, default=repr)

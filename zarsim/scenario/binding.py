"""Fills dataclasses from a scenario's tables, by their type annotations.

pydantic checks each plain value. This walks the tables around them, so that every fault is
gathered with its line, and every path is taken from the scenario's folder.
"""

import dataclasses
import math
import re
import types
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

from pydantic import ConfigDict, TypeAdapter, ValidationError

from instruments.errors import InputError, suggestion
from zarsim.scenario.source import Place, Source


class Binder:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.faults: list[str] = []
        self.paths: dict[Place, Path] = {}

    def fault(self, place: Place, cause: str) -> None:
        self.faults.append(f"{self._source.where(place)}: {cause}")

    def build(self, kind: Any, table: Any, place: Place) -> Any:
        """An instance of the dataclass `kind`; None, with faults noted, if the table is wrong.

        A base class may pick the subclass from the table: ``variant(table)`` gives the class and
        the keys that are left for it.
        """
        if not isinstance(table, dict):
            return self.fault(place, f"{_name(place)} must be a table, such as [{_name(place)}]")
        before = len(self.faults)
        try:
            if hasattr(kind, "variant"):
                kind, table = kind.variant(table)
            fields = {field.name: field for field in dataclasses.fields(kind) if field.init}
            for key in table.keys() - fields.keys():
                hint = suggestion(key, fields) or f"; the keys are {', '.join(fields)}"
                self.fault((*place, key), f"{key} is not a key of {_name(place)}{hint}")
            if len(self.faults) == before:
                for key, field in fields.items():
                    if key not in table and field.default is field.default_factory:
                        self.fault(place, f"{_name(place)} needs {key}")
            hints = _hints(kind)
            values = {
                k: self.value(hints[k], v, (*place, k)) for k, v in table.items() if k in fields
            }
            return kind(**values) if len(self.faults) == before else None
        except InputError as error:
            self.faults += [self._source.locate(fault, place) for fault in error.faults]
            return None

    def value(self, hint: Any, value: Any, place: Place) -> Any:
        if not _is_structured(hint):
            return self._plain(hint, value, place)
        origin, parts = get_origin(hint), get_args(hint)
        if origin in (Union, types.UnionType):
            return self.value(_choose(parts, value), value, place)
        if origin is Annotated:
            return self.value(parts[0], value, place)
        if hint is Path:
            if not isinstance(value, str):
                return self.fault(place, f"{_name(place)} must be the name of a file, in quotes")
            self.paths[place] = (
                self._source.path.parent / Path(value.replace("\\", "/")).expanduser()
            )
            return self.paths[place]
        if origin is None:
            return self.build(hint, value, place)
        if issubclass(origin, Mapping):
            if not isinstance(value, dict):
                return self.fault(place, f"{_name(place)} must be a table")
            return {key: self.value(parts[1], item, (*place, key)) for key, item in value.items()}
        items = value if isinstance(value, list) else [value]
        bound = [self.value(parts[0], item, (*place, i)) for i, item in enumerate(items)]
        return bound if origin is list else tuple(bound)

    def _plain(self, hint: Any, value: Any, place: Place) -> Any:
        if get_origin(hint) in (tuple, list, Sequence) and not isinstance(value, list):
            value = [value]
        try:
            checked = _adapter(hint).validate_python(value)
        except ValidationError as error:
            first = error.errors()[0]
            cause = first["msg"].replace("Input should be", ", but it must be", 1)
            cause = cause if cause[0] == "," else f"; {cause.removeprefix('Value error, ')}"
            inner = [part for part in first["loc"] if isinstance(value, dict) and part in value]
            name = ".".join([_name(place), *map(str, inner[:1])])
            return self.fault(place, f"{name} is {first['input']!r}{cause}")
        if isinstance(value, bool) and not isinstance(checked, bool):
            return self.fault(
                place, f"{_name(place)} is {str(value).lower()}, but must be a number"
            )
        if (
            isinstance(checked, str)
            and _takes_numbers(hint)
            and re.fullmatch(r"-?[\d.,]+ ?%?", checked)
        ):
            number = checked.rstrip("% ").replace(",", ".")
            return self.fault(
                place, f'{_name(place)} is "{checked}"; write {number}, with no quotes'
            )
        numbers = checked.values() if isinstance(checked, Mapping) else [checked]
        if any(isinstance(number, float) and not math.isfinite(number) for number in numbers):
            return self.fault(place, f"{_name(place)} must be a finite number")
        return checked


def _name(place: Place) -> str:
    return next((key for key in reversed(place) if isinstance(key, str)), "the scenario")


@cache
def _hints(kind: type) -> dict[str, Any]:
    return get_type_hints(kind, include_extras=True)


@cache
def _adapter(hint: Any) -> TypeAdapter[Any]:
    return TypeAdapter(hint, config=ConfigDict(arbitrary_types_allowed=True))


def _takes_numbers(hint: Any) -> bool:
    return hint is float or any(_takes_numbers(part) for part in get_args(hint))


def _is_table(hint: Any) -> bool:
    return dataclasses.is_dataclass(hint) or (isinstance(hint, type) and hasattr(hint, "variant"))


def _is_structured(hint: Any) -> bool:
    """Whether a type holds a table or a path anywhere."""
    parts = get_args(hint)[:1] if get_origin(hint) is Annotated else get_args(hint)
    return hint is Path or _is_table(hint) or any(_is_structured(part) for part in parts)


def _choose(choices: Sequence[Any], value: Any) -> Any:
    """The member of a union that suits the shape of the value."""

    def shape(hint: Any) -> type | None:
        origin = get_origin(hint)
        if _is_table(hint) or (isinstance(origin, type) and issubclass(origin, Mapping)):
            return dict
        return list if origin in (tuple, list, Sequence) else None

    wanted = type(value) if isinstance(value, dict | list) else None
    suited = [hint for hint in choices if shape(hint) is wanted and hint is not type(None)]
    if isinstance(value, str) and Path in suited:
        return Path
    if plain := tuple(hint for hint in suited if not _is_structured(hint)):
        return Union[plain]  # noqa: UP007 (built at run time)
    return suited[0] if suited else choices[0]

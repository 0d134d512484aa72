"""Replaces the single values that a scenario overrides."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from instruments.arrays import as_days
from instruments.errors import InputError, suggestion
from market_replay.readers.datafile import DataFile, display_name
from market_replay.readers.names import SKIP, code_of
from market_replay.readers.numbers import LARGEST
from market_replay.readers.observed import Observed


class Overrides:
    """The values that the user replaces or drops in one source."""

    def __init__(self, options: DataFile) -> None:
        self._path = display_name(options.path)
        self._values: dict[str, dict[date, float | str]] = {}
        for name, values in options.overrides.items():
            for day, value in values.items():
                if value != SKIP and not (isinstance(value, int | float) and abs(value) < LARGEST):
                    raise InputError(
                        f'{self._path}: the override of {name} is {value!r}, not a number or "skip"'
                    )
                self._values.setdefault(code_of(name), {})[self._day(day)] = value
        self._seen: set[str] = set()
        self._applied: set[tuple[str, date]] = set()
        self.notes: list[tuple[str, str]] = []

    def _day(self, day: date | str) -> date:
        try:
            return date.fromisoformat(str(day)[:10])
        except ValueError:
            raise InputError(
                f"{self._path}: an override is for {day!r}; write the day as 2024-06-21"
            ) from None

    def apply(self, observed: Observed) -> Observed:
        self._seen.add(observed.name)
        for day, value in self._values.get(observed.name, {}).items():
            rows = observed.days == as_days(day)
            if rows.any():
                self._applied.add((observed.name, day))
                was = f"{observed.values[rows][0]:.10g} on {day}"
                self.notes.append((observed.name, f"{was} is overridden with {value}"))
                if value == SKIP:
                    observed = observed.rows(~rows)
                else:
                    observed = replace(observed, values=np.where(rows, value, observed.values))
        return observed

    def unused(self) -> Iterator[str]:
        for name, values in self._values.items():
            for day in values:
                if name not in self._seen:
                    hint = suggestion(name, self._seen)
                    yield f"{self._path}: an override is for {name}, which it does not hold{hint}"
                elif (name, day) not in self._applied:
                    yield f"{self._path}: {name} has no value on {day} to override"

"""Reads market data from files and DataFrames into one History."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from instruments.errors import InputError
from market_replay.history import History
from market_replay.readers.datafile import DataFile, as_data_file, display_name
from market_replay.readers.faults import Faults, gathering
from market_replay.readers.files import from_table, read_bytes
from market_replay.readers.frames import read_frame
from market_replay.readers.grid import read_grid
from market_replay.readers.jse import read_jse_report
from market_replay.readers.merge import Piece, merge
from market_replay.readers.names import unfit_name
from market_replay.readers.observed import Found
from market_replay.readers.overrides import Overrides
from market_replay.readers.quotes import read_quotes
from market_replay.readers.sheet import Sheet
from market_replay.readers.tidy import read_tidy
from market_replay.readers.units import in_fractions

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | DataFile | pd.DataFrame"


@dataclass(frozen=True)
class Reading:
    """A History, and how it was arrived at."""

    history: History
    layouts: dict[str, str]
    """What each file was taken for."""
    notes: list[tuple[str, str]]
    """A file or series, and what was left out, merged or overridden in it."""


def read_history(*sources: Source) -> History:
    """Market data from any mixture of files, folders, patterns and DataFrames.

    Rates are in percent in files, and fractions in DataFrames and in the result. The faults of
    all the sources are raised together, as one ``InputError``.
    """
    return read_sources(sources).history


def read_sources(sources: Sequence[Source]) -> Reading:
    reader = _Reader()
    for entry, source in enumerate(sources):
        with gathering(reader.faults):
            if isinstance(source, str | os.PathLike | DataFile):
                reader.add_files(entry, as_data_file(source))
            else:
                name = "the DataFrame" if len(sources) == 1 else f"DataFrame {entry + 1}"
                for observed in read_frame(source, name):
                    reader.add(Piece(observed.by_date(), name, entry, None))
    return reader.finish()


class _Reader:
    def __init__(self) -> None:
        self.faults: list[str] = []
        self._pieces: dict[str, list[Piece]] = {}
        self._hashes: dict[str, str] = {}
        self._layouts: dict[str, str] = {}
        self._notes: list[tuple[str, str]] = []

    def add(self, piece: Piece) -> None:
        if len(piece.observed.days):
            self._pieces.setdefault(piece.observed.name, []).append(piece)

    def add_files(self, entry: int, options: DataFile) -> None:
        overrides, before = Overrides(options), len(self.faults)
        for path in options.files():
            with gathering(self.faults):
                self._add_file(entry, path, options, overrides)
        self._notes += overrides.notes
        if len(self.faults) == before:
            self.faults += overrides.unused()

    def _add_file(self, entry: int, path: Path, options: DataFile, overrides: Overrides) -> None:
        name, content = display_name(path), read_bytes(path)

        def by_layout(sheet: Sheet) -> Found:
            known = read_jse_report(sheet, options) or read_grid(sheet, path, options)
            return known or read_quotes(sheet, path, options)

        found = read_tidy(name, content, options) or from_table(name, content, options, by_layout)
        for observed in found.series:
            if len(observed.lines) and (why := unfit_name(observed.name)):
                found.faults.add(
                    observed.lines[0], f"{found.source}, line {observed.lines[0]}: {why}"
                )
            edited = overrides.apply(observed.by_date())
            converted = in_fractions(edited, found.source, options, found.faults)
            self.add(Piece(converted, found.source, entry, options))
        found.faults.check()
        if not any(len(observed.days) for observed in found.series):
            raise InputError(f"{found.source}: there are no values under the headings")
        self._hashes[name] = hashlib.sha256(content).hexdigest()
        self._layouts[name] = found.layout
        self._notes += [(name, note) for note in found.notes]

    def finish(self) -> Reading:
        series, clashes = {}, Faults("the data")
        for name in list(self._pieces):
            series[name], repeated = merge(self._pieces.pop(name), clashes)
            if repeated:
                self._notes.append((name, f"repeated values merged or overruled: {repeated:,}"))
        with gathering(self.faults):
            clashes.check()
        if self.faults:
            raise InputError(*self.faults)
        return Reading(History(series, self._hashes), self._layouts, self._notes)

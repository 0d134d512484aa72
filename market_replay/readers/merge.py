"""Joins what several rows and files say about one series."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from instruments.arrays import Days, Ints
from instruments.codes import is_rate
from market_replay.history import Series
from market_replay.readers.datafile import DataFile, line_to_add
from market_replay.readers.faults import Faults
from market_replay.readers.names import is_level
from market_replay.readers.observed import Observed, some

_AGREE = 1e-10
"""Relative. A spreadsheet writes 8.405 as 8.405000000000001."""


@dataclass(frozen=True)
class Piece:
    """Part of a series, from one file, in order of date."""

    observed: Observed
    source: str
    entry: int
    """Which of the sources that the user named."""
    options: DataFile | None
    """None for a DataFrame."""


@dataclass(frozen=True, eq=False)
class JoinedSeries(Series):
    """A series from several files, which still knows the file of each observation."""

    sources: tuple[str, ...] = ()
    source_on: tuple[Days, Ints] | None = field(default=None, repr=False)

    def where(self, index: int) -> str:
        if self.lines is None or self.source_on is None:
            return self.origin
        days, sources = self.source_on
        place = min(int(np.searchsorted(days, self.days[index])), len(days) - 1)
        source, line = self.sources[sources[place]], self.lines[index]
        return f"{source}, line {line}" if line > 0 else source


def merge(pieces: Sequence[Piece], faults: Faults) -> tuple[Series, int]:
    """The series, and the number of repeated values that were merged or overruled."""
    first = pieces[0]
    name = first.observed.name
    labels = (piece.options.label for piece in pieces if piece.options and piece.options.label)
    label = " and ".join(sorted(set(labels)))
    as_typed = _as_typed(pieces, faults)
    days = first.observed.days
    if len(pieces) == 1 and np.all(days[1:] > days[:-1]):
        lines = first.observed.lines if first.observed.lines[0] > 0 else None
        return Series(days, first.observed.values, first.source, label, lines, as_typed), 0

    rows = _Rows(name, pieces)
    chosen = rows.choose(faults)
    sources = tuple(piece.source for piece in pieces)
    series = JoinedSeries(
        rows.days[chosen],
        rows.values[chosen],
        some(list(dict.fromkeys(sources)), 3),
        label,
        rows.lines[chosen],
        as_typed,
        sources,
        (rows.days[chosen], rows.piece[chosen]),
    )
    return series, len(rows.days) - len(chosen)


def _as_typed(pieces: Sequence[Piece], faults: Faults) -> bool:
    name = pieces[0].observed.name
    if is_rate(name):
        return False
    typed = [piece for piece in pieces if piece.observed.units != "fraction"]
    stated = [piece for piece in pieces if piece.observed.units == "fraction"]
    if typed and stated and not is_level(name):
        sizes = [np.abs(each[0].observed.values).max() for each in (typed, stated)]
        if sizes[0] > 20 * sizes[1]:
            faults.add(
                0,
                f"{name} is in percent in {typed[0].source} and in fractions in "
                f"{stated[0].source}; give it in one way",
            )
    return not stated


class _Rows:
    """All the observations of a series, by date, and within a day in the order of reading."""

    def __init__(self, name: str, pieces: Sequence[Piece]) -> None:
        self.name, self.pieces = name, pieces
        parts = [piece.observed for piece in pieces]
        days = np.concatenate([part.days for part in parts])
        order = np.argsort(days, kind="stable")
        self.days = days[order]
        self.values = np.concatenate([part.values for part in parts])[order]
        self.lines = np.concatenate([part.lines for part in parts])[order]
        self.piece = np.repeat(np.arange(len(parts)), [len(part.days) for part in parts])[order]

    def choose(self, faults: Faults) -> Ints:
        starts = np.flatnonzero(np.concatenate([[True], self.days[1:] != self.days[:-1]]))
        ends = np.append(starts[1:], len(self.days))
        high, low = (edge.reduceat(self.values, starts) for edge in (np.maximum, np.minimum))
        chosen, clashes = starts.copy(), []
        for day in np.flatnonzero(high / 2 - low / 2 > _AGREE * np.abs(high)).tolist():
            outcome = self._settle(range(starts[day], ends[day]))
            if isinstance(outcome, tuple):
                clashes.append(outcome)
            else:
                chosen[day] = outcome
        faults.add_many(len(clashes), ((0, self._clash(*rows)) for rows in clashes))
        return chosen

    def _settle(self, rows: range) -> int | tuple[int, int]:
        """The row that stands, or two that clash. A source first settles its own repeats."""
        by_entry: dict[int, list[int]] = {}
        for row in rows:
            by_entry.setdefault(self._piece(row).entry, []).append(row)
        entries = list(by_entry.values())
        winners = [each for each in entries if (o := self._piece(each[0]).options) and o.wins]
        standing = []
        for own in winners or entries:
            options = self._piece(own[0]).options
            rule = options.repeats if options else "error"
            if rule == "error" and (clash := self._first_clash(own)):
                return clash
            standing.append(own[-1] if rule == "last" else own[0])
        return self._first_clash(standing) or standing[0]

    def _first_clash(self, rows: list[int]) -> tuple[int, int] | None:
        value = self.values[rows[0]]
        differ = (
            row for row in rows if abs(self.values[row] / 2 - value / 2) > _AGREE * abs(value)
        )
        return next(((rows[0], row) for row in differ), None)

    def _piece(self, row: int) -> Piece:
        return self.pieces[int(self.piece[row])]

    def _clash(self, one: int, other: int) -> str:
        def where(row: int) -> str:
            line = self.lines[row]
            return self._piece(row).source + (f", line {line}" if line > 0 else "")

        def value(row: int) -> str:
            scale = 100 if is_rate(self.name) and self._piece(row).options else 1
            return f"{scale * self.values[row]:.12g}"

        options = self._piece(other).options or self._piece(one).options
        if options is None:
            advice = "keep one of them"
        elif where(one) == where(other):
            advice = "two columns have that code, so give one another heading"
        elif self._piece(one).entry == self._piece(other).entry:
            advice = f"to keep the last (or the first), {line_to_add(options, repeats='last')}"
        elif options.wins:
            advice = "both files are marked wins, and only one can be"
        else:
            advice = f"to let one file win, {line_to_add(options, wins=True)}"
        return (
            f"{where(other)}: {self.name} is {value(other)} on {self.days[other]}, "
            f"but {value(one)} at {where(one)}; {advice}"
        )

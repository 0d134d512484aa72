"""A History in words and as a long table, in the units that files use."""

from collections.abc import Iterator, Sequence

import numpy as np

from instruments.arrays import Floats
from instruments.codes import is_rate
from instruments.conventions import Calendar
from market_replay.history import History, Series
from market_replay.quality.coverage import Coverage, Stretch, coverage
from market_replay.quality.suspects import Suspect
from market_replay.readers.history import Reading
from market_replay.readers.observed import some

_LISTED = 12
_SERIES_LISTED = 40
_PERIODS = {"daily": "business day", "weekly": "week", "monthly": "month"}


def as_written(name: str, series: Series) -> Floats:
    return series.values * 100 if is_rate(name) else series.values


def long_table(history: History) -> Iterator[str]:
    """The lines of a ``date,series,value`` file, by date and then series."""
    names = sorted(history)
    days = np.concatenate([history[name].days for name in names])
    values = np.concatenate([as_written(name, history[name]) for name in names])
    cells = np.repeat(
        np.array([_as_text(name) for name in names], object),
        [len(history[name].days) for name in names],
    )
    yield "date,series,value\n"
    for rows in np.array_split(np.argsort(days, kind="stable"), len(days) // 50_000 + 1):
        columns = days[rows].astype(str).tolist(), cells[rows], values[rows].tolist()
        for day, cell, value in zip(*columns, strict=True):
            yield f"{day},{cell},{value + 0:.13g}\n"


def _as_text(name: str) -> str:
    """A spreadsheet would run a name that starts like a formula."""
    name = f"'{name}" if name.startswith(("=", "+", "-", "@")) else name
    return '"' + name.replace('"', '""') + '"' if set(name) & set('",;') else name


def summary(
    reading: Reading, suspects: Sequence[Suspect], calendar: Calendar, everything: bool
) -> Iterator[str]:
    history = reading.history
    covered = {name: coverage(series, calendar) for name, series in history.items()}

    def section(title: str, lines: list[str], most: int = _LISTED) -> Iterator[str]:
        if lines:
            yield f"\n{title}"
            listed = lines if everything else lines[:most]
            yield from (f"  {_printable(line)}" for line in listed)
            if len(listed) < len(lines):
                yield f"  and {len(lines) - len(listed):,} more (--all lists them)"

    def stretches(found: dict[str, tuple[Stretch, ...]]) -> list[str]:
        each = [(name, stretch) for name, own in found.items() for stretch in own]
        return [
            f"{name} {one.first} to {one.last}: "
            + _count(one.count, _PERIODS[covered[name].frequency])
            for name, one in sorted(each, key=lambda pair: -pair[1].count)
        ]

    values = _count(sum(len(series.days) for series in history.values()), "value")
    yield f"{len(history):,} series and {values}, {history.first_day} to {history.last_day}"
    yield from section("Files", [f"{name}: {kind}" for name, kind in reading.layouts.items()])
    yield from section("Series", _table(history, covered), _SERIES_LISTED + 1)
    yield from section("Notes", [f"{about}: {note}" for about, note in reading.notes])
    yield from section("Gaps, longest first", stretches({n: c.gaps for n, c in covered.items()}))
    yield from section(
        "Rows on weekends and holidays, which a run leaves out",
        [
            f"{name} {some(days, len(days) if everything else 5)}"
            for name, each in covered.items()
            if name != "CPI" and (days := list(map(str, each.holiday_rows)))
        ],
    )
    yield from section(
        "Stale runs, longest first", stretches({n: c.stale_runs for n, c in covered.items()})
    )
    filled = [each for each in suspects if each.kind == "straight line"]
    prints = [each for each in suspects if each.kind != "straight line"]
    yield from section("Probably filled in, not quoted", [_line(each) for each in filled])
    yield from section("Suspect prints", [_line(each) for each in prints], _SERIES_LISTED)
    if prints:
        name, day = prints[0].series, prints[0].day
        key = name if name.isalnum() else f'"{name}"'
        yield "\nNo value was altered. To replace one or drop it, add to the file's entry:"
        yield _printable(f'  overrides = {{ {key} = {{ {day} = "skip" }} }}')
    else:
        yield "\nNo suspect prints."


def _line(suspect: Suspect) -> str:
    return f"{suspect.day} {suspect.series} {suspect.reason} ({suspect.where})"


def _table(history: History, covered: dict[str, Coverage]) -> list[str]:
    rows = [["code", "first", "last", "values", "low", "high", "unit", "frequency", "gaps", ""]]
    for name, series in history.items():
        values, each = as_written(name, series), covered[name]
        rows.append(
            [
                *(name, str(series.days[0]), str(series.days[-1]), f"{len(values):,}"),
                *(f"{values.min():.7g}", f"{values.max():.7g}"),
                *("%" if is_rate(name) else "as typed", each.frequency, f"{len(each.gaps):,}"),
                series.label,
            ]
        )
    widths = [min(max(map(len, column)), 32) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            [row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])],
        ).rstrip()
        for row in rows
    ]


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _printable(line: str) -> str:
    return "".join(each if each.isprintable() else "?" for each in line)

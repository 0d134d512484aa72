"""Opens the strategies of a grid before any run, to refuse a code that names no instrument."""

from collections.abc import Iterator, Mapping
from typing import Any

from instruments.errors import InputError
from simulator.floor import Floor
from simulator.venues import Venues
from zarsim.batch import Parcel
from zarsim.scenario.source import Source
from zarsim.sweep.axis import Axis, Steps
from zarsim.sweep.grid import Grid, Where

_UNKNOWN = (" is not a known instrument", "there are no futures on ")


def check_codes(source: Source, parcel: Parcel, grid: Grid, where: Where) -> None:
    """A value is bad only if its code is unknown in any company: another key may define it."""
    companies, faults = grid.companies(), []
    in_file = _unknown(parcel, grid.base) or []
    for axis in grid.axes:
        for index in _with_new_words(axis):
            unknown: list[str] = []
            for company in companies:
                found = _unknown(parcel, axis.set(company, index))
                if found == []:
                    break
                unknown += found or []
            else:
                for fault in unknown:
                    if fault in in_file:
                        faults.append(source.locate(fault))
                    elif _names(fault, [*axis.place, axis.values[index]]):
                        faults.append(f"{where(*axis.written)}: {axis.key}: {fault}")
    if faults:
        raise InputError(*dict.fromkeys(faults))


def _unknown(parcel: Parcel, tables: Mapping[str, Any]) -> list[str] | None:
    """None if it fails to open for another cause, which the run's own row will give."""
    try:
        backtest = parcel.backtest(tables)
        Floor(Venues(backtest.market(), backtest.capital), backtest.strategies, None).open()
    except Exception as error:
        faults = error.faults if isinstance(error, InputError) else ()
        return [fault for fault in faults if any(words in fault for words in _UNKNOWN)] or None
    return []


def _with_new_words(axis: Axis) -> list[int]:
    """Values that differ only in their numbers name the same instruments, so one is tried."""
    if isinstance(axis.values, Steps):
        return [0]
    first: dict[frozenset[str], int] = {}
    for index, value in enumerate(axis.values):
        first.setdefault(frozenset(_words(value)), index)
    return list(first.values())


def _names(fault: str, value: Any) -> bool:
    """Whether the fault is about this value: its code, or a file such as a blotter."""
    subject = fault.partition(_UNKNOWN[0])[0].partition(";")[0]
    return any(
        subject.endswith(word.removesuffix(" futures")) or f"{word.split(':')[0]}, line" in subject
        for word in _words(value)
        if word
    )


def _words(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping):
        yield from _words([*value, *value.values()])
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _words(item)

"""What ``summary.json`` says of a run."""

from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from functools import cache
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, get_args, get_type_hints

import numpy as np

from instruments.settings import Interest, Percent, Settings
from simulator.results.returns import drawdowns, unit_values
from simulator.results.tables import Table

if TYPE_CHECKING:
    from simulator.results.record import Record

FORMAT = 1
_LONGEST = 100


def summarise(record: "Record", daily: Table) -> dict[str, Any]:
    market, backtest = record.market, record.backtest
    values = unit_values(daily, record.opening / 100)
    settings = [
        *market.consulted.values(),
        *(one for one in market.settings if not one.for_a_batch),
    ]
    names = portable_names(backtest.history.inputs)
    return {
        "format": FORMAT,
        "start": market.dates[0].isoformat(),
        "end": market.dates[-1].isoformat(),
        "capital": round(float(backtest.capital), 2),
        "opening_nav": record.opening / 100,
        "final_nav": int(daily["nav"][-1]) / 100,
        "total_return": None if values is None else float(values[-1] - 1),
        "max_drawdown": None if values is None else float(drawdowns(values).min()),
        "benchmark": record.benchmark,
        "strategies": [
            {
                "name": desk.book,
                "use": type(strategy).default_name(),
                "hedges": list(strategy.hedged_books(desk.other_books)),
                "parameters": _parameters(strategy),
            }
            for strategy, desk in record.floor.seats
        ],
        "labels": {name: one.label for name, one in record.series.items() if one.label},
        "assumptions": {"stale_days": plain(backtest.stale_days), **_by_table(settings)},
        "notes": list(market.notes),
        "scenario": plain(backtest.scenario),
        "inputs": {names[path]: digest for path, digest in backtest.history.inputs.items()},
    }


def portable_names(paths: Iterable[str]) -> dict[str, str]:
    """A name for each path that says nothing of this machine: as little as tells them apart."""
    parts = {path: Path(path).parts for path in paths}
    names = {}
    for path, own in parts.items():
        others = [other for other in parts.values() if other != own]
        sizes = range(1, len(own) + 1)
        size = next((n for n in sizes if all(o[-n:] != own[-n:] for o in others)), len(own))
        names[path] = "/".join(own[-size:]) if Path(path).is_absolute() else path
    return names


def _parameters(strategy: Any) -> dict[str, Any]:
    """Its fields as they stood at the end. A user's may be anything, so a long one is counted."""
    found, rates = {}, _percent_fields(strategy)
    for name in (field.name for field in fields(strategy) if field.name != "name"):
        value = getattr(strategy, name, None)
        many = isinstance(value, Mapping | list | tuple | np.ndarray) and _size(value) > _LONGEST
        found[name] = f"{_size(value):,} items" if many else plain(value, name in rates)
    return found


def _size(value: Any) -> int:
    return value.size if isinstance(value, np.ndarray) else len(value)


def _by_table(settings: list[Settings]) -> dict[str, Any]:
    tables: dict[str, Any] = {}
    for one in {id(one): one for one in settings}.values():
        if one.repeats:
            tables.setdefault(one.table, []).append(plain(one))
        elif one.table:
            tables[one.table] = plain(one)
    return dict(sorted(tables.items()))


def plain(value: Any, in_percent: bool = False) -> Any:
    """Settings as JSON holds them. A rate is written with its sign, as in "7.5%"."""
    if is_dataclass(value) and not isinstance(value, type):
        rates = _percent_fields(value)
        return {f.name: plain(getattr(value, f.name, None), f.name in rates) for f in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item, in_percent) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, in_percent) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist(), in_percent)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, PurePath):
        return value.name
    if in_percent and type(value) in (int, float):
        return f"{value * 100:.12g}%"
    if isinstance(value, float) and not np.isfinite(value):
        return str(value)  # JSON has no infinity
    if value is None or isinstance(value, str | int | float):
        return value
    return type(value).__name__


def _percent_fields(one: Any) -> frozenset[str]:
    kind: Any = type(one)
    return _percent_fields_of(kind)


@cache
def _percent_fields_of(kind: Any) -> frozenset[str]:
    def holds_percent(hint: Any) -> bool:
        return hint in (Percent, Interest) or any(map(holds_percent, get_args(hint)))

    try:
        hints = get_type_hints(kind, include_extras=True)
    except NameError:  # an annotation that only a type checker imports
        hints = {field.name: field.type for field in fields(kind)}
    return frozenset(name for name, hint in hints.items() if holds_percent(hint))

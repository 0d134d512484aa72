"""What ``summary.json`` says of a run."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import numpy as np

from instruments.arrays import Floats
from instruments.settings import Settings
from simulator.results.tables import Table

if TYPE_CHECKING:
    from simulator.results.record import Record

FORMAT = 1


def unit_values(daily: Table, opening: float) -> Floats | None:
    """The growth of one rand invested at the start, at each close, with transfers taken out.

    A transfer arrives in the morning. None if there was no capital to earn a return on.
    """
    nav, transfers = daily["nav"] / 100, daily["transfers"] / 100
    before = np.concatenate([[opening], nav[:-1]])
    values, level, base = np.empty(len(nav)), 1.0, opening
    starts = np.union1d([0], np.flatnonzero(transfers))
    for start, end in zip(starts, [*starts[1:], len(nav)], strict=True):
        base = before[start] + transfers[start]
        if base <= 0:
            return None
        values[start:end] = level * nav[start:end] / base
        level = values[end - 1]
    return values


def drawdowns(values: Floats) -> Floats:
    """The fall from the highest unit value so far, the opening one included."""
    return values / np.maximum(np.maximum.accumulate(values), 1.0) - 1


def summarise(record: "Record", daily: Table) -> dict[str, Any]:
    market, backtest = record.market, record.backtest
    values = unit_values(daily, record.opening / 100)
    settings = [*market.consulted.values(), *market.settings]
    return {
        "format": FORMAT,
        "start": market.dates[0].isoformat(),
        "end": market.dates[-1].isoformat(),
        "capital": round(float(backtest.capital), 2),
        "opening_nav": record.opening / 100,
        "final_nav": int(daily["nav"][-1]) / 100,
        "total_return": None if values is None else float(values[-1] - 1),
        "max_drawdown": None if values is None else float(drawdowns(values).min()),
        "strategies": [
            {
                "name": desk.book,
                "use": type(strategy).default_name(),
                "hedges": list(strategy.hedged_books(desk.other_books)),
            }
            for strategy, desk in record.floor.seats
        ],
        "labels": {name: one.label for name, one in backtest.history.items() if one.label},
        "assumptions": {"stale_days": plain(backtest.stale_days), **_by_table(settings)},
        "notes": list(market.notes),
        "scenario": plain(backtest.scenario),
        "inputs": dict(backtest.history.inputs),
    }


def _by_table(settings: list[Settings]) -> dict[str, Any]:
    tables: dict[str, Any] = {}
    for one in {id(one): one for one in settings}.values():
        if one.repeats:
            tables.setdefault(one.table, []).append(plain(one))
        elif one.table:
            tables[one.table] = plain(one)
    return dict(sorted(tables.items()))


def plain(value: Any) -> Any:
    """Settings as JSON holds them, with rates as fractions."""
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, PurePath):
        return value.name
    if value is None or isinstance(value, str | int | float):
        return value
    return type(value).__name__

"""Figures printed as a table, or as JSON."""

import json
import math
from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any

import typer

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")]


def show(figures: Mapping[str, Any], as_json: bool) -> None:
    """Print figures as a table, or as JSON. A list of mappings becomes a table of its own."""
    plain = _plain(figures)
    if as_json:
        print(json.dumps(plain, indent=2))
        return
    tables = {
        key: value
        for key, value in plain.items()
        if isinstance(value, list) and value and isinstance(value[0], dict)
    }
    _print_rows([[key, _text(value)] for key, value in plain.items() if key not in tables])
    for key, rows in tables.items():
        print(f"\n{key}")
        _print_rows([list(rows[0]), *([_text(cell) for cell in row.values()] for row in rows)])


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.15g}") if math.isfinite(value) else None
    return value.isoformat() if isinstance(value, date) else value


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.2f}" if abs(value) >= 10_000 else f"{value:,.5f}"
    if isinstance(value, dict):
        return ", ".join(f"{key} {_text(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(_text(item) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "not defined" if value is None else str(value)


def _print_rows(rows: list[list[str]]) -> None:
    # Long text runs on, so that it does not push the figures across the screen.
    widths = [
        max((len(cell) for cell in column if len(cell) <= 32), default=0)
        for column in zip(*rows, strict=True)
    ]
    for first, *rest in rows:
        cells = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
        print(first.ljust(widths[0]), *cells, sep="  ")

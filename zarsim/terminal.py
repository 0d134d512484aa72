"""What the commands share: options, tables and a progress bar."""

import json
import math
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from datetime import date
from typing import Annotated, Any

import typer

from instruments.conventions import Calendar
from instruments.errors import InputError
from instruments.settings import from_percent

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")]


def date_option(name: str, help_text: str) -> Any:
    """An option that takes a date: ``Annotated[date, date_option("--trade", "...")]``."""
    return typer.Option(name, parser=_parse_date, metavar="YYYY-MM-DD", help=help_text)


def _parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text} is not a date; write it like 2024-06-21") from None


def rate_argument(option: str, percent: float) -> float:
    """A nominal yield or rate from the command line, as a fraction."""
    if not math.isfinite(percent) or abs(percent) >= 100:
        raise InputError(f"{option} is {percent:g}; give a rate in percent, such as 9.85")
    if 0 < percent < 0.25:
        raise InputError(
            f"{option} is {percent:g}; rates are in percent, so write {percent * 100:g}"
        )
    return from_percent(percent)


def business_day(option: str, day: date) -> date:
    calendar = Calendar()
    if not calendar.is_business_day(day):
        raise InputError(
            f"{option} {day} is {calendar.why_shut(day)}; "
            f"the next business day is {calendar.following(day)}"
        )
    return day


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


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Gives ``advance(done, total)``. The bar shows on a terminal once the work proves long."""
    began = time.monotonic()
    with ExitStack() as stack:
        bars: list[Any] = []

        def advance(done: int, total: int) -> None:
            if not bars and sys.stderr.isatty() and time.monotonic() - began > 0.3:
                from rich.console import Console
                from rich.progress import Progress

                bars.append(Progress(console=Console(stderr=True), transient=True))
                stack.enter_context(bars[0]).add_task(title)
            if bars:
                bars[0].update(bars[0].task_ids[0], completed=done, total=total)

        yield advance

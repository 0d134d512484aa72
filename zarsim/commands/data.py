"""``zarsim data``."""

import io
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from instruments.codes import is_rate
from instruments.conventions import Calendar
from instruments.errors import InputError
from market_replay.quality import suspect_prints
from market_replay.quality.plot import plot_history
from market_replay.quality.summary import long_table, summary
from market_replay.readers import DataFile
from market_replay.readers.datafile import paths_from
from market_replay.readers.history import Reading, read_sources


def _mapping_option(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=f"{help_text} May be repeated.")


def command(
    files: Annotated[list[Path], typer.Argument(help="Files, folders, patterns, or a scenario.")],
    csv: Annotated[bool, typer.Option("--csv", help="Print the long table alone.")] = False,
    plot: Annotated[Path | None, typer.Option(help="Draw into this .png, .svg or .pdf.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Cut no list short.")] = False,
    series: Annotated[str | None, typer.Option(help="The code of a file's one series.")] = None,
    columns: Annotated[
        list[str] | None,
        _mapping_option("HEADING=ROLE", "Roles: date, series, value, bid, offer, vol, skip, CODE."),
    ] = None,
    rename: Annotated[
        list[str] | None, _mapping_option("NAME=CODE", "A series' code, or skip.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    units: Annotated[str | None, typer.Option(help="Of rates: percent or fraction.")] = None,
    date_order: Annotated[
        str | None, typer.Option(help="day-first, month-first or year-first.")
    ] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark: point or comma.")] = None,
    cents: Annotated[str | None, typer.Option(help="A column in cents: to-rand or keep.")] = None,
    repeats: Annotated[
        str | None, typer.Option(help="Which of two rows that disagree stands: first or last.")
    ] = None,
) -> None:
    """Show what was read from market data, and what looks wrong in it."""
    flags: dict[str, Any] = {
        "series": series,
        "columns": _pairs("--columns", columns),
        "rename": _pairs("--rename", rename),
        "sheet": sheet,
        "units": units,
        "date_order": date_order,
        "decimal": decimal,
        "cents": cents,
        "repeats": repeats,
    }
    stated = {name: value for name, value in flags.items() if value}
    if any(path.suffix.lower() == ".toml" for path in files):
        if stated or len(files) > 1:
            raise InputError("a scenario says how to read its data, so give it alone")
        reading, calendar = _scenarios_data(files[0])
    else:
        reading, calendar = read_sources([DataFile(path, **stated) for path in files]), Calendar()
    suspects = suspect_prints(reading.history, calendar) if plot or not csv else []
    if plot:
        plot_history(reading.history, suspects, plot)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if csv:
        for name, one in reading.history.items():
            if one.label:
                print(f"note: {name} is labelled {one.label}", file=sys.stderr)
            if not is_rate(name) and not one.as_typed:
                print(f'note: if {name} is a rate, it is still in "fraction"', file=sys.stderr)
        sys.stdout.writelines(long_table(reading.history))
    else:
        print("\n".join(summary(reading, suspects, calendar, everything)))


def _scenarios_data(path: Path) -> tuple[Reading, Calendar]:
    from zarsim.scenario import Scenario

    scenario = Scenario(path)
    with paths_from(path.parent):
        return read_sources(scenario.data), scenario.setting(Calendar) or Calendar()


def _pairs(flag: str, words: list[str] | None) -> dict[str, str]:
    pairs = {}
    for word in words or ():
        name, _, meaning = (part.strip() for part in word.rpartition("="))
        if not name or not meaning:
            raise InputError(f"{flag} {word}: write it as {flag} 'Last=R186'")
        pairs[name] = meaning
    return pairs

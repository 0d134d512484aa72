"""``zarsim irr``."""

from pathlib import Path
from typing import Annotated

import typer

from instruments.conventions.compounding import convert_rate
from instruments.curves import irr
from instruments.errors import InputError
from market_replay.readers import Column, read_table
from zarsim.terminal.tables import AsJson, show


def command(
    file: Annotated[Path, typer.Argument(help="A table of date,amount; payments are negative.")],
    as_json: AsJson = False,
) -> None:
    """The internal rate of return of dated flows, in percent on actual/365."""
    amount = Column("amount", "number", aliases=("cash flow", "flow"))
    rows = read_table(file, Column("date", "date"), amount)
    dates = [row["date"] for row in rows]
    try:
        rate = irr(dates, [row["amount"] for row in rows])
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    figures = {
        "flows": len(rows),
        "start": min(dates),
        "end": max(dates),
        "naca": 100 * rate,
        "nacs": 100 * convert_rate(rate, "NACA", "NACS") if rate > -1 else -200.0,
        "continuous": 100 * convert_rate(rate, "NACA", "continuous") if rate > -1 else None,
    }
    show(figures, as_json)

"""``zarsim calibrate prime``."""

from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from instruments.rates.prime import fit_prime
from market_replay.readers import read_history
from market_replay.replay import Replay
from zarsim.terminal import AsJson, date_option, show


def command(
    files: Annotated[list[Path], typer.Argument(help="PRIME, with JIBAR1M or JIBAR3M.")],
    end: Annotated[date | None, date_option("--end", "The last day to use.")] = None,
    as_json: AsJson = False,
) -> None:
    """Prime as a straight line in JIBAR: the intercept in percent, the slope, and the fit."""
    history = read_history(*files)
    last = end or history.last_day
    fit = fit_prime(Replay(history, last, last), last)
    show(asdict(fit) | {"intercept": 100 * fit.intercept}, as_json)

"""``zarsim fetch``."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from market_replay.sarb.service import ADDRESS, CODES, Service
from market_replay.sarb.update import fetch
from zarsim.terminal.arguments import date_option
from zarsim.terminal.progress import progress_bar


def command(
    series: Annotated[
        list[str], typer.Argument(help=f"{', '.join(CODES)}, or NAME=CODE with the SARB's code.")
    ],
    out: Annotated[Path, typer.Option(help="The file to write or update.")] = Path("sarb.csv"),
    start: Annotated[
        date | None, date_option("--start", "By default, where the file ends, or 2000.")
    ] = None,
    end: Annotated[date | None, date_option("--end", "By default, today.")] = None,
    url: Annotated[str, typer.Option(help="The service.", show_default="the SARB's")] = ADDRESS,
    timeout: Annotated[float, typer.Option(help="Seconds for each reply.")] = Service.timeout,
    retries: Annotated[int, typer.Option(help="Further tries for each reply.")] = Service.retries,
) -> None:
    """Download the Reserve Bank's series into a tidy file, or bring that file up to date."""
    with progress_bar("Fetching") as advance:
        results = fetch(series, out, start, end, Service(url, timeout, retries), advance)
    for result in results:
        print(f"{result.series}: {result.added:,} new values in {out}, up to {result.last}")
        for day, old, new in result.revised:
            print(f"  {day} was {old:.10g}, and the SARB now has {new:.10g}")

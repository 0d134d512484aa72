"""``zarsim stress``."""

from pathlib import Path
from typing import Annotated

import typer

from zarsim.terminal.batches import Scheduler, Workers, conclude, resumable, tell


def command(
    file: Annotated[Path, typer.Argument(help="The scenario, a TOML file.")],
    out: Annotated[Path, typer.Option(help="The folder for the report and the saved runs.")],
    workers: Workers = None,
    scheduler: Scheduler = None,
    no_report: Annotated[
        bool,
        typer.Option("--no-report", help="Leave out each case's own report, risk and attribution."),
    ] = False,
) -> None:
    """Find how much cash a book would need in a crisis."""
    from reports.stress import stress_summary
    from zarsim.stress.run import stress_into

    with resumable("Stressing") as advance:
        result = stress_into(out, file, None, workers, scheduler, not no_report, advance, tell)
    conclude(stress_summary(result.summary), out, result.failures)

"""``zarsim sweep``."""

from pathlib import Path
from typing import Annotated

import typer

from zarsim.terminal.batches import Scheduler, Workers, conclude, resumable, tell


def command(
    file: Annotated[Path, typer.Argument(help="The scenario, with a sweep table.")],
    out: Annotated[Path, typer.Option(help="The folder for sweep.csv and the report.")],
    workers: Workers = None,
    scheduler: Scheduler = None,
    no_report: Annotated[
        bool,
        typer.Option("--no-report", help="Leave out the best run's report, risk and attribution."),
    ] = False,
) -> None:
    """Run a scenario over a grid of its keys, and test the choice out of sample."""
    from reports.sweep import sweep_summary
    from zarsim.sweep.run import sweep_into

    with resumable("Sweeping") as advance:
        result = sweep_into(out, file, None, workers, scheduler, not no_report, advance, tell)
    conclude(sweep_summary(result.summary), out, result.failures)

"""``zarsim sweep``."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def command(
    file: Annotated[Path, typer.Argument(help="The scenario, with a sweep table.")],
    out: Annotated[Path, typer.Option(help="The folder for sweep.csv and the report.")],
    workers: Annotated[
        int | None, typer.Option(help="Processes on this machine; one a core by default.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, on a trusted network.")
    ] = None,
    no_report: Annotated[
        bool, typer.Option("--no-report", help="Leave out the best run's own report and analysis.")
    ] = False,
) -> None:
    """Run a scenario over a grid of its keys, and test the choice out of sample."""
    from reports.sweep import sweep_summary
    from zarsim.sweep.run import sweep_into
    from zarsim.terminal import progress_bar

    def tell(text: str) -> None:
        print(text, file=sys.stderr)

    try:
        with progress_bar("Sweeping") as advance:
            result = sweep_into(out, file, None, workers, scheduler, not no_report, advance, tell)
    except KeyboardInterrupt:
        tell("Interrupted. The same command goes on from here.")
        raise typer.Exit(130) from None
    text = f"{sweep_summary(result.summary)}\n\nSaved in {out}; open {out / 'report.html'}"
    encoding = sys.stdout.encoding or "utf-8"  # a console may lack one of the user's characters
    print(text.encode(encoding, "replace").decode(encoding))
    for failure in result.failures:
        tell(f"error: {failure}")
    if result.failures:
        raise typer.Exit(1)

"""``zarsim stress``."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def command(
    file: Annotated[Path, typer.Argument(help="The scenario, a TOML file.")],
    out: Annotated[Path, typer.Option(help="The folder for the report and the saved runs.")],
    workers: Annotated[
        int | None, typer.Option(help="Processes on this machine; one a core by default.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, on a trusted network.")
    ] = None,
    no_report: Annotated[
        bool, typer.Option("--no-report", help="Leave out each case's own report and analysis.")
    ] = False,
) -> None:
    """Find how much cash a book would need in a crisis."""
    from reports.stress import stress_summary
    from zarsim.stress.run import stress_into
    from zarsim.terminal import progress_bar

    def tell(text: str) -> None:
        print(text, file=sys.stderr)

    try:
        with progress_bar("Stressing") as advance:
            result = stress_into(out, file, None, workers, scheduler, not no_report, advance, tell)
    except KeyboardInterrupt:
        tell("Interrupted. The same command goes on from here.")
        raise typer.Exit(130) from None
    print(stress_summary(result.summary))
    print(f"\nSaved in {out}; open {out / 'report.html'}")
    for failure in result.failures:
        tell(f"error: {failure}")
    if result.failures:
        raise typer.Exit(1)

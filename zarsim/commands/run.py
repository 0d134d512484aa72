"""``zarsim run``."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    file: Annotated[Path, typer.Argument(help="The scenario, a TOML file.")],
    out: Annotated[Path, typer.Option(help="The folder for the saved run.")],
    no_report: Annotated[
        bool, typer.Option("--no-report", help="Leave out the report, risk and attribution.")
    ] = False,
) -> None:
    """Run one backtest."""
    from simulator.results.folders import check_run_folder
    from zarsim.output import print_summary, save
    from zarsim.scenario import Scenario
    from zarsim.terminal.progress import progress_bar

    scenario = Scenario(file)
    check_run_folder(out)
    with progress_bar("Simulating") as advance:
        result = scenario.run(advance)
    save(result, out, report=not no_report)
    print_summary(result, out)

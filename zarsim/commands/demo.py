"""``zarsim demo``."""

import tempfile
from pathlib import Path
from typing import Annotated

import typer

from zarsim.commands import run


def command(
    out: Annotated[Path, typer.Option(help="The folder for the saved run.")] = Path("zarsim-demo"),
) -> None:
    """Run a hedged bond fund through a sell-off, on a synthetic market."""
    from zarsim.starter import write_demo

    print("The demo's market is synthetic: made up from a seed, and no record of real prices.")
    with tempfile.TemporaryDirectory() as folder:
        run.command(write_demo(Path(folder)), out)

"""``zarsim init``."""

from pathlib import Path
from typing import Annotated

import typer

from instruments.errors import InputError


def command(folder: Annotated[Path, typer.Argument(help="A folder, new or not.")]) -> None:
    """Write a scenario to start from, with a blotter, a strategy and synthetic data."""
    from zarsim.starter import starter_files, write_starter

    taken = [folder / name for name in starter_files() if (folder / name).exists()]
    if taken:
        raise InputError(
            *(f"{path} already exists; move it, or name another folder" for path in taken)
        )
    folder.mkdir(parents=True, exist_ok=True)
    write_starter(folder)
    print(f"Wrote {', '.join(starter_files())} in {folder}. Next:")
    print(f"  zarsim run {folder / 'scenario.toml'} --out {folder / 'results'}")

"""``zarsim init``."""

from pathlib import Path
from typing import Annotated

import typer

from instruments.errors import InputError


def command(
    folder: Annotated[Path, typer.Argument(help="A folder, new or not.")],
    examples: Annotated[
        bool, typer.Option("--examples", help="Write the manual's examples instead.")
    ] = False,
) -> None:
    """Write a scenario to start from, with a blotter, a strategy and synthetic data."""
    from zarsim.starter import example_files, starter_files, write_examples, write_starter

    names = example_files() if examples else starter_files()
    if taken := [folder / name for name in names if (folder / name).exists()]:
        raise InputError(
            *(f"{path} already exists; move it, or name another folder" for path in taken[:4])
        )
    folder.mkdir(parents=True, exist_ok=True)
    if examples:
        write_examples(folder)
        print(f"Wrote the manual's examples in {folder}. Next:")
        print(f"  zarsim run {folder / 'futures-hedge' / 'scenario.toml'} --out hedged")
    else:
        write_starter(folder)
        print(f"Wrote {', '.join(names)} in {folder}. Next:")
        print(f"  zarsim run {folder / 'scenario.toml'} --out {folder / 'results'}")

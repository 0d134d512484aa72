"""What the commands that run batches share: their options, and how they end."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from zarsim.terminal.progress import progress_bar

Workers = Annotated[
    int | None, typer.Option(help="Processes on this machine; one a core by default.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, on a trusted network.")
]


def tell(text: str) -> None:
    print(text, file=sys.stderr)


@contextmanager
def resumable(title: str) -> Iterator[Callable[[int, int], None]]:
    """A progress bar, and exit status 130 on Ctrl-C."""
    try:
        with progress_bar(title) as advance:
            yield advance
    except KeyboardInterrupt:
        tell("Interrupted. The same command goes on from here.")
        raise typer.Exit(130) from None


def conclude(summary: str, out: Path, failures: Sequence[str]) -> None:
    """Exit status 1 if any run failed."""
    text = f"{summary}\n\nSaved in {out}; open {out / 'report.html'}"
    encoding = sys.stdout.encoding or "utf-8"  # a console may lack one of the user's characters
    print(text.encode(encoding, "replace").decode(encoding))
    for failure in failures:
        tell(f"error: {failure}")
    if failures:
        raise typer.Exit(1)

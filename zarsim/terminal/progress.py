"""A progress bar for long work."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Gives ``advance(done, total)``. The bar shows on a terminal once the work proves long."""
    began = time.monotonic()
    with ExitStack() as stack:
        bars: list[Any] = []

        def advance(done: int, total: int) -> None:
            if not bars and sys.stderr.isatty() and time.monotonic() - began > 0.3:
                from rich.console import Console
                from rich.progress import Progress

                bars.append(Progress(console=Console(stderr=True), transient=True))
                stack.enter_context(bars[0]).add_task(title)
            if bars:
                bars[0].update(bars[0].task_ids[0], completed=done, total=total)

        yield advance

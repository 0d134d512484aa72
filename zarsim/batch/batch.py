"""Shares numbered tasks among workers, and keeps each answer as it comes."""

import hashlib
import pickle
from collections import deque
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from instruments.errors import InputError
from zarsim.batch.local import Processes, ThisProcess, Workers, core_count
from zarsim.batch.store import Store
from zarsim.batch.work import Answer, Work, code_digest

MOST_RUNS = 1_000_000
_SHARE_SECONDS = 0.25
"""Quick tasks go out together, for about this long, so that messages cost little beside them."""
_LARGEST_SHARE = 64


def check_size(runs: int, what: str, remedy: str) -> None:
    """Refuse, before anything is built, a batch that would not finish."""
    if runs > MOST_RUNS:
        raise InputError(f"{what} asks for {runs:,} runs, and the most is {MOST_RUNS:,}; {remedy}")


class Batch:
    """In a ``with`` block: `run` tasks, then read ``batch[task]`` and write the folder `out`.

    Answers wait in a hidden file beside `out`. It is removed when the block ends well, and
    otherwise serves the next batch that has the same `inputs`: a digest of all they depend on.
    `workers` is the number of local processes, all the cores by default.
    """

    def __init__(
        self,
        work: Work,
        inputs: str,
        out: Path,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Callable[[int, int], None] | None = None,
        tell: Callable[[str], None] | None = None,
    ) -> None:
        if workers is not None and workers < 1:
            raise InputError(f"workers is {workers}; it must be at least 1")
        if workers is not None and scheduler:
            raise InputError("give workers or a scheduler, not both: a cluster has its own workers")
        self._work, self._size, self._scheduler = work, workers or core_count(), scheduler
        self._progress = progress or (lambda done, total: None)
        self._workers: Workers | None = None
        out = out.resolve()
        digest = hashlib.sha256(f"{inputs} {code_digest()}".encode()).hexdigest()
        self._store = Store(out.with_name(f".{out.name}.unfinished"), digest)
        if tell and self._store.outdated:
            tell("The inputs have changed since the interrupted batch, so it starts again.")
        elif tell and (kept := len(self._store)):
            tell(f"Resuming an interrupted batch, with {kept:,} of its runs already done.")

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        at: TracebackType | None,
    ) -> None:
        try:
            if self._workers is not None:
                self._workers.close()
        finally:
            self._store.close(keep=kind is not None)

    def __getitem__(self, task: int) -> Answer:
        return self._store[task]

    def run(self, tasks: Sequence[int]) -> None:
        """Do those that have no answer yet. Put the slowest first."""
        left = sum(task not in self._store for task in tasks)
        if not left:
            return
        workers = self._workers = self._workers or self._hire(left)
        waiting = (task for task in tasks if task not in self._store)
        running: dict[Any, list[int]] = {}
        suspects: deque[int] = deque()
        share, alone = 1, False
        while left:
            self._progress(len(tasks) - left, len(tasks))
            if suspects and not running:  # each runs alone, to find which one killed its worker
                alone, one = True, [suspects.popleft()]
                running[workers.submit(one)] = one
            while not (suspects or alone) and len(running) < 2 * workers.size:
                fair = max(min(share, left // (4 * workers.size)), 1)
                if not (some := list(islice(waiting, fair))):
                    break
                running[workers.submit(some)] = some
            for ticket, done in workers.finished(running):
                some = running.pop(ticket)
                if done is not None:
                    self._store.add(done.answers)
                    suits = int(_SHARE_SECONDS * len(some) / max(done.seconds, 1e-6))
                    share = max(min(suits, 2 * share, _LARGEST_SHARE), 1)
                elif alone:
                    cause = "its worker process died: it crashed, or ran out of memory"
                    self._store.add([(some[0], Answer(error=cause))])
                else:
                    suspects += some
                    continue
                left, alone = left - len(some), False
        self._progress(len(tasks), len(tasks))

    def _hire(self, tasks: int) -> Workers:
        if not self._scheduler and min(self._size, tasks) == 1:
            return ThisProcess(self._work)
        try:
            work = pickle.dumps(self._work, pickle.HIGHEST_PROTOCOL)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(
                f"the work cannot be sent to other processes ({error}); define your strategy at "
                "the top of a module, or use one worker"
            ) from None
        if not self._scheduler:
            return Processes(work, min(self._size, tasks))
        try:
            from zarsim.batch.cluster import Cluster
        except ImportError:
            raise InputError(
                'a scheduler needs Dask: in a clone of zarsim, pip install ".[cluster]"'
            ) from None
        return Cluster(work, self._scheduler)

"""Workers on this machine: the calling process itself, or processes of their own."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Protocol

from instruments.errors import InputError
from zarsim.batch.work import Done, Work, perform

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_MOST_ON_WINDOWS = 61
_received: list[Work] = []


class Workers(Protocol):
    @property
    def size(self) -> int:
        """How many tasks can run at once."""

    def submit(self, tasks: Sequence[int]) -> Any:
        """Gives a ticket."""

    def finished(self, tickets: Collection[Any]) -> list[tuple[Any, Done | None]]:
        """Wait for at least one. None is a ticket whose worker died under it."""

    def close(self) -> None: ...


class ThisProcess:
    size = 1

    def __init__(self, work: Work) -> None:
        self._work = work

    def submit(self, tasks: Sequence[int]) -> tuple[int, ...]:
        return tuple(tasks)

    def finished(self, tickets: Collection[Any]) -> list[tuple[Any, Done | None]]:
        first = next(iter(tickets))
        return [(first, perform(self._work, first))]

    def close(self) -> None:
        pass


class Processes:
    """They are spawned, never forked, so they behave the same on Linux, macOS and Windows."""

    def __init__(self, work: bytes, size: int) -> None:
        self.size = min(size, _MOST_ON_WINDOWS) if os.name == "nt" else size
        # By file, since a large argument would block on a worker that dies while it starts.
        self._folder = TemporaryDirectory(prefix="zarsim-")
        self._file = Path(self._folder.name, "work")
        self._file.write_bytes(work)
        self._pool: ProcessPoolExecutor | None = None

    def submit(self, tasks: Sequence[int]) -> "Future[Done]":
        with _one_thread_each():
            if self._pool is not None:
                try:
                    return self._pool.submit(_perform, tasks)
                except BrokenProcessPool:
                    self._stop()
            spawn = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(self.size, spawn, _receive, (self._file,))
            return self._pool.submit(_perform, tasks)

    def finished(self, tickets: Collection[Any]) -> list[tuple[Any, Done | None]]:
        done = wait(tickets, return_when=FIRST_COMPLETED).done
        lost = {ticket for ticket in done if isinstance(ticket.exception(), BrokenProcessPool)}
        if lost and not self._file.with_name("started").exists():
            raise InputError(
                "the worker processes could not start. In a script, put the call under "
                'if __name__ == "__main__":; in a notebook, import your strategy from a file, or '
                "use one worker"
            )
        return [(ticket, None if ticket in lost else ticket.result()) for ticket in done]

    def close(self) -> None:
        self._stop()
        self._folder.cleanup()

    def _stop(self) -> None:
        if self._pool is not None:
            # Before Python 3.14 a pool has no public way to stop a task that has begun.
            for process in list((self._pool._processes or {}).values()):
                process.terminate()
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


def core_count() -> int:
    """The cores that this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """Each worker has one core, so its linear algebra must not start a thread for every core."""
    added = [name for name in _THREAD_LIMITS if name not in os.environ]
    os.environ.update(dict.fromkeys(added, "1"))
    try:
        yield
    finally:
        for name in added:
            del os.environ[name]


def _receive(file: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _received.append(pickle.loads(file.read_bytes()))
    file.with_name("started").touch()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _perform(tasks: Sequence[int]) -> Done:
    return perform(_received[0], tasks)

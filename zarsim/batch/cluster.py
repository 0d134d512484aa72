"""Workers behind a Dask scheduler. It needs the ``cluster`` extra."""

import logging
import pickle
import secrets
import threading
import time
from collections.abc import Collection, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from distributed import Client, KilledWorker, WorkerPlugin, wait

from instruments.errors import InputError
from zarsim.batch.work import Done, code_digest, perform

_CONNECT_SECONDS = 10
_PATIENCE_SECONDS = 60
"""How long a scheduler may be without workers."""
_delivered: dict[str, tuple[bytes, threading.local]] = {}


class _Delivery(WorkerPlugin):  # type: ignore[misc]
    """The scheduler hands this to each worker once, and to any that joins later."""

    def __init__(self, name: str, work: bytes) -> None:
        self.name, self._work = name, work

    def setup(self, worker: Any) -> None:
        _delivered[self.name] = self._work, threading.local()

    def teardown(self, worker: Any) -> None:
        _delivered.pop(self.name, None)


class Cluster:
    def __init__(self, work: bytes, address: str) -> None:
        self._address, self._name = address, f"zarsim-{secrets.token_hex(8)}"
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"there is no Dask scheduler at {address} ({error}); start one with "
                "`dask scheduler`, and give the address that it prints"
            ) from None
        try:
            self._client.register_plugin(_Delivery(self._name, work), name=self._name)
        except Exception as error:
            self.close()
            raise InputError(
                f"the cluster at {address} cannot take the work ({error}); install this zarsim "
                "on the scheduler and on every worker"
            ) from None
        self._threads, self._counted = 0, -float("inf")

    @property
    def size(self) -> int:
        if time.monotonic() - self._counted > 2:
            try:
                self._threads = sum(self._client.nthreads().values())
            except Exception:
                raise self._lost("has gone") from None
            self._counted = time.monotonic()
        return max(self._threads, 1)

    def submit(self, tasks: Sequence[int]) -> Any:
        try:
            return self._client.submit(_perform, self._name, code_digest(), tasks, pure=False)
        except Exception:
            raise self._lost("has gone") from None

    def finished(self, tickets: Collection[Any]) -> list[tuple[Any, Done | None]]:
        manned = time.monotonic()
        try:
            while not (done := [ticket for ticket in tickets if ticket.done()]):
                with suppress(TimeoutError), self._client.as_current():
                    wait(list(tickets), timeout=2, return_when="FIRST_COMPLETED")
                if self.size and self._threads:
                    manned = time.monotonic()
                elif time.monotonic() - manned > _PATIENCE_SECONDS:
                    raise self._lost("has no workers (start some with `dask worker`)")
            return [(ticket, _result(ticket)) for ticket in done]
        except (CancelledError, OSError):
            raise self._lost("has gone") from None

    def close(self) -> None:
        """If the scheduler has gone, Dask logs tracebacks that add nothing to our own message."""
        log = logging.getLogger("distributed.client")
        disabled, log.disabled = log.disabled, True
        try:
            with suppress(Exception):
                if self._client.status == "running":
                    self._client.unregister_worker_plugin(self._name)
            self._client.close()
        finally:
            log.disabled = disabled

    def _lost(self, state: str) -> InputError:
        return InputError(
            f"the Dask scheduler at {self._address} {state}; the same command goes on from "
            "where this one stopped"
        )


def _result(ticket: Any) -> Done | None:
    try:
        done: Done = ticket.result()
    except KilledWorker:
        return None
    return done


def _perform(name: str, digest: str, tasks: Sequence[int]) -> Done:
    if digest != code_digest():
        raise InputError("a Dask worker has another version of zarsim; install the same on all")
    work, thread = _delivered[name]
    if not hasattr(thread, "work"):  # each thread has its own, since work keeps what it learns
        thread.work = pickle.loads(work)
    return perform(thread.work, tasks)

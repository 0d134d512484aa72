"""What a batch runs, and how a worker runs it."""

import hashlib
import importlib.util
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from instruments.errors import InputError
from zarsim.scenario.modules import PACKAGES


@dataclass(frozen=True)
class Answer:
    """What one task sends back. A worker need not share the file system, so files come too."""

    figures: Mapping[str, Any] = field(default_factory=dict)
    """Anything that JSON can hold."""
    files: Mapping[str, bytes] = field(default_factory=dict)
    """By name, such as those of a saved run."""
    error: str = ""
    """Why the task failed; empty if it did not."""


class Work(Protocol):
    """It is pickled and sent to each worker once, and then asked for tasks by number.

    An answer must depend on the number alone, and not on which tasks the worker has done before.
    """

    def __call__(self, task: int) -> Answer: ...


class Done(NamedTuple):
    answers: list[tuple[int, Answer]]
    seconds: float


def perform(work: Work, tasks: Sequence[int]) -> Done:
    """A task that fails gives its error as its answer, so the others are not lost."""
    began, answers = time.perf_counter(), []
    for task in tasks:
        try:
            answers.append((task, work(task)))
        except InputError as error:
            answers.append((task, Answer(error="; ".join(error.faults))))
        except (Exception, SystemExit) as error:
            answers.append((task, Answer(error=f"{type(error).__name__}: {error}")))
    return Done(answers, time.perf_counter() - began)


@cache
def code_digest() -> str:
    """Tells one zarsim from another, so that a batch never mixes the answers of two."""
    digest = hashlib.sha256()
    for package in PACKAGES:
        spec = importlib.util.find_spec(package)
        assert spec is not None and spec.origin is not None
        for path in sorted(Path(spec.origin).parent.rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()

"""Gathers what is wrong with the input, so that the user sees all of it at once."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from instruments.errors import InputError

SHOWN = 40
"""Faults listed for one file; the rest are counted."""


class Faults:
    """The faults of one source, shown in the order of its lines."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._found: list[tuple[int, str]] = []
        self._unlisted = 0

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, line: int, message: str) -> None:
        self._found.append((int(line), message))

    def add_many(self, count: int, faults: Iterable[tuple[int, str]]) -> None:
        """Takes a lazy run of ``count`` faults, and words only those that can be shown."""
        room = SHOWN if len(self._found) < 10 * SHOWN else 0
        listed = [(int(line), message) for line, message in islice(faults, room)]
        self._found += listed
        self._unlisted += count - len(listed)

    def check(self) -> None:
        if not self._found:
            return
        messages = [message for _, message in sorted(self._found, key=lambda fault: fault[0])]
        messages = list(dict.fromkeys(messages))
        more = self._unlisted + max(len(messages) - SHOWN, 0)
        tail = [f"{self._source}: and {more:,} more faults"] if more else []
        raise InputError(*messages[:SHOWN], *tail)


@contextmanager
def gathering(faults: list[str]) -> Iterator[None]:
    """Notes the faults of one file and carries on to the next."""
    try:
        yield
    except InputError as error:
        faults += error.faults


def shown(cell: object) -> str:
    """A cell as a message quotes it: short, and with nothing that a terminal would act on."""
    text = f"{cell:.12g}" if isinstance(cell, float) else str(cell).strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")

"""The errors that a user can mend."""

import math
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. Each argument is one fault, worded so that the user knows what to change.

    The command line prints the faults, one a line, and exits with status 2.
    """

    def __str__(self) -> str:
        return "\n".join(self.faults)

    @property
    def faults(self) -> tuple[str, ...]:
        return tuple(str(fault) for fault in self.args)


def above_zero(**figures: float) -> None:
    for name, figure in figures.items():
        if not 0 < figure < math.inf:
            raise InputError(f"{name} is {figure:g}; it must be above zero")


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: '; did you mean R186?', or nothing."""
    by_upper = {name.upper(): name for name in known}
    nearest = get_close_matches(word.upper(), sorted(by_upper), n=1, cutoff=0.6)
    return f"; did you mean {by_upper[nearest[0]]}?" if nearest else ""

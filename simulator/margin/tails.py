"""The clearing house's historical scenarios: which past days count, and the loss in their tail."""

import math

import numpy as np

from instruments.arrays import Floats, Ints


def scenario_rows(squares: Floats, recent: int, stressed: int) -> Ints:
    """The last ``recent`` moves, after the most violent run of ``stressed`` moves before them.

    ``squares`` holds the square of each move known so far, oldest first.
    """
    first_recent = max(len(squares) - recent, 0)
    length = min(stressed, first_recent)
    running = np.concatenate([[0.0], np.cumsum(squares[:first_recent])])
    start = int(np.argmax(running[length:] - running[: len(running) - length]))
    return np.concatenate([np.arange(start, start + length), np.arange(first_recent, len(squares))])


def tail_loss(losses: Floats, confidence: float) -> Floats:
    """Along the last axis, the loss that was really seen at this level: at 99.7%, the third worst
    of 1,000, and the worst of 333 or fewer."""
    count = losses.shape[-1]
    rank = max(math.ceil(count * (1 - confidence) - 1e-9), 1)
    return np.partition(losses, count - rank, axis=-1)[..., count - rank]

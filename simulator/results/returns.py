"""Growth and drawdown, with money paid in or out taken out."""

import numpy as np

from instruments.arrays import Floats
from simulator.results.tables import Table


def unit_values(daily: Table, opening: float) -> Floats | None:
    """The growth of one rand invested at the start, at each close.

    A transfer arrives in the morning. None if there was no capital to earn a return on.
    """
    nav, transfers = daily["nav"] / 100, daily["transfers"] / 100
    before = np.concatenate([[opening], nav[:-1]])
    values, level, funded = np.empty(len(nav)), 1.0, False
    starts = np.union1d([0], np.flatnonzero(transfers))
    for start, end in zip(starts, [*starts[1:], len(nav)], strict=True):
        base = before[start] + transfers[start]
        if base > 0 and level > 0:
            values[start:end], funded = level * nav[start:end] / base, True
        elif base == 0 and not nav[start:end].any():  # an empty account earns nothing
            values[start:end] = level
        else:
            return None
        level = values[end - 1]
    return values if funded else None


def drawdowns(values: Floats) -> Floats:
    """The fall from the highest unit value so far, the opening one included."""
    return values / np.maximum(np.maximum.accumulate(values), 1.0) - 1

"""Growth and drawdown, with money paid in or out taken out."""

from typing import Any

import numpy as np

from instruments.arrays import Floats
from simulator.results.tables import Table

_ALL_BUT_EMPTY = 0.01


def unit_values(daily: Table, opening: float) -> Floats | None:
    """The growth of one rand invested at the start, at each close; None if there was no capital.

    A day's profit is earned by what was there overnight, since money that arrives in the morning
    cannot be dealt with before the close. So a transfer buys or sells units at that day's close.
    """
    nav, transfers = daily["nav"] / 100, daily["transfers"] / 100
    values, level, funded = np.empty(len(nav)), 1.0, False
    days = np.flatnonzero(transfers)
    starts = np.union1d([0], np.r_[days, days[days + 1 < len(nav)] + 1])
    for start, end in zip(starts, [*starts[1:], len(nav)], strict=True):
        base, worth = nav[start - 1] if start else opening, nav[start:end] - transfers[start]
        if _opens(base, transfers[start], start):
            base, worth = base + transfers[start], nav[start:end]
        if base > 0 and level > 0:
            values[start:end], funded = level * worth / base, True
        elif base == 0 and not worth.any():  # an empty account earns nothing
            values[start:end] = level
        else:
            return None
        level = values[end - 1]
    return values if funded else None


def while_invested(levels: Floats, daily: Table) -> Floats:
    """A yardstick that stands still on the nights when the account is empty, as its units do."""
    nav, transfers = daily["nav"], daily["transfers"]
    idle = (nav[:-1] == 0) | _opens(nav[:-1], transfers[1:], 1)
    if not idle.any():
        return levels
    steps = np.where(idle, 1.0, levels[1:] / levels[:-1])
    return np.asarray(levels[0] * np.r_[1.0, steps.cumprod()])


def _opens(before: Any, transfer: Any, row: int) -> Any:
    """Whether a transfer is really the capital, and so bears the cost of that day's dealing."""
    return (row == 0) | (abs(before) < _ALL_BUT_EMPTY * transfer)


def drawdowns(values: Floats) -> Floats:
    """The fall from the highest unit value so far, the opening one included."""
    return values / np.maximum(np.maximum.accumulate(values), 1.0) - 1

"""Reverse stress: how large a case the book can bear, and how little capital bears the case."""

from collections.abc import Callable
from functools import cache
from typing import Any

from instruments.errors import InputError
from zarsim.stress.outcome import Outcome
from zarsim.stress.rig import Rig
from zarsim.stress.settings import Case

_PER_UNIT = 1_000
"""A multiple is found to a thousandth."""
_RUNGS = (0, 250, 500, 750, 1_000, 1_500, 2_000, 3_000, 4_000, 6_000, 8_000, 10_000)
_STRIDE = 8


def breaking_points(rig: Rig, case: Case) -> dict[str, Any]:
    """The smallest multiples of the case that bring a call and ruin, as the book is funded.

    More of a shock need not be worse, as with bought options, so the search climbs from nothing
    and then halves the first step that breaks.
    """

    @cache
    def breaks(size: int) -> dict[str, bool] | None:
        try:
            outcome = rig.run(*rig.shocked(case, size / _PER_UNIT))
        except InputError:  # a market so extreme that it cannot be priced
            return None
        return {kind: outcome.first(kind) is not None for kind in ("margin_call", "ruin")}

    def smallest(kind: str) -> tuple[float | None, float]:
        """With the largest multiple that was tried."""
        safe = -1
        for size in _RUNGS:
            if (broken := breaks(size)) is None:
                break
            if broken[kind]:
                least = _least(lambda one: (breaks(one) or broken)[kind], safe, size)
                return least / _PER_UNIT, size / _PER_UNIT
            safe = size
        return None, max(safe, 0) / _PER_UNIT

    (call, for_call), (ruin, for_ruin) = smallest("margin_call"), smallest("ruin")
    return {"call_multiple": call, "ruin_multiple": ruin, "searched_to": max(for_call, for_ruin)}


def least_top_up(rig: Rig, case: Case, unhampered: Outcome) -> int | None:
    """The least rand to pay in on the first morning, so that the book has no call, refused order,
    broken credit line or ruin. Negative if it has cash to spare; None if no amount serves."""
    history, stage = rig.shocked(case)
    nothing_left = -int(unhampered.nav[0]) // 100

    @cache
    def tried(rand: int) -> tuple[bool, int]:
        outcome = rig.run(history, stage, top_up=rand)
        return outcome.survives and rand >= nothing_left, outcome.slack // 100

    guess = max(-(int(unhampered.slack) // 100), nothing_left)
    for _ in range(2):  # the money earns interest, so the first guess is a little out
        survives, slack = tried(guess)
        guess = max(guess - slack, nothing_left) if survives else guess
    low, high, step = guess - 1, guess, 1
    most = 100 * (abs(guess) + abs(nothing_left) + int(unhampered.margin.max()) // 100 + 1)
    while not tried(high)[0]:
        if high > most:
            return None
        low, high, step = high, high + step, step * _STRIDE
    while low >= nothing_left and tried(low)[0]:
        low, high, step = max(low - step, nothing_left - 1), low, step * _STRIDE
    return _least(lambda rand: tried(rand)[0], low, high)


def _least(holds: Callable[[int], bool], low: int, high: int) -> int:
    """Where it begins to hold, given that it fails at `low` and holds at `high`."""
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high

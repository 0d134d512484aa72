"""The clearing house's historical scenarios: which past days count, and the loss in their tail."""

import math
from itertools import pairwise

import numpy as np

from instruments.arrays import Floats, Ints, as_days
from instruments.market import Market
from market_replay.replay import Replay
from simulator.margin.settings import Margin

_A_MONDAY = as_days("2000-01-03")


def reach(market: Market) -> int:
    """Business days from the data's first observation to the run's first day."""

    def count() -> int:
        # Not by `observations`, which would count every series as one that the run depends on.
        data = market.history.values() if isinstance(market, Replay) else ()
        first = min((one.days[0] for one in data if len(one.days)), default=market.days[0])
        return max(
            int(np.busday_count(first, market.days[0], busdaycal=market.calendar.busdays)), 2
        )

    return market.keep("margin reach", count)


def reset_rows(market: Market, rules: Margin) -> Ints:
    """For each day, the row of the latest reset.

    The weeks are counted from a fixed Monday, so runs that begin on different days reset together.
    """
    period = (market.days - _A_MONDAY).astype(np.int64) // (7 * rules.reset_weeks)
    return np.searchsorted(period, period).astype(np.int64)


def spans(resets: Ints) -> list[slice]:
    """The stretches of days that share a reset."""
    edges = [0, *(np.flatnonzero(np.diff(resets)) + 1).tolist(), len(resets)]
    return [slice(start, stop) for start, stop in pairwise(edges)]


class PastDays:
    """Chooses the scenarios among moves that end on the run's last day."""

    def __init__(self, squares: Floats, market: Market, rules: Margin) -> None:
        """`squares` says how violent each day's move was; NaN where it is not known."""
        self.known = np.flatnonzero(~np.isnan(squares))
        self._running = np.concatenate([[0.0], np.cumsum(squares[self.known])])
        self._before = len(squares) - len(market.days)
        self._recent, self._stressed = rules.lookback_days, rules.stressed_days

    def on(self, row: int) -> tuple[slice, slice]:
        """Among the `known` moves at this close: the most violent run of days before the latest
        ones, and the latest ones."""
        count = int(self.known.searchsorted(self._before + row, side="right"))
        recent = max(count - self._recent, 0)
        length = min(self._stressed, recent)
        violence = self._running[length : recent + 1] - self._running[: recent + 1 - length]
        start = int(violence.argmax())
        return slice(start, start + length), slice(recent, count)


def tail_loss(losses: Floats, confidence: float) -> Floats:
    """Along the last axis, a loss that was really seen: at 99.7%, the third worst of 1,000, and
    the worst of 333 or fewer."""
    count = losses.shape[-1]
    rank = max(math.ceil(count * (1 - confidence) - 1e-9), 1)
    return np.partition(losses, count - rank, axis=-1)[..., count - rank]

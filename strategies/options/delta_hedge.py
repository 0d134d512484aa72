"""Offsets the delta of other books' options, each in its own future."""

import math
from collections import defaultdict
from collections.abc import Sequence

from instruments.errors import InputError
from instruments.options.option import FutureOption, OptionDelta
from simulator import Desk, Strategy
from strategies.steps import at_least, nearest_lots


class DeltaHedge(Strategy):
    """Hedging in an option's own future needs no roll, and nets with what exercise delivers."""

    of: tuple[str, ...] = ()
    """The books to hedge, by name; all the others by default."""
    ratio: float = 1.0
    """The part of the delta to offset."""
    every: int = 1
    """Business days between looks."""
    band: float = 0.0
    """The delta, in futures, that may be left open in each expiry."""
    to_edge: bool = False
    """Whether to deal only back to the edge of the band, which costs less, or to its middle."""

    def __post_init__(self) -> None:
        at_least(1, every=self.every)
        at_least(0, band=self.band, ratio=self.ratio)
        if self.ratio > 10:
            raise InputError(f"ratio is {self.ratio:g}; it is a multiple, so a full hedge is 1")

    def hedged_books(self, others: Sequence[str]) -> Sequence[str]:
        return self.of or others

    def on_start(self, desk: Desk) -> None:
        self._futures: dict[str, None] = {}
        self._deltas: dict[str, OptionDelta | None] = {}

    def on_close(self, desk: Desk) -> None:
        if desk.day % self.every:
            return
        held = desk.positions(self.hedged_books(desk.other_books), ordered=True)
        delta: dict[str, float] = defaultdict(float)
        for code, units in held.items():
            study = self._study(desk, code)
            if study is not None and desk.today < study.option.future.close_out:
                desk.price(code)  # with no mark, this stops the run and says why
                delta[study.option.future.code] += units * float(desk.market.study(study))
        self._futures |= dict.fromkeys(delta)
        for future in list(self._futures):
            if desk.today >= desk.last_trade(future):
                del self._futures[future]
            else:
                wanted = -self.ratio * (delta[future] + held.get(future, 0))
                self._aim(desk, future, wanted, self.band if delta[future] else 0.0)

    def _aim(self, desk: Desk, future: str, wanted: float, band: float) -> None:
        gap = wanted - desk.position(future)
        if abs(gap) <= band:
            desk.cancel(future)
        else:
            short_of = math.copysign(band, gap) if self.to_edge else 0.0
            desk.target(future, nearest_lots(wanted - short_of, 1))

    def _study(self, desk: Desk, code: str) -> OptionDelta | None:
        if code not in self._deltas:
            option = desk.market.instrument(code)
            self._deltas[code] = OptionDelta(option) if isinstance(option, FutureOption) else None
        return self._deltas[code]

"""Offsets the other books' rand per point."""

from simulator import Desk
from strategies.rates.legs import Leg, left_to_hedge
from strategies.steps import Hedge, nearest_lots


class Dv01Hedge(Hedge):
    """Deals one instrument, in whole lots, so that a parallel move gains and loses nothing."""

    instrument: str
    """A bond; a bond's futures, as ``R186 futures``; or a swap, as ``SWAP5Y``, or as
    ``SWAP5Y-2025-01-15`` to match the dates of a loan."""
    lot: int | None = None
    """Rand of nominal: 1 for a bond and a million for a swap. Futures go by the contract."""
    roll_days: int = 5
    """Business days before close-out at which futures are rolled."""
    deliver: str = ""
    """A contract that is held to delivery in place of being rolled."""

    def on_start(self, desk: Desk) -> None:
        self._leg = Leg(desk, self.instrument, self.lot, self.roll_days, self.deliver)

    def on_close(self, desk: Desk) -> None:
        leg, books = self._leg, self.books(desk)
        rolled = leg.roll(desk) or leg.follow_split(desk)
        if not (rolled or self.is_due(desk)):
            return
        if leg.has_started(desk) and desk.positions(ordered=True):
            desk.note(f"{leg.code} has started, so the hedge is not rebalanced after that date.")
            return
        units = left_to_hedge(desk, books, self.ratio, [leg])
        risk = sum(held * desk.unit_risk(code) for code, held in units.items())
        if not risk and not desk.positions(ordered=True):
            return
        each = leg.risk(desk)
        wanted = nearest_lots(-risk / each, leg.lot)
        gap = abs((wanted - desk.position(leg.code)) * each)
        if rolled or gap > self.band * abs(self.ratio * desk.risk("rand_per_point", books)):
            desk.target(leg.code, wanted)

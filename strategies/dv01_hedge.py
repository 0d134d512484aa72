"""Offsets the other books' rand per point."""

from instruments.errors import InputError
from simulator import Desk
from strategies.steps import Hedge, at_least, nearest_lots


class Dv01Hedge(Hedge):
    instrument: str
    """The bond to sell or buy."""
    lot: int = 1

    def on_start(self, desk: Desk) -> None:
        at_least(1, lot=self.lot)
        desk.market.instrument(self.instrument)

    def on_close(self, desk: Desk) -> None:
        if not self.is_due(desk):
            return
        risk = desk.risk("rand_per_point", self.books(desk))
        if not risk and not desk.positions(ordered=True):
            return
        desk.check(self.instrument, desk.today)
        each = desk.unit_risk(self.instrument)
        if not each:
            raise InputError(f"{self.instrument} has no interest-rate risk to hedge with")
        wanted = nearest_lots(-self.ratio * risk / each, self.lot)
        if self.strays(desk.position(self.instrument), wanted):
            desk.target(self.instrument, wanted)

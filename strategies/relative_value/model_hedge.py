"""Delta-hedges over-the-counter options by a chosen model."""

from instruments.errors import InputError
from instruments.otc_options import ModelRisk
from instruments.otc_options.contract import OtcOption
from simulator import Desk
from strategies.steps import Hedge, at_least, nearest_lots


class ModelHedge(Hedge):
    """Offsets the other books' rand per point, taking each option's from `model`.

    The options keep their marks, so several of these can be compared on the same book.
    """

    instrument: str
    """The bond to sell or buy, or a swap such as ``SWAP5Y``."""
    model: str = ""
    """The name of a ``[[model]]``; by default, whichever marks each option."""
    lot: int = 1

    def on_start(self, desk: Desk) -> None:
        at_least(1, lot=self.lot)
        desk.market.instrument(self.instrument)

    def on_close(self, desk: Desk) -> None:
        if not self.is_due(desk):
            return
        held = desk.positions(self.books(desk), ordered=True)
        wanted = -self.ratio * sum(units * self._risk(desk, code) for code, units in held.items())
        present = desk.risk()
        if not self.strays(present, wanted):
            return
        each = desk.unit_risk(self.instrument)
        if not each:
            raise InputError(f"{self.instrument} has no interest-rate risk to hedge with")
        desk.order(self.instrument, nearest_lots((wanted - present) / each, self.lot))

    def _risk(self, desk: Desk, code: str) -> float:
        option = desk.market.instrument(code)
        if not isinstance(option, OtcOption):
            return desk.unit_risk(code)
        return float(desk.market.study(ModelRisk(option, self.model)))

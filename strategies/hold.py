"""Positions that the account already has when the run begins."""

from collections.abc import Mapping

from simulator import Desk, Strategy


class Hold(Strategy):
    """They are settled from the start, and their first value adds to the opening capital."""

    positions: Mapping[str, int]
    """Units by code."""

    def on_start(self, desk: Desk) -> None:
        for code, quantity in self.positions.items():
            desk.hold(code, quantity)

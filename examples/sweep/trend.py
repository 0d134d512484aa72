"""Holds a bond while its yield is below its recent average."""

from zarsim import Desk, Strategy


class FollowTheRally(Strategy):
    bond: str
    days: int = 60
    """Business days in the average."""
    band_bp: float = 0.0
    """How far the yield must cross the average before the position changes."""

    def on_start(self, desk: Desk) -> None:
        desk.market.instrument(self.bond)  # a mistyped code stops a sweep before any run

    def on_close(self, desk: Desk) -> None:
        yields = desk.market.history(self.bond, days=self.days)
        gap_bp = (yields[-1] - yields.mean()) * 10_000
        if gap_bp < -self.band_bp and not desk.position(self.bond):
            desk.target(self.bond, int(0.95 * desk.nav / desk.price(self.bond)))
        elif gap_bp > self.band_bp:
            desk.target(self.bond, 0)

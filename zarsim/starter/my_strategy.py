"""A strategy of your own. In Python, rates are fractions: 0.0025 is 25 basis points."""

from zarsim import Desk, Strategy


class BuyTheSellOff(Strategy):
    jump: float = 0.0025

    def on_close(self, desk: Desk) -> None:
        before, now = desk.market.history("R2030", days=2)
        if now - before > self.jump:
            desk.order("R2030", 5_000_000)

"""What the rolled option strategies share: when to roll, and how a strike is chosen."""

import numpy as np

from instruments.errors import InputError
from instruments.options.listing import option_code
from instruments.rates.bond_future import BondFuture
from simulator import Desk, Strategy
from strategies.steps import at_least


class Rolled(Strategy):
    """Holds options on a family's nearest future, and strikes new ones shortly before expiry."""

    future: str = "ALSI"
    """The family of futures: ALSI, a share or a bond."""
    roll_days: int = 5
    """Business days before close-out at which it rolls; at 0 the options run to expiry."""
    strike_step: float | None = None
    """Between listed strikes: by default 50 index points, R1 a share, or 0.05 of a yield."""

    def __post_init__(self) -> None:
        at_least(0, roll_days=self.roll_days)
        if self.strike_step is not None:
            at_least(0.01, strike_step=self.strike_step)

    def on_start(self, desk: Desk) -> None:
        desk.market.front(self.future, self.roll_days)
        self._struck_on: str | None = None

    def on_close(self, desk: Desk) -> None:
        front = desk.market.front(self.future, self.roll_days)
        if front == self._struck_on:
            return
        wanted = self.options(desk, front)
        desk.cancel()
        for code in desk.positions():
            if desk.today <= desk.last_trade(code) and code not in wanted:
                desk.target(code, 0)
        for code, quantity in wanted.items():
            desk.target(code, quantity)
        if any(wanted.values()):
            self._struck_on = front

    def options(self, desk: Desk, future: str) -> dict[str, int]:
        """The contracts to hold on this future. With none, it is asked again the next day."""
        raise NotImplementedError

    def option(self, desk: Desk, future: str, share: float, *, call: bool) -> str:
        """The code of the option whose strike is nearest to this share of the future's price."""
        contract, quote = desk.market.instrument(future), desk.market.quote(future)
        if isinstance(contract, BondFuture):
            price = contract.period.unrounded(np.asarray(quote))
            strike, step = 100 * float(contract.period.solve(share * price)), 0.05
        elif contract.quoted_as_rate:
            strike, step = 100 * (1 - share * (1 - quote)), 0.05
        else:
            strike, step = share * quote, 50.0 if self.future in ("ALSI", "ALMI") else 1.0
        step = self.strike_step or step
        if not strike >= step / 2:
            raise InputError(
                f"{future} has no strike at {share:.0%} of its price; choose one nearer to 100%"
            )
        return option_code(future, call, round(round(strike / step) * step, 2))


def check_strikes(**shares: float | None) -> None:
    for name, share in shares.items():
        if share is not None and not 0.2 <= share <= 3:
            raise InputError(
                f"{name} is {share * 100:g}% of the future's price; a scenario gives a strike in "
                "percent (90), and Python as a fraction (0.9)"
            )

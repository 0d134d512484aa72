"""Sells puts, calls or both, for their premium."""

from instruments.errors import InputError
from instruments.settings import Percent
from simulator import Desk
from strategies.options.rolling import Rolled, check_strikes
from strategies.steps import at_least


class SellOptions(Rolled):
    """After a close-out or a refused order, it waits for the next roll."""

    put: Percent | None = None
    """The strike of the puts to sell, as a part of the future's price."""
    call: Percent | None = None
    contracts: int | None = None
    """How many of each."""
    leverage: float | None = None
    """In place of `contracts`: the value of their futures, as a multiple of net asset value."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_strikes(put=self.put, call=self.call)
        if self.put is None and self.call is None:
            raise InputError("put or call is needed: a strike in percent of the future, such as 90")
        if (self.contracts is None) == (self.leverage is None):
            raise InputError("contracts or leverage is needed, and not both")
        at_least(0, contracts=self.contracts or 0, leverage=self.leverage or 0)

    def options(self, desk: Desk, future: str) -> dict[str, int]:
        contracts = self.contracts or 0
        if self.leverage is not None:
            contracts = int(self.leverage * max(desk.nav, 0) / desk.exposure(future))
        return {
            self.option(desk, future, share, call=call): -contracts
            for share, call in ((self.put, False), (self.call, True))
            if share is not None and contracts
        }

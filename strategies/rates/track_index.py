"""Follows a bond index with the bonds themselves."""

from instruments.errors import InputError
from instruments.rates import BondIndex
from simulator import Desk, Strategy
from strategies.rates.studies import IndexHoldings
from strategies.steps import at_least


class TrackIndex(Strategy):
    """Keeps the account's value in the index's bonds, and reinvests coupons as they arrive."""

    index: str
    """The code of a ``[[bond_index]]``."""
    share: float = 1.0
    """The part of the account's value that tracks it."""
    band: float = 0.002
    """It deals once the trades needed come to this part of that value."""
    lot: int = 1

    def __post_init__(self) -> None:
        at_least(0, share=self.share, band=self.band)
        at_least(1, lot=self.lot)
        if self.share > 10:
            raise InputError(f"share is {self.share:g}; it is a part, so the whole account is 1")

    def on_start(self, desk: Desk) -> None:
        index = desk.market.instrument(self.index)
        if not isinstance(index, BondIndex):
            raise InputError(f"index is {self.index}, which is not a [[bond_index]]")
        self._index = index

    def on_close(self, desk: Desk) -> None:
        desk.record(self.index, desk.market.quote(self.index))
        # The index reinvests a coupon when it goes ex; the fund has to wait for the cash.
        held = sum(units * desk.price(code) for code, units in desk.positions().items())
        value = max(min(self.share * desk.nav, held + max(desk.available, 0.0)), 0.0)
        nominal = value * desk.market.study(IndexHoldings(self._index))
        wanted = {
            code: int(amount / self.lot) * self.lot
            for code, amount in zip(self._index.codes, nominal, strict=True)
            if amount
        }
        # It sells what has left the index, and the legs of a bond that split before it was sold.
        wanted = {code: 0 for code in desk.positions() if desk.tradable(code)} | wanted
        gap = sum(abs(units - desk.position(c)) * desk.price(c) for c, units in wanted.items())
        if gap > self.band * value:
            for code, units in wanted.items():
                desk.target(code, units, cut_to=self.lot)

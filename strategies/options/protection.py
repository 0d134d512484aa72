"""Bought puts under other books, alone or paid for by sold calls."""

from bisect import bisect_left
from collections.abc import Sequence

from instruments.errors import InputError
from instruments.settings import Percent
from simulator import Desk
from strategies.options.rolling import Rolled, check_strikes
from strategies.steps import at_least, nearest_lots

_SEARCH_STEPS = 1024


class ProtectivePut(Rolled):
    """Buys a put for each future that the other books are worth, sized afresh at each roll."""

    put: Percent = 0.95
    """The strike, as a part of the future's price."""
    of: tuple[str, ...] = ()
    """The books to protect, by name; all the others by default."""
    ratio: float = 1.0
    """The part of their exposure to protect."""
    exposure: float | None = None
    """Rand held outside the run, to protect in place of any book."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_strikes(put=self.put)
        at_least(0, ratio=self.ratio, exposure=self.exposure or 0)
        if self.ratio > 10:
            raise InputError(f"ratio is {self.ratio:g}; it is a multiple, so full cover is 1")

    def hedged_books(self, others: Sequence[str]) -> Sequence[str]:
        return self.of or (others if self.exposure is None else ())

    def options(self, desk: Desk, future: str) -> dict[str, int]:
        contracts = nearest_lots(self.ratio * self._in_futures(desk, future), 1)
        if contracts < 0:
            desk.note("The books are net short at times, and no puts are bought then.")
        elif not contracts and self.ratio and desk.positions(self.hedged_books(desk.other_books)):
            desk.note(
                f"The books are worth less than half a future on {self.future} at times, and no "
                'puts are bought then. For bonds, name one, as future = "R2030".'
            )
        return {self.option(desk, future, self.put, call=False): contracts} if contracts > 0 else {}

    def _in_futures(self, desk: Desk, future: str) -> float:
        """Bonds count by their rand per point, and shares and index futures by their delta."""
        if self.exposure is not None:
            return self.exposure / desk.exposure(future)
        books = self.hedged_books(desk.other_books)
        if desk.market.instrument(future).quoted_as_rate:
            return desk.risk("rand_per_point", books) / desk.unit_risk(future, "rand_per_point")
        return desk.risk("delta", books) / desk.unit_risk(future, "delta")


class Collar(ProtectivePut):
    """Sells a call against each put, giving up the gains above its strike."""

    call: Percent | None = None
    """The strike, as a part of the future's price; by default the highest that pays for the put."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_strikes(call=self.call)
        if self.call is not None and self.call <= self.put:
            raise InputError(f"call is {self.call:.0%}; it must be above the put, {self.put:.0%}")

    def options(self, desk: Desk, future: str) -> dict[str, int]:
        wanted = super().options(desk, future)
        for put, contracts in list(wanted.items()):
            share = self.call or self._costless(desk, future, desk.price(put))
            wanted[self.option(desk, future, share, call=True)] = -contracts
        return wanted

    def _costless(self, desk: Desk, future: str, premium: float) -> float:
        # A skew moves the answer from the put's mirror image, but not to twice as far.
        on_rate = desk.market.instrument(future).quoted_as_rate
        low, high = (
            min(self.put, 2 - self.put),
            1 + 2 * abs(1 - self.put) + (0.01 if on_rate else 0.1),
        )

        def share(step: int) -> float:
            return low + (high - low) * step / _SEARCH_STEPS

        def too_cheap(step: int) -> bool:
            return desk.price(self.option(desk, future, share(step), call=True)) < premium

        return share(max(bisect_left(range(_SEARCH_STEPS), True, key=too_cheap) - 1, 0))

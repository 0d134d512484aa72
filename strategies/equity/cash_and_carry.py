"""Index arbitrage: a future that has strayed from fair value, against the shares under it."""

from instruments.equity import Equities, Share, ShareIndex
from instruments.equity.index import SharesPerPoint
from instruments.errors import InputError
from instruments.future import Future
from instruments.settings import Percent
from simulator import Desk, Execution, Strategy
from strategies.equity.studies import FairValue, equity_future
from strategies.steps import at_least, nearest_lots

_LAST_ENTRY = 2
"""Business days before close-out: later, an order and its unwinding would cross."""
_DRIFT = 0.01
"""A share is traded again only once it is this far from its place in the basket."""
_ROOM = 1.02
"""Cash is kept for tax, fees and a day's rise."""


class CashAndCarry(Strategy):
    """Sells a dear future and buys the basket, or the reverse, and holds both to close-out."""

    contracts: int
    """The most to deal; fewer if cash is short."""
    future: str = "ALSI"
    threshold: Percent = 0.005
    """How far the future's quote must be from fair value. It has to cover tax and costs."""
    exit: Percent | None = None
    """The trade is unwound early once no more than this much of the gap is left."""
    reverse: bool = True
    """Whether it also buys a cheap future, and sells the shares short."""

    def __post_init__(self) -> None:
        at_least(1, contracts=self.contracts)
        if not 0 < self.threshold < 0.2:
            raise InputError(
                f"threshold is {self.threshold * 100:g}%; a scenario gives it in percent (0.5), "
                "and Python as a fraction (0.005)"
            )
        if self.exit is not None and not self.exit < self.threshold:
            raise InputError(f"exit is {self.exit * 100:g}%; it must be below threshold")

    def on_start(self, desk: Desk) -> None:
        self._future = equity_future(desk, desk.market.front(self.future, _LAST_ENTRY))
        self._quoted = False
        fills = [rules.fill for rules in desk.market.settings_of(Execution)]
        rules = [*desk.market.settings_of(Equities), Equities()][0]
        under = desk.market.instrument(self._future.underlying)
        delivers = isinstance(under, Share) and rules.futures_settle == "shares"
        self._sells_ahead = "same_close" not in fills and not delivers
        self._members: tuple[str, ...] = ()
        if isinstance(under, ShareIndex):
            self._members = tuple(sorted(set(under.members).union(*under.changes.values())))

    def on_close(self, desk: Desk) -> None:
        held = desk.positions(ordered=True).get(self._future.code, 0)
        if not held:
            self._future = equity_future(desk, desk.market.front(self.future, _LAST_ENTRY))
        future, gap = self._future, self._gap(desk, self._future)
        if gap is not None:
            if not held and not desk.positions():
                held = self._size(desk, future, gap)
                desk.target(future.code, held)
            elif held and self.exit is not None and (gap if held < 0 else -gap) <= self.exit:
                desk.target(future.code, held := 0)
        tomorrow = desk.market.calendar.add_business_days(desk.today, 1)
        closing = self._sells_ahead and tomorrow >= future.close_out
        self._hold_basket(desk, future, 0 if closing else -held)
        if desk.today == desk.end and not self._quoted:
            desk.note(f"The data never quotes a front {self.future} future, so nothing is dealt.")

    def _gap(self, desk: Desk, future: Future) -> float | None:
        """Only two fresh quotes can show one."""
        if any(desk.market.source(code) != "quoted" for code in (future.code, future.underlying)):
            return None
        self._quoted = True
        gap = desk.market.quote(future.code) / float(desk.market.study(FairValue(future))) - 1
        desk.record("gap to fair value", gap)
        return gap

    def _size(self, desk: Desk, future: Future, gap: float) -> int:
        if abs(gap) < self.threshold or (gap < 0 and not self.reverse):
            return 0
        side = -1 if gap > 0 else 1
        margin = max(desk.initial_margin({future.code: side}) - desk.initial_margin(), 0)
        each = margin + desk.exposure(future.code) * (_ROOM if gap > 0 else _ROOM - 1)
        contracts = min(self.contracts, int(max(desk.available, 0) / each))
        if contracts < self.contracts:
            desk.note("Cash is short at times, and fewer contracts are dealt then.")
        return side * contracts

    def _hold_basket(self, desk: Desk, future: Future, contracts: int) -> None:
        wanted = {future.underlying: contracts * future.size} if contracts else {}
        if contracts and self._members:
            per_point = desk.market.study(SharesPerPoint(future.underlying, self._members))
            wanted = dict(zip(self._members, contracts * future.size * per_point, strict=True))
        held = desk.positions(ordered=True)
        for code in [*wanted, *(code for code in held if code not in wanted)]:
            units = nearest_lots(wanted.get(code, 0), 1)
            strays = abs(held.get(code, 0) - units) > _DRIFT * abs(units)
            if strays and not isinstance(desk.market.instrument(code), Future):
                desk.target(code, units)

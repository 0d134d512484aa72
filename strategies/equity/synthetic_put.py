"""Portfolio insurance: a put's delta, held in its place (West 9.7)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from instruments.arrays import DAYS_IN_YEAR
from instruments.conventions import months_on
from instruments.equity import ForwardPrice
from instruments.equity.volatility import check_volatility
from instruments.errors import InputError
from instruments.future import Future
from instruments.options import black_greeks
from instruments.settings import Percent
from instruments.volatility import VolatilityEstimate
from simulator import Desk
from strategies.equity.studies import UnitsSince, equity_future
from strategies.options.rolling import check_strikes
from strategies.steps import Hedge, Roll, at_least, nearest_lots


@dataclass
class _Put:
    """The option that is being copied."""

    struck: date
    expiry: date
    strike: float
    """In the unit of the future's quote."""
    contracts: float
    rolls_left: int


class SyntheticPut(Hedge):
    """Sells more as the market falls, and buys back as it rises. It pays no premium: its cost is
    the volatility that comes, and it does not protect against a gap."""

    put: Percent = 0.95
    """The strike, as a part of the forward price."""
    future: str = "ALSI"
    quarters: int = 1
    """The close-outs for which one strike and size stand."""
    volatility: Percent | None = None
    """By default the scenario's ``[volatility_estimate]``, or an EWMA, of the days already past."""
    deal_in: Literal["futures", "underlying"] = "futures"
    exposure: float | None = None
    """Rand held outside the run, to protect in place of any book."""
    roll_days: int = 5

    def __post_init__(self) -> None:
        super().__post_init__()
        check_strikes(put=self.put)
        check_volatility(self.volatility)
        at_least(1, quarters=self.quarters)
        at_least(0, ratio=self.ratio, exposure=self.exposure or 0)
        if self.deal_in not in ("futures", "underlying"):
            raise InputError(f'deal_in is "{self.deal_in}"; use "futures" or "underlying"')

    def hedged_books(self, others: Sequence[str]) -> Sequence[str]:
        return self.of or (others if self.exposure is None else ())

    def on_start(self, desk: Desk) -> None:
        self._roll = Roll(self.future, self.roll_days)
        self._front = equity_future(desk, self._roll.front(desk))
        named = desk.market.settings_of(VolatilityEstimate)
        self._estimate = (named[0] if named else VolatilityEstimate()).study(self._front.underlying)
        self._put: _Put | None = None

    def on_close(self, desk: Desk) -> None:
        front = equity_future(desk, self._roll.front(desk))
        rolling, self._front = front != self._front, front
        if self._put and rolling:
            self._put.rolls_left -= 1
        if fresh := not (self._put and self._put.rolls_left):
            self._put = self._strike(desk, front)
        if not (fresh or rolling or self.is_due(desk)):
            return
        contracts = self._delta(desk, front, self._put) if self._put else 0.0
        if self.deal_in == "futures":
            wanted = nearest_lots(contracts, 1)
            if rolling or self.strays(desk.position(front.code), wanted):
                self._roll.target(desk, wanted)
        else:
            each = desk.exposure(front.code) / desk.unit_risk(front.underlying, "delta")
            wanted = nearest_lots(contracts * each, 1)
            if self.strays(desk.position(front.underlying), wanted):
                desk.target(front.underlying, wanted)

    def _strike(self, desk: Desk, front: Future) -> _Put | None:
        exposure = desk.risk("delta", self.books(desk)) if self.exposure is None else self.exposure
        if exposure < 0:
            desk.note("The books are net short at times, and nothing is insured then.")
        if exposure <= 0:
            return None
        expiry = months_on(front.close_out, 3 * (self.quarters - 1))
        strike = self.put * self._forward(desk, front, expiry)
        contracts = self.ratio * exposure / desk.exposure(front.code)
        return _Put(desk.today, expiry, strike, contracts, self.quarters)

    def _delta(self, desk: Desk, front: Future, put: _Put) -> float:
        """In front futures."""
        units = float(desk.market.study(UnitsSince(front.underlying, put.struck)))
        forward = self._forward(desk, front, put.expiry) * units
        volatility = self.volatility or float(desk.market.study(self._estimate))
        years = max((put.expiry - desk.today).days, 0) / DAYS_IN_YEAR
        delta = float(black_greeks(forward, put.strike, volatility, years, call=False).delta)
        desk.record("part sold", -delta)
        return put.contracts * delta * forward / desk.market.quote(front.code)

    def _forward(self, desk: Desk, front: Future, expiry: date) -> float:
        quote = desk.market.quote(front.code)
        if expiry <= front.close_out:
            return quote
        far, near = (ForwardPrice(front.underlying, day) for day in (expiry, front.close_out))
        return quote * float(desk.market.study(far) / desk.market.study(near))

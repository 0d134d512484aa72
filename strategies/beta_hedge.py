"""Offsets exposure to the share market with index futures."""

from collections.abc import Sequence
from typing import Literal

from instruments.errors import InputError
from instruments.volatility import Beta
from instruments.volatility.estimators import check_decay
from simulator import Desk
from strategies.steps import Hedge, Roll, nearest_lots


class BetaHedge(Hedge):
    """Sells beta times the exposure in the front future, in whole contracts, and rolls it."""

    beta: float | Literal["estimated"] = 1.0
    """An estimate is each position's own EWMA beta, from the days already past."""
    future: str = "ALSI"
    exposure: float | None = None
    """Rand held outside the run. By default the exposure is that of the books hedged: each
    position's delta, or its value if it has none."""
    roll_days: int = 5
    decay: float = 0.97
    """Of the estimate."""
    series: str | None = None
    """The price of what is held outside the run, for its estimate."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_decay(self.decay)
        if isinstance(self.beta, str) and self.beta != "estimated":
            raise InputError(f'beta is "{self.beta}"; give a number, or "estimated"')
        if (self.series is not None) != (self.beta == "estimated" and self.exposure is not None):
            raise InputError(
                'series must be given when exposure has beta = "estimated", and only then'
            )

    def hedged_books(self, others: Sequence[str]) -> Sequence[str]:
        return self.of or (others if self.exposure is None else ())

    def on_start(self, desk: Desk) -> None:
        self._roll = Roll(self.future, self.roll_days)
        self._roll.front(desk)

    def on_close(self, desk: Desk) -> None:
        rolling = self._roll.is_due(desk)
        if not (rolling or self.is_due(desk)):
            return
        front, exposure = self._roll.front(desk), self._exposure(desk)
        each = desk.exposure(front) if exposure else 1.0
        wanted = nearest_lots(-self.ratio * exposure / each, 1)
        if rolling or self.strays(desk.position(front), wanted):
            self._roll.target(desk, wanted)

    def _exposure(self, desk: Desk) -> float:
        """Rand of the index that would move as the exposure does."""
        if self.exposure is not None:
            parts = [(self.series or "", self.exposure)]
        else:
            parts = [
                (code, units * (desk.unit_risk(code, "delta") or desk.unit_risk(code, "value")))
                for code, units in desk.positions(self.books(desk), ordered=True).items()
            ]
        total = sum(rand for _, rand in parts)
        if not isinstance(self.beta, str):
            return self.beta * total
        weighted = sum(rand * self._estimate(desk, code) for code, rand in parts if rand)
        if total:
            desk.record("beta", weighted / total)
        return weighted

    def _estimate(self, desk: Desk, code: str) -> float:
        """A contract has the beta of what its delta is in."""
        index = _underlying(desk, self._roll.front(desk))
        code = code if self.series else _underlying(desk, code)
        return 1.0 if code == index else float(desk.market.study(Beta(code, index, self.decay)))


def _underlying(desk: Desk, code: str) -> str:
    instrument = desk.market.instrument(code)
    return str(getattr(getattr(instrument, "future", instrument), "underlying", code))

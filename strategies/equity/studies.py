"""What the equity strategies need to know of a future and of what lies under it."""

from dataclasses import dataclass
from datetime import date

from instruments.arrays import Floats
from instruments.equity.underlying import underlying_of
from instruments.errors import InputError
from instruments.future import Future
from instruments.market import Market, Study
from simulator import Desk


def equity_future(desk: Desk, code: str) -> Future:
    future = desk.market.instrument(code)
    if not isinstance(future, Future) or future.quoted_as_rate:
        raise InputError(f"future is {future.family}; name ALSI, ALMI or a share")
    return future


@dataclass(frozen=True)
class FairValue(Study):
    future: Future

    def over(self, market: Market) -> Floats:
        return self.future.fair_value(market).values

    def why(self, market: Market, row: int) -> str:
        return self.future.fair_value(market).why(row)


@dataclass(frozen=True)
class UnitsSince(Study):
    """The shares that one share has become since a day that is past."""

    code: str
    day: date

    def over(self, market: Market) -> Floats:
        return underlying_of(market, self.code).units_since(market, self.day)

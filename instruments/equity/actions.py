"""What a company does to its shares. Amounts are in the unit of the share's prices.

Each has a last day to trade: whoever holds the share at that close takes part, and the share
is ex from the next business day.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import ClassVar, TypeAlias

from instruments.arrays import Floats
from instruments.errors import InputError, above_zero
from instruments.market import Market
from instruments.settings import Settings


@dataclass(frozen=True)
class Dividend:
    last_day_to_trade: date
    pay: date
    amount: float
    """For one share, before any split that goes ex on the same day."""
    special: bool = False
    """A special dividend is not expected to recur."""
    forecast: bool = False
    """A forecast prices forwards until the dividend itself is declared, and is never paid."""
    declared: date | None = None
    """The day from whose close it is known. A forecast with none is known throughout."""

    kind: ClassVar[str] = "dividend"

    def __post_init__(self) -> None:
        last = _weekday(self.last_day_to_trade)
        above_zero(amount=self.amount)
        if self.pay < last:
            raise InputError(
                f"pay is {self.pay}, before the dividend's last day to trade, {last}; a dividend "
                "is paid after it, so check whether the two are swapped"
            )
        if self.declared is not None and self.declared > last:
            raise InputError(
                f"declared is {self.declared}, after the dividend's last day to trade, {last}"
            )

    def restated(self, price: Floats) -> Floats:
        """A cum price as an ex price."""
        return price - self.amount


@dataclass(frozen=True)
class Split:
    """Every `old` shares become `new` ones. In a consolidation, `new` is the smaller."""

    last_day_to_trade: date
    new: float
    old: float = 1

    kind: ClassVar[str] = "split"

    def __post_init__(self) -> None:
        _weekday(self.last_day_to_trade)
        above_zero(new=self.new, old=self.old)
        if self.new == self.old:
            raise InputError(f"new and old are both {self.new:g}; a 2-for-1 split has new = 2")

    @property
    def ratio(self) -> Fraction:
        return _exactly(self.new, self.old)

    def restated(self, price: Floats) -> Floats:
        return price * self.old / self.new


@dataclass(frozen=True, kw_only=True)
class RightsIssue:
    """Every `old` shares bring `new` nil-paid letters, each a right to buy a share at `price`."""

    last_day_to_trade: date
    new: float
    old: float = 1
    price: float
    closes: date
    """The letters' last day."""
    letter: str | None = None
    """Their code; by default the share's, with an N."""
    take_up: bool = True
    """Whether letters still held, and in the money, are taken up. Otherwise they are sold."""

    kind: ClassVar[str] = "rights_issue"

    def __post_init__(self) -> None:
        last = _weekday(self.last_day_to_trade)
        above_zero(new=self.new, old=self.old, price=self.price)
        if self.closes <= last:
            raise InputError(f"closes is {self.closes}, not after the last day to trade, {last}")

    @property
    def ratio(self) -> Fraction:
        return _exactly(self.new, self.old)

    def restated(self, price: Floats) -> Floats:
        """The theoretical ex-rights price. Rights above the market are worth nothing."""
        gain: Floats = (price - self.price).clip(0)
        return price - gain * self.new / (self.new + self.old)


Action: TypeAlias = Dividend | Split | RightsIssue


class ActionSource(Settings):
    """Settings that bring the actions of many shares, as a file does."""

    def by_share(self, market: Market) -> Mapping[str, Sequence[Action]]:
        return {}


def _weekday(last: date) -> date:
    if last.weekday() > 4:
        raise InputError(f"last_day_to_trade is {last}, a {last:%A}, when nothing trades")
    return last


def _exactly(new: float, old: float) -> Fraction:
    """As typed, so that 0.1 for one of 10 shares is a whole share."""
    return Fraction(str(new)) / Fraction(str(old))

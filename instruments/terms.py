"""The records in which an instrument tells a venue what it pays and becomes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import TYPE_CHECKING

from instruments.arrays import Floats

if TYPE_CHECKING:
    from instruments.instrument import Instrument


@dataclass(frozen=True)
class Flow:
    """A payment to whoever holds the instrument; a short holder pays it.

    From the first day whose standard settlement is on or after `record`, marks must leave the
    payment out, and the book counts it as owed.
    """

    record: date
    """Units that settle before this date are paid."""
    pay: date
    """The cash moves on this date, or the next business day."""
    amount: float
    """Rand for one unit; NaN if it cannot be known, which stops a run that holds it."""
    kind: str
    """Its name in the cash statement, such as ``coupon``."""
    final: bool = False
    """Whether it retires the position, as a redemption does."""
    why: str = ""
    """The message for an amount that is NaN."""
    ex: date | None = None
    """The first day that marks leave it out, where that does not follow from `record`."""
    expected: Callable[[], Floats] | None = None
    """Gives the amount as each day sees it, for a deal that passes it on before it is fixed."""


@dataclass(frozen=True)
class Conversion:
    """A split or the like: on the morning of `day`, scrip and unsettled trades are exchanged."""

    day: date
    kind: str
    into: Callable[[int], dict[str, int]]
    """From a signed quantity to the codes and quantities that replace it."""
    prices: Mapping[str, float] = field(default_factory=dict)
    """The last close, restated as rand for a unit of each new code. With these a position is
    exchanged as a whole, and working orders follow it. A SAFEX contract needs them."""
    ratio: float = 1.0
    """A price before, over the same price after."""
    fractions: Callable[[int], float] | None = None
    """From a signed quantity to the rand paid for the parts of units that `into` drops."""

    @staticmethod
    def at_ratios(
        day: date,
        kind: str,
        units: Mapping[str, Fraction],
        prices: Mapping[str, float],
        ratio: float,
    ) -> "Conversion":
        """Each unit becomes `units`, rounded towards zero, with cash for what is left."""

        def into(held: int) -> dict[str, int]:
            return {code: int(held * each) for code, each in units.items()}

        def fractions(held: int) -> float:
            return sum((held * units[code] - n) * prices[code] for code, n in into(held).items())

        return Conversion(day, kind, into, prices, ratio, fractions)


@dataclass(frozen=True)
class Delivery:
    """A trade that an expiry or exercise brings about."""

    instrument: "Instrument"
    units: float
    """Bought for each unit held; negative if sold."""
    quote: float
    """The yield, rate or price at which it is dealt."""
    settle: date | None = None
    taxed: bool = True
    """Whether it pays the instrument's `purchase_tax`."""


@dataclass(frozen=True)
class Outcome:
    """What a position becomes at expiry or exercise."""

    price: float
    """Rand for one unit, at which the position is closed."""
    deliveries: tuple[Delivery, ...] = ()


@dataclass(frozen=True)
class CarryPrices:
    """The two legs of a carry, for one deal or many."""

    first_price: Floats
    """The rounded all-in price per R100 at which the first leg settles."""
    forward: Floats
    """The unrounded forward all-in price."""
    second_yield: Floats
    second_price: Floats
    """The rounded all-in price of the second yield."""

"""The rules of JIBAR and of its end, where they could not be confirmed."""

from dataclasses import dataclass
from datetime import date
from typing import ClassVar

from instruments.errors import InputError
from instruments.settings import Percent, Settings


@dataclass(frozen=True)
class Jibar(Settings):
    """After its last day, a JIBAR fixing is ZARONIA compounded in arrears, plus a spread."""

    table: ClassVar[str] = "jibar"

    last_day: date = date(2026, 12, 31)
    """The last day on which it is published."""
    fallback_spread: Percent = 0.001619
    """Added to compounded ZARONIA in place of three-month JIBAR. It is also the gap between
    the two curves, on days when one is modelled from the other."""
    observation_shift: int = 2
    """Business days by which ZARONIA's period runs ahead of the interest period."""
    future_rand_per_point: float = 2.5
    """Rand that one JIBAR future gains when its rate falls by a basis point."""

    def __post_init__(self) -> None:
        if not abs(self.fallback_spread) < 0.05:
            raise InputError(
                f"fallback_spread is {self.fallback_spread:.2%}; a scenario gives it in percent "
                "(0.1619), and Python as a fraction (0.001619)"
            )
        if not 0 <= self.observation_shift <= 10:
            raise InputError("observation_shift must be from 0 to 10 business days")
        if not self.future_rand_per_point > 0:
            raise InputError("future_rand_per_point must be above zero")

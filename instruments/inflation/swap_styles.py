"""What each of the four inflation swaps pays, on one rand of notional.

To the receiver of CPI, each period pays ``rest + scale * fixed``, where ``fixed`` is the swap's
rate or, for a swap with one payment, the growth at that rate. Forecasts and actual payments go
through the same formula.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from instruments.arrays import Days, Floats, years_between
from instruments.conventions import growth
from instruments.curves.schedules import Periods

StyleName: TypeAlias = Literal["real_zero_coupon", "real_coupon", "zero_coupon", "year_on_year"]


@dataclass(frozen=True)
class Style:
    head: str
    """What its codes begin with."""
    real: bool
    """South African swaps fix the real rate, against JIBAR; international ones fix inflation."""
    once: bool
    """Whether everything is paid at the end."""

    @property
    def months(self) -> int:
        """The length of a period."""
        return 3 if self.real else 12

    def paying(self, periods: Periods) -> Periods:
        """The periods over which each payment's CPI ratio is taken."""
        first = periods.starts[..., :1]
        if self.once:
            return Periods(first, periods.ends[..., -1:], periods.pays[..., -1:])
        return Periods(first, periods.ends, periods.pays) if self.real else periods

    def terms(self, periods: Periods, ratios: Floats, jibar: Floats) -> tuple[Floats, Floats]:
        """``rest`` and ``scale``, from the payments' CPI ratios and each period's interest."""
        if not self.real:
            return (ratios, -np.ones(1)) if self.once else (ratios - 1, -periods.years)
        if self.once:
            return -np.cumprod(1 + jibar, axis=-1, dtype=np.float64)[..., -1:], ratios
        # At the end an indexed principal is exchanged for a plain one.
        last = periods.ends == periods.ends[..., -1:]
        return np.where(last, ratios - 1, 0.0) - jibar, ratios * periods.years

    def fixed(self, rate: Floats | float, start: Days, end: Days) -> Floats:
        return growth(rate, years_between(start, end), "NACS") if self.once else np.asarray(rate)

    def rate(self, fixed: Floats, start: Days, end: Days) -> Floats:
        """The inverse of `fixed`."""
        if not self.once:
            return fixed
        return 2 * np.expm1(np.log(fixed) / (2 * years_between(start, end)))


STYLES: dict[StyleName, Style] = {
    "real_zero_coupon": Style("REALZC", real=True, once=True),
    "real_coupon": Style("REALSWAP", real=True, once=False),
    "zero_coupon": Style("ZCIS", real=False, once=True),
    "year_on_year": Style("YOYIS", real=False, once=False),
}

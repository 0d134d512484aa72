"""An inflation-linked bond's terms, and its prices from a real yield and CPI."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Days, Floats, as_days
from instruments.bonds.carry import forward_price
from instruments.bonds.formula import PRICE_DECIMALS, YIELD_DECIMALS, BondPrice
from instruments.bonds.government import listings
from instruments.bonds.terms import BondTerms, Dates
from instruments.conventions import Compounding, round_half_away
from instruments.errors import InputError
from instruments.inflation.cpi import CpiIndex
from instruments.terms import CarryPrices

_HOW_TO_GIVE = "--base-cpi, or base_cpi under [cpi] in a scenario"
# Prices a tenth below those at issue are far likelier to be on another base than to be true.
_LEAST_LIKELY_RATIO = 0.9
# Base CPIs this close are on one base: rounding moves one by less, and a year's inflation by more.
_SAME_BASE = 0.01


def indexed(real: Floats, ratio: Floats | float) -> Floats:
    """The exchange's rule: a rounded real figure times the unrounded index ratio, rounded."""
    return round_half_away(real * ratio, PRICE_DECIMALS)


@dataclass(frozen=True)
class LinkerTerms(BondTerms):
    """A bond whose coupons and principal grow with CPI. Its yields are real.

    The methods that it shares with a fixed-coupon bond, such as `price`, leave indexation out.
    """

    base_cpi: float | None = None
    """The reference CPI at issue. A government bond's is built in."""
    base_year: int | None = None
    """The year whose December is 100 for `base_cpi`; by default that of the CPI data."""
    issued: date | None = None
    """The first settlement date, whose reference CPI then serves as the base CPI."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.base_cpi is not None and not 0 < self.base_cpi < np.inf:
            raise InputError(f"{self.code} has a base CPI of {self.base_cpi:g}; it must be above 0")
        if self.base_cpi is not None and self.issued is not None:
            raise InputError(f"{self.code}: give base_cpi or issued, but not both")
        if self.base_cpi is None and self.base_year is not None:
            raise InputError(f"{self.code}: base_year describes base_cpi, so give that too")

    def base_on(self, cpi: CpiIndex) -> float:
        """Its base CPI on the base of `cpi`. It is never carried over from another base."""
        if self.issued is not None:
            return float(cpi.reference(self.issued))
        listing = listings().get(self.code)
        known = listing.base_cpi if listing else {}
        if self.base_cpi is not None and self.base_year is None:
            _check_against_built_in(self.code, self.base_cpi, known, cpi)
            return self.base_cpi
        if self.base_cpi is not None and self.base_year is not None:
            known = {self.base_year: self.base_cpi}
        if cpi.base in known:
            return known[cpi.base]
        if not known:
            raise InputError(
                f"{self.code} has no base CPI built in; give it on the base of {cpi.origin} "
                f"({_HOW_TO_GIVE})"
            )
        if cpi.base is None:
            raise InputError(cpi.why_no_base())
        raise InputError(
            f"{cpi.origin} has December {cpi.base} = 100, and {self.code} has no base CPI on that "
            f"base; give the Treasury's restated figure ({_HOW_TO_GIVE}), or CPI with December "
            f"{' or '.join(map(str, known))} = 100"
        )

    def check_ratio(self, ratio: Floats | float, cpi: CpiIndex) -> None:
        """Refuse a base CPI of unstated base that cannot belong with this index."""
        highest = np.max(np.nan_to_num(ratio))
        if self.base_cpi and self.base_year is None and 0 < highest < _LEAST_LIKELY_RATIO:
            raise InputError(
                f"{self.code}'s base CPI of {self.base_cpi:g} gives an index ratio of "
                f"{highest:.3f}, so it seems to be on another base than {cpi.origin}; restate it, "
                "or confirm it with base_year in a [[linker]] table"
            )

    def index_ratio(self, settle: Dates, cpi: CpiIndex) -> Floats:
        ratio = cpi.reference(settle) / self.base_on(cpi)
        self.check_ratio(ratio, cpi)
        return ratio

    def indexed_price(self, yields: ArrayLike, settle: Dates, cpi: CpiIndex) -> BondPrice:
        """The all-in price, clean price and accrued interest per R100, as they settle."""
        real, ratio = self.price(yields, settle), self.index_ratio(settle, cpi)
        all_in, accrued = indexed(real.all_in, ratio), indexed(real.accrued, ratio)
        return BondPrice(all_in, round_half_away(all_in - accrued, PRICE_DECIMALS), accrued)

    def indexed_carry(
        self,
        yields: ArrayLike,
        first: Dates,
        second: Dates,
        rate: ArrayLike,
        cpi: CpiIndex,
        compounding: Compounding = "simple",
    ) -> CarryPrices:
        """A carry at a nominal rate, whose first leg is at the real `yields`."""
        legs = self._settlement(first), self._settlement(second)

        def ratio(days: Days) -> Floats:
            return self.index_ratio(as_days(days), cpi)

        rates = np.asarray(rate, dtype=np.float64)
        return self.indexed_legs(self._yields(yields), *legs, rates, ratio, compounding)

    def indexed_legs(
        self,
        yields: Floats,
        first: Days,
        second: Days,
        rate: Floats,
        ratio: Callable[[Days], Floats],
        compounding: Compounding = "simple",
    ) -> CarryPrices:
        """`indexed_carry` without its checks. `ratio` gives the index ratio of dates."""
        first_price = indexed(self.period(first).price(yields).all_in, ratio(first))
        forward = forward_price(
            self.schedule,
            lambda due: 50 * self.coupon * ratio(due),
            first_price,
            first,
            second,
            rate,
            compounding,
        )
        at_second, second_ratio = self.period(second), ratio(second)
        second_yield = round_half_away(at_second.solve(forward / second_ratio), YIELD_DECIMALS)
        second_price = indexed(at_second.price(second_yield).all_in, second_ratio)
        return CarryPrices(first_price, forward, second_yield, second_price)


def _check_against_built_in(
    code: str, given: float, known: Mapping[int, float], cpi: CpiIndex
) -> None:
    """Refuse a base CPI that the Treasury's own figures show to be on another base."""
    fits = [year for year, figure in known.items() if abs(given / figure - 1) < _SAME_BASE]
    if cpi.base is None or cpi.base in fits:
        return
    if cpi.base in known:
        raise InputError(
            f"{code}'s base CPI is given as {given:g}, but with December {cpi.base} = 100, as in "
            f"{cpi.origin}, it is {known[cpi.base]:g}; leave it out, since that is built in"
        )
    if fits:
        raise InputError(
            f"{code}'s base CPI of {given:g} is that for December {fits[0]} = 100, and "
            f"{cpi.origin} has December {cpi.base} = 100; give the Treasury's restated figure"
        )

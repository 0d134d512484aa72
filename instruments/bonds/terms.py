"""A bond's terms, and what follows from them and a yield."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Days, Floats, as_days
from instruments.bonds.carry import forward_price
from instruments.bonds.formula import YIELD_DECIMALS, BondPrice, Period, Sensitivities
from instruments.bonds.schedule import Schedule, schedule
from instruments.conventions import Compounding, round_half_away
from instruments.errors import InputError
from instruments.settings import Interest
from instruments.terms import CarryPrices

Dates = date | str | ArrayLike | list[date]


@dataclass(frozen=True)
class BondTerms:
    """A half-yearly coupon and a maturity. Methods take one yield and date, or arrays of them."""

    code: str
    coupon: Interest
    maturity: date
    coupon_dates: tuple[str, ...] = ()
    """Two of ``MM-DD``; by default the day of maturity and the like day six months from it."""
    books_close_days: int = 10
    """Calendar days before each coupon. Until 2004 it was one month."""

    def __post_init__(self) -> None:
        if not 0 <= self.coupon < 1:
            raise InputError(
                f"{self.code} has a coupon of {self.coupon:.0%}; a scenario gives it in percent "
                "(8.75), and Python as a fraction (0.0875)"
            )
        if not 0 <= self.books_close_days <= 90:
            raise InputError(f"{self.code}: books_close_days must be from 0 to 90")
        if not 1962 <= self.maturity.year <= 2200:
            raise InputError(f"{self.code} matures in {self.maturity.year}; check the year")
        object.__setattr__(self, "coupon_dates", tuple(self.coupon_dates))
        schedule(self.maturity, self.coupon_dates, self.books_close_days)

    @property
    def schedule(self) -> Schedule:
        return schedule(self.maturity, self.coupon_dates, self.books_close_days)

    def period(self, settle: Days) -> Period:
        """The formula without its checks: NaN in, or a date from maturity on, gives NaN out."""
        return Period.of(self.schedule, self.coupon, settle)

    def price(self, yields: ArrayLike, settle: Dates) -> BondPrice:
        """The rounded all-in price, clean price and accrued interest per R100."""
        return self.period(self._settlement(settle)).price(self._yields(yields))

    def sensitivities(self, yields: ArrayLike, settle: Dates) -> Sensitivities:
        return self.period(self._settlement(settle)).sensitivities(self._yields(yields))

    def implied_yield(self, all_in: ArrayLike, settle: Dates) -> Floats:
        """The yield of an all-in price per R100, rounded to five decimals of a percent."""
        prices = np.asarray(all_in, dtype=np.float64)
        solved = self.period(self._settlement(settle)).solve(prices)
        failed = np.isnan(solved) & ~np.isnan(prices)
        if np.any(failed):
            price = np.broadcast_to(prices, np.shape(failed))[failed].flat[0]
            raise InputError(f"no yield gives {self.code} an all-in price of {price:g}")
        return round_half_away(solved, YIELD_DECIMALS)

    def carry(
        self,
        yields: ArrayLike,
        first: Dates,
        second: Dates,
        rate: ArrayLike,
        compounding: Compounding = "simple",
    ) -> CarryPrices:
        """A carry whose first leg is at `yields`, between two settlement dates."""
        legs = self._settlement(first), self._settlement(second)
        rates = np.asarray(rate, dtype=np.float64)
        return self.carry_legs(self._yields(yields), *legs, rates, compounding)

    def carry_legs(
        self, yields: Floats, first: Days, second: Days, rate: Floats, compounding: Compounding
    ) -> CarryPrices:
        """`carry` without its checks, for arrays that have gaps."""
        first_price = self.period(first).price(yields).all_in
        forward = forward_price(
            self.schedule, lambda _: 50 * self.coupon, first_price, first, second, rate, compounding
        )
        at_second = self.period(second)
        second_yield = round_half_away(at_second.solve(forward), YIELD_DECIMALS)
        return CarryPrices(first_price, forward, second_yield, at_second.price(second_yield).all_in)

    def _settlement(self, settle: Dates) -> Days:
        days = as_days(settle)
        if np.any(days >= as_days(self.maturity)):
            raise InputError(
                f"{self.code} matures on {self.maturity}, so it cannot settle on {np.max(days)}"
            )
        return days

    def _yields(self, yields: ArrayLike) -> Floats:
        values = np.asarray(yields, dtype=np.float64)
        wild = np.abs(values) >= 1
        if np.any(wild):
            value = values[wild].flat[0]
            raise InputError(
                f"{self.code} is given a yield of {value:.0%}; in Python yields are fractions, "
                f"so write {value / 100:g}"
            )
        return values

"""Breakevens and the forward CPI curve: what each day's two curves say about inflation."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import (
    DAYS_IN_YEAR,
    ONE_DAY,
    Days,
    Floats,
    Ints,
    as_days,
    years_between,
)
from instruments.curves import Curve, named_curve
from instruments.curves.named import NamedCurve
from instruments.curves.selection import fixed_coupon
from instruments.inflation.published import PublishedCpi, published_cpi
from instruments.inflation.real_rates import RealCurve, real_curve
from instruments.market import Market


@dataclass(frozen=True, eq=False)
class Outlook:
    """Both curves and the published CPI, a row a day. Dates are (m,) or (n, m), giving (n, m)."""

    nominal: Curve
    real: Curve
    cpi: PublishedCpi
    rows: Ints
    """The market's rows whose CPI is known: those of the curves' days, for a mark."""
    surprise: float = 0.0
    """A rise in the logarithm of every CPI that is not yet published, for risk."""

    @staticmethod
    def of(market: Market) -> "Outlook":
        """Over all the market's days, each of which must have both curves."""
        curves = nominal_curve(market).required(), real_curve(market).required()
        return Outlook(*curves, published_cpi(market), np.arange(len(market.days)))

    @property
    def spot(self) -> Floats:
        """(n, 1): each day's own reference CPI."""
        return self.cpi.known(self.cpi.days[self.rows], self.rows)[:, None]

    def breakeven(self, years: ArrayLike) -> Floats:
        """The continuous inflation at which real and nominal zero-coupon bonds earn the same."""
        return self.nominal.zero(years) - self.real.zero(years)

    def forward_cpi(self, dates: object) -> Floats:
        """The reference CPI as far as it is published, and from there on its forward.

        The curves know nothing of the two or three months that are already fixed. The gap
        between those and the curves' own forward fades to nothing a year from the day.
        """
        days, last = as_days(dates), self.cpi.known_until[self.rows, None]
        year_on = self.real.days[:, None] + DAYS_IN_YEAR * ONE_DAY
        fade = np.clip((year_on - days) / (year_on - last), 0.0, 1.0)
        gap = np.log(self.cpi.fixing(last) / self._implied(last))
        forward = self._implied(days) * np.exp(gap * fade + self.surprise)
        return np.where(days <= last, self.cpi.fixing(days), forward)

    def horizon(self, dates: object) -> Floats:
        """Years of CPI still to be published before these dates' reference CPI is fixed."""
        return np.maximum(years_between(self.cpi.known_until[self.rows, None], as_days(dates)), 0.0)

    def _implied(self, days: Days) -> Floats:
        return self.spot * self.real.discount_to(days) / self.nominal.discount_to(days)


def nominal_curve(market: Market) -> NamedCurve:
    """The curve that the real one is set against."""

    def choose() -> str:
        swaps = (name for name in market.names if re.fullmatch(r"(SWAP|OIS)\d+[MY]", name))
        quoted = any(np.isfinite(market.quotes(name, rate=True).values[0]) for name in swaps)
        bonds = any(fixed_coupon(market, name) for name in market.names if name.isalnum())
        name = market.setting(RealCurve).nominal_curve
        name = name or ("bond" if bonds and not quoted else "swap")
        market.note(f"Breakevens and forward CPI are against the {name} curve.")
        return name

    return named_curve(market, market.keep("nominal curve for inflation", choose))

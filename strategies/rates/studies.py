"""Figures that the interest-rate strategies read a day at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from instruments.arrays import Floats, as_days
from instruments.curves import named_curve
from instruments.funding import Funding
from instruments.market import Market, Study
from instruments.rates import BondIndex
from instruments.rates.bond_future import BondFuture
from instruments.risk import KEY_TENORS


@dataclass(frozen=True)
class PastZeros(Study):
    """A curve's half-yearly zero rates at the key tenors, over the last `days` + 1 closes."""

    curve: str
    days: int

    def over(self, market: Market) -> Floats:
        zeros = named_curve(market.earlier(self.days), self.curve).curve.zero(KEY_TENORS)
        return sliding_window_view(2 * np.expm1(zeros / 2), self.days + 1, axis=0).swapaxes(1, 2)


@dataclass(frozen=True)
class CarryRate(Study):
    """The account's carry rate."""

    def over(self, market: Market) -> Floats:
        return market.rate(market.setting(Funding).carry)


@dataclass(frozen=True)
class ImpliedCarry(Study):
    """The simple rate at which a carry of the bond would end at a future's price."""

    code: str

    def over(self, market: Market) -> Floats:
        future = market.instrument(self.code)
        assert isinstance(future, BondFuture)
        bond, price = future.bond, market.marks(future).price / future.size
        rows = np.flatnonzero(~np.isnan(price) & (market.days < as_days(future.close_out)))
        yields, first = market.marks(bond).quote[rows], bond.settles(market)[rows]
        second = np.full(len(rows), as_days(future.delivery))

        def forward(rate: Floats) -> Floats:
            return bond.carry_prices(market, rows, yields, first, second, rate).forward

        rates = np.full(len(market.days), np.nan)
        rates[rows] = 0.0
        slope = (forward(rates[rows] + 0.1) - forward(rates[rows])) / 0.1
        for _ in range(3):  # the forward price is all but straight in the rate
            rates[rows] += (price[rows] - forward(rates[rows])) / slope
        return rates


@dataclass(frozen=True)
class IndexHoldings(Study):
    """The nominal of each of an index's bonds behind one rand of it."""

    index: BondIndex

    def over(self, market: Market) -> Floats:
        return self.index.holdings(market)

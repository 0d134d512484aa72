"""Figures about inflation for a strategy to read a day at a time."""

from dataclasses import dataclass

import numpy as np

from instruments.arrays import ONE_DAY, ONE_MONTH, Floats
from instruments.errors import InputError
from instruments.inflation.contract import Indexed
from instruments.inflation.outlook import Outlook
from instruments.inflation.published import published_cpi
from instruments.market import Market, Study


@dataclass(frozen=True)
class CpiDelta(Study):
    """Rand of one unit that would move as CPI does; 0 for what is not indexed."""

    code: str

    def over(self, market: Market) -> Floats:
        instrument = market.instrument(self.code)
        if isinstance(instrument, Indexed):
            return instrument.cpi_delta(market)
        if market.risk(instrument).real_rand_per_point is None:
            return np.zeros(len(market.days))
        return market.marks(instrument).price  # a linker or its future


@dataclass(frozen=True)
class YearOnYear(Study):
    """Inflation over the last twelve published months. A missing month stops the run."""

    def over(self, market: Market) -> Floats:
        cpi = published_cpi(market)
        now, before = cpi.index.at(cpi.latest), cpi.index.at(cpi.latest - 12 * ONE_MONTH)
        for row in np.flatnonzero(np.isnan(now + before))[:1].tolist():
            raise InputError(cpi.why(cpi.known_until[row] + ONE_DAY, row))
        return now / before - 1


@dataclass(frozen=True)
class Breakeven(Study):
    """The continuous zero-coupon breakeven for a term, from the two curves."""

    years: float

    def over(self, market: Market) -> Floats:
        return Outlook.of(market).breakeven(self.years)[:, 0]

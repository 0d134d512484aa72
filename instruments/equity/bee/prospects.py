"""What each day of a run expects of a scheme's share, rates and debt."""

from functools import cache

import numpy as np

from instruments.arrays import Days, years_between
from instruments.equity.bee.rollup import Rollup
from instruments.equity.bee.simulation import Prospect
from instruments.equity.share import Share
from instruments.equity.underlying import interest
from instruments.equity.volatility import shifted
from instruments.market import Market
from instruments.marks import Quotes


class Prospects:
    def __init__(
        self, market: Market, share: Share, dates: Days, rollups: list[Rollup], volatility: Quotes
    ) -> None:
        self.share, self.rollups = share, rollups
        self.dates = dates
        """The start, each test of the covenants, and the maturity."""
        self.volatility = shifted(market, share.code, volatility.values)
        self.on = cache(self._on)
        self._market, self._given = market, volatility
        self._forward = share.forward(market, dates[-1].item())

    def why(self, row: int) -> str:
        for quotes in (self._forward, self._given):
            if np.isnan(quotes.values[row]):
                return quotes.why(row)
        return next(one.why(row) for one in self.rollups if np.isnan(one.levels[row]).any())

    def _on(self, row: int) -> Prospect | None:
        """Declared and forecast dividends are amounts, and those that repeat them are yields."""
        if np.isnan(self._forward.values[row] + self.volatility[row]):
            return None
        market, today = self._market, self._market.days[row : row + 1]
        last_days, parts, known = self.share.outlook(market).schedule(row, self.dates[-1].item())
        later = self.dates[self.dates > today]
        dates = np.r_[market.calendar.add_business_days(last_days, 1), later]
        order = np.argsort(dates, kind="stable")
        dates, nothing = dates[order], np.zeros(len(later))
        parts, known = np.r_[parts, nothing][order], np.r_[known, nothing > 0][order]
        tests = (order >= len(last_days)) & (dates < self.dates[-1])

        years, spot = years_between(today, dates), float(market.marks(self.share).price[row])
        grown = interest(market, years[None, :], slice(row, row + 1))[0]
        cum = spot * np.exp(grown) * np.r_[1, np.cumprod(1 - parts)[:-1]]
        levels = np.array([one.seen_from(row, np.r_[today, dates]) for one in self.rollups])
        return Prospect(
            spot,
            float(self.volatility[row]),
            years,
            grown,
            rolled=levels[:, 1:] / levels[:, :1],
            amounts=cum * parts * known,
            parts=parts * ~known,
            tests=tests,
        )

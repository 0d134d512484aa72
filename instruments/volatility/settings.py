"""The estimate that marks options on shares and indices when no volatility is quoted."""

from dataclasses import asdict, dataclass
from typing import ClassVar

from instruments.arrays import Floats, years_between
from instruments.future import Future
from instruments.market import Market
from instruments.options import Volatility
from instruments.options.settings import VolatilityModel
from instruments.volatility.estimators import Estimator
from instruments.volatility.studies import HistoricVolatility


@dataclass(frozen=True, kw_only=True)
class VolatilityEstimate(Estimator, VolatilityModel):
    table: ClassVar[str] = "volatility_estimate"

    def study(self, code: str) -> HistoricVolatility:
        return HistoricVolatility(code, **asdict(self))

    def implied(self, code: str, market: Market, years: Floats) -> Floats:
        """What stands in for the implied volatility of an option with this long to run."""
        return market.setting(Volatility).implied_ratio * self.study(code).for_term(market, years)

    def at_the_money(self, future: Future, market: Market) -> Floats | None:
        if future.quoted_as_rate:
            return None
        years = years_between(market.days, future.close_out)
        return self.implied(future.underlying, market, years)

"""A scheme on paper: its terms in years, with flat rates and a list of dividends."""

from dataclasses import dataclass

import numpy as np

from instruments.arrays import Floats
from instruments.conventions import growth
from instruments.equity.bee import simulation
from instruments.equity.bee.terms import Terms, Tranche, check_rate
from instruments.equity.bee.vehicle import Vehicle
from instruments.equity.volatility import check_volatility
from instruments.errors import InputError, above_zero
from instruments.settings import Percent

_LONGEST = 50
_FORECASTS = {"JIBAR": "jibar", "PRIME": "prime", "CPI": "inflation"}
_A_MOMENT = 1e-9


@dataclass(frozen=True)
class DealDividend:
    years: float
    """From now until it goes ex, when it is also paid."""
    amount: float = 0.0
    """Rand a share."""
    simple_yield: Percent = 0.0
    """A part of the price on that day."""
    repeats: bool = False
    """Whether it comes again each year."""

    def __post_init__(self) -> None:
        above_zero(years=self.years)
        if bool(self.amount) == bool(self.simple_yield):
            raise InputError("a dividend needs either amount or simple_yield")
        if self.amount:
            above_zero(amount=self.amount)
        if not 0 <= self.simple_yield < 1:
            raise InputError(f"simple_yield is {self.simple_yield:.0%}; it must be below 100%")


@dataclass(frozen=True, kw_only=True)
class BeeDeal(Terms):
    spot: float
    """Rand a share."""
    years: float
    volatility: Percent
    rate: Percent
    """Risk-free, and continuous."""
    dividend: tuple[DealDividend, ...] = ()
    jibar: Percent | None = None
    """Like `prime` and `inflation`, the flat forecast for a tranche that follows it."""
    prime: Percent | None = None
    inflation: Percent | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        above_zero(spot=self.spot, years=self.years)
        if self.years > _LONGEST:
            raise InputError(f"years is {self.years:g}; a scheme can run for at most {_LONGEST}")
        check_volatility(self.volatility)
        for name in ("rate", *_FORECASTS.values()):
            check_rate(name, getattr(self, name))
        for one in self.tranche:
            if one.index != "fixed" and getattr(self, _FORECASTS[one.index]) is None:
                raise InputError(
                    f"tranche {one.name} follows {one.index}, so give its forecast as "
                    f"{_FORECASTS[one.index]}, above the first table"
                )
        for dividend in self.dividend:
            if dividend.amount >= self.spot:
                raise InputError(
                    f"dividend has an amount of {dividend.amount:g}, and spot is {self.spot:g}; "
                    "give both in rand a share"
                )

    def value(self, paths: int = simulation.PATHS, seed: int = 0) -> simulation.Valuation:
        return simulation.value(Vehicle.new(self), self._prospect(), paths, seed)

    def _prospect(self) -> simulation.Prospect:
        events = [
            (min(one.years + turn, self.years), 0, one.amount, one.simple_yield)
            for one in self.dividend
            for turn in range(_LONGEST if one.repeats else 1)
            if one.years + turn <= self.years + _A_MOMENT
        ]
        if self.is_tested:
            tests = np.arange(1, self.years * self.tests_a_year - _A_MOMENT) / self.tests_a_year
            events += [(when, 1, 0.0, 0.0) for when in tests.tolist()]
        years, tested, amounts, parts = np.array([*sorted(events), (self.years, 0, 0, 0)], float).T
        rolled = np.array([self._rolled(one, years) for one in self.tranche])
        return simulation.Prospect(
            self.spot, self.volatility, years, self.rate * years, rolled, amounts, parts, tested > 0
        )

    def _rolled(self, tranche: Tranche, years: Floats) -> Floats:
        forecast = getattr(self, _FORECASTS.get(tranche.index, ""), 0.0)
        if tranche.index in ("JIBAR", "PRIME"):
            return growth(
                forecast + tranche.rate, years, "NACQ" if tranche.index == "JIBAR" else "NACM"
            )
        return growth(forecast, years, "NACA") * growth(tranche.rate, years, tranche.compounding)

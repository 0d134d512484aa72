"""The ``[benchmark]`` table: what a run's return is judged against."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, years_between
from instruments.codes import is_rate
from instruments.errors import InputError
from instruments.market import Market, Study
from instruments.settings import Percent, Rate, Settings


@dataclass(frozen=True)
class Benchmark(Settings):
    """Give `series` or `rate`."""

    table: ClassVar[str] = "benchmark"

    series: str = ""
    """A level in the data, such as TOP40 or CPI, or the code of a ``[[bond_index]]``."""
    rate: Rate | None = None
    """A call account that earns this."""
    plus: Percent = 0.0
    """A yearly return on top, as in CPI plus 3%."""
    name: str = ""
    """For the report; by default it is made from the rest."""

    def __post_init__(self) -> None:
        if bool(self.series) == (self.rate is not None):
            raise InputError('benchmark needs series or rate, one only, such as series = "TOP40"')
        if self.series and is_rate(self.series):
            raise InputError(
                f"series is {self.series}, a rate and not a level; write rate = "
                f'"{self.series}" to earn it, or name a [[bond_index]] for the return of bonds'
            )
        for field, value in (("rate", self.rate), ("plus", self.plus)):
            if isinstance(value, int | float) and not -1 < value < 1:
                raise InputError(
                    f"{field} is {value:.0%} a year; a scenario gives rates in percent (7.5), "
                    "and Python in fractions (0.075)"
                )

    @property
    def label(self) -> str:
        base = f"{self.rate * 100:g}%" if isinstance(self.rate, int | float) else self.rate
        extra = f" {'+' if self.plus > 0 else '-'} {abs(self.plus) * 100:g}%" if self.plus else ""
        return self.name or f"{self.series or base}{extra}"

    def growth(self, market: Market) -> Floats:
        """What one rand at the first close has become at each close."""
        try:
            levels = self._levels(market)
        except InputError as error:
            raise InputError(*(f"benchmark: {fault}" for fault in error.faults)) from None
        extra = (1 + self.plus) ** years_between(market.days[0], market.days)
        grown: Floats = levels / levels[0] * extra
        return np.round(grown, 9)

    def _levels(self, market: Market) -> Floats:
        if self.rate is not None:
            return call_account(market.days, market.rate(self.rate))
        index = market.defined.get(self.series)
        if isinstance(index, Study):
            return index.over(market)
        levels = market.quotes(self.series).required()
        if levels.min() <= 0:
            day = market.dates[int(np.argmax(levels <= 0))]
            raise InputError(f"{self.series} is not above zero on {day}, so it has no return")
        return levels


def call_account(days: Days, rates: Floats) -> Floats:
    """One rand left in the bank: simple interest at each close's rate, paid monthly."""
    months = days.astype("datetime64[M]")
    nights = years_between(days[:-1], days[1:]).tolist()
    into_new_month = years_between(months.astype("datetime64[D]"), days)[1:].tolist()
    turns = (months[1:] != months[:-1]).tolist()
    balance, accrued, values = 1.0, 0.0, [1.0]
    for rate, years, new, turn in zip(rates.tolist(), nights, into_new_month, turns, strict=False):
        yearly = balance * rate
        accrued += yearly * years
        if turn:
            balance, accrued = balance + accrued - yearly * new, yearly * new
        values.append(balance + accrued)
    return np.array(values)

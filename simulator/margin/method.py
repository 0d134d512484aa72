"""What the margin methods share."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import TypeAlias

import numpy as np

from instruments.arrays import Floats
from instruments.errors import InputError
from instruments.future import Future
from instruments.instrument import Instrument
from instruments.market import Market
from instruments.options import black
from instruments.options.listing import contract_size
from instruments.options.option import FutureOption
from simulator.margin.settings import Margin

PAGE = 256
"""Contracts are revalued a page of days at a time, so that a long run pays only for those held."""

Positions: TypeAlias = Sequence[tuple[Instrument, Floats]]
"""Each contract, with the number held on each of the days in question."""


class Method(ABC):
    """A way of margining. It works on many days at once, all on one page."""

    @abstractmethod
    def part(self, contract: Instrument) -> Hashable:
        """Contracts offset each other only within a part."""

    @abstractmethod
    def margin(self, positions: Positions, days: slice) -> Floats:
        """Rand for one part on each day; NaN on a day when a contract has no mark."""


def future_of(contract: Instrument) -> Future:
    future = contract.future if isinstance(contract, FutureOption) else contract
    if not isinstance(future, Future):
        raise InputError(f"{contract.code} is a {contract.kind}, which SAFEX cannot margin")
    return future


def page_of(days: slice) -> tuple[slice, slice]:
    """The page that these days are on, and their place in it."""
    first = days.start - days.start % PAGE
    return slice(first, first + PAGE), slice(days.start - first, days.stop - first)


def option_gains(
    option: FutureOption,
    market: Market,
    rules: Margin,
    days: slice,
    future_gains: Floats,
    more_volatility: Floats | float = 0.0,
) -> Floats:
    """Rand gained on one option as its future gains these amounts. The last axis is the days."""
    at, size = option.valuation(market), contract_size(option.future)
    years, future = at.years[days], at.future[days]
    volatility = np.where(years == 0, 0.0, (at.on_skew if rules.skew else at.flat)[days])
    # On the skew, a loss counts from the mark, so margin covers what a flat mark leaves out.
    today = at.premium.values[days]
    if not rules.skew:
        today = black(future, at.strike, volatility, years, call=option.call)
    moved = np.maximum(future + future_gains / size, 1e-9 * future)
    volatility = np.maximum(volatility + more_volatility, 0.0)
    return size * (black(moved, at.strike, volatility, years, call=option.call) - today)

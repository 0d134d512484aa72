"""The volatilities that the data and the scenario give, as a surface for each day."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from instruments.arrays import Bools, Floats, years_between
from instruments.codes import split_future
from instruments.errors import InputError
from instruments.future import Future
from instruments.market import Market
from instruments.marks import Quotes
from instruments.options.listing import contract_size, contract_value, split_option, strike_quote
from instruments.options.settings import MOST_VOLATILITY, Volatility, volatility_fault
from instruments.options.smile import Smile
from instruments.options.surface import VolatilitySurface

_CROWDED = 0.0025
"""A quoted strike this near the future, as a share, speaks for the money. A second point so close
would make the spline swing."""


def least_volatility(future: Future) -> float:
    """Anything lower was surely typed as a fraction where percent was meant."""
    return 0.003 if future.quoted_as_rate else 0.02


def volatility_quotes(code: str, future: Future, market: Market) -> Quotes:
    """The series ``code:vol``, refused if it looks to be in the wrong unit."""
    if f"{code}:vol" not in market.names:
        return unquoted(market)
    quotes = market.quotes(f"{code}:vol", rate=True)
    least = least_volatility(future)
    wrong = np.flatnonzero((quotes.values < least) | (quotes.values > MOST_VOLATILITY))
    if wrong.size:
        what = f"{code}:vol on {market.dates[wrong[0]]}"
        raise InputError(volatility_fault(what, quotes.values[wrong[0]], least))
    return quotes


def unquoted(market: Market) -> Quotes:
    """No value on any day. Most series that an option looks for are absent, so they share this."""
    return market.quotes("")


def either(first: Quotes, second: Quotes) -> Quotes:
    """The first where it has a value and the second elsewhere, each with its own source."""
    use = np.isnan(first.values)
    source = np.where(use, second.source, first.source)
    return Quotes(np.where(use, second.values, first.values), source, first.why)


@dataclass(frozen=True)
class QuotedExpiry:
    """What is given about the volatility of one future. Strikes are prices, as per R100."""

    future: Future
    market: Market

    @classmethod
    def of(cls, future: Future, market: Market) -> "QuotedExpiry":
        return market.keep(("quoted expiry", future.code), lambda: cls(future, market))

    @cached_property
    def years(self) -> Floats:
        """To close-out; NaN after it."""
        years = years_between(self.market.days, self.future.close_out)
        return np.where(years >= 0, years, np.nan)

    @cached_property
    def price(self) -> Floats:
        return self.market.marks(self.future).price / contract_size(self.future)

    @cached_property
    def at_the_money(self) -> Quotes:
        return either(*(volatility_quotes(name, self.future, self.market) for name in self._names))

    @cached_property
    def skew(self) -> Floats:
        return self._shape("skew")

    @cached_property
    def smile(self) -> Floats:
        return self._shape("smile")

    @cached_property
    def by_strike(self) -> dict[float, list[Floats]]:
        """The quoted volatilities at each strike: a call's, a put's or both."""
        found = defaultdict(list)
        for code, typed in _quoted_options(self.market).get(self.future.code, ()):
            value = contract_value(self.future, strike_quote(self.future, typed), self.market)
            values = volatility_quotes(code, self.future, self.market).values
            found[value / contract_size(self.future)].append(values)
        return found

    @cached_property
    def has_strikes(self) -> Bools:
        found = np.zeros(len(self.market.days), dtype=bool)
        for series in self.by_strike.values():
            found |= ~np.isnan(series).all(axis=0)
        return found

    @cached_property
    def has_smile(self) -> Bools:
        quoted = self.has_strikes | ~np.isnan(self.at_the_money.values)
        return quoted & (self.years > 0) & (self.price > 0)

    @cached_property
    def neighbours(self) -> list["QuotedExpiry"]:
        """Each expiry of the family, this one too, for which the data has a volatility."""
        codes = {name.removesuffix(":vol") for name in self.market.names if name.endswith(":vol")}
        codes |= _quoted_options(self.market).keys()
        ours = (c for c in sorted(codes) if (split_future(c) or ("",))[0] == self.future.family)
        futures = (self.market.instrument(code) for code in ours)
        return [self.of(future, self.market) for future in futures if isinstance(future, Future)]

    def smile_on(self, row: int) -> Smile:
        """For a row that `has_smile`."""
        return self.market.keep(("smile", self.future.code, row), lambda: self._smile_on(row))

    def surface_on(self, row: int) -> VolatilitySurface:
        """For a row on which one of the `neighbours` has a smile."""
        smiles = (expiry.smile_on(row) for expiry in self.neighbours if expiry.has_smile[row])
        return VolatilitySurface(smiles, check=False)

    def skewed_on(self, row: int, at_the_money: float) -> Smile:
        shape = float(self.skew[row]), float(self.smile[row])
        return Smile.from_skew(float(self.years[row]), float(self.price[row]), at_the_money, *shape)

    def _smile_on(self, row: int) -> Smile:
        level, price = float(self.at_the_money.values[row]), float(self.price[row])
        if not self.has_strikes[row]:
            return self.skewed_on(row, level)
        points = {}
        for strike, series in self.by_strike.items():
            if quoted := [values[row] for values in series if not math.isnan(values[row])]:
                points[strike] = sum(quoted) / len(quoted)
        if not math.isnan(level) and all(abs(strike / price - 1) > _CROWDED for strike in points):
            points[price] = level
        return Smile(float(self.years[row]), price, tuple(points), tuple(points.values()))

    @property
    def _names(self) -> tuple[str, str]:
        return self.future.code, self.future.family

    def _shape(self, field: str) -> Floats:
        """The data's figure, else the scenario's. It stands until it is next published."""
        given = getattr(self.market.setting(Volatility), field)
        fixed = next((given[name] for name in self._names if name in given), 0.0)
        values = np.full(len(self.market.days), float(fixed))
        for name in reversed(self._names):
            if f"{name}:{field}" in self.market.names:
                quoted = self.market.quotes(f"{name}:{field}", rate=True, stale_days=math.inf)
                values = np.where(np.isnan(quoted.values), values, quoted.values)
        return values


def _quoted_options(market: Market) -> dict[str, list[tuple[str, float]]]:
    """The code and strike of each option that has a volatility in the data, by its future."""

    def gather() -> dict[str, list[tuple[str, float]]]:
        found = defaultdict(list)
        for name in sorted(market.names):
            code, _, field = name.partition(":")
            if field == "vol" and (parts := split_option(code)):
                found[parts[0]].append((code, parts[2]))
        return found

    return market.keep("quoted options", gather)

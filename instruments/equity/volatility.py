"""The volatility of a paid-up contract on a share or an index."""

import numpy as np

from instruments.arrays import Floats
from instruments.equity.index import TOP40
from instruments.errors import InputError
from instruments.market import Market
from instruments.marks import Quotes, Source
from instruments.options import Volatility, overlays
from instruments.options.quoted import either, unquoted
from instruments.options.settings import MOST_VOLATILITY, volatility_fault
from instruments.volatility import VolatilityEstimate

_LEAST_VOLATILITY = 0.02


def check_volatility(level: float | None, what: str = "volatility") -> None:
    if level is not None and (fault := volatility_fault(what, level, _LEAST_VOLATILITY)):
        raise InputError(fault)


def volatility_of(
    market: Market, code: str, underlying: str, fixed: float | None, years: Floats
) -> Quotes:
    """Its own series, its fixed figure, the underlying's series or figure, or the estimate."""

    def work() -> Quotes:
        rules, family = market.setting(Volatility), _family(underlying)
        own, days = _quoted(market, code), len(market.days)
        if fixed is not None:
            return own.filled(np.full(days, fixed))
        given = either(own, _quoted(market, family))
        if family in rules.at_the_money:
            return given.filled(np.full(days, rules.at_the_money[family]))
        # As on SAFEX, an estimate stands in until the data first quotes, but never unasked after.
        named = market.settings_of(VolatilityEstimate)
        quoted = ~np.isnan(given.values) | (market.quotes(code).source == Source.QUOTED)
        use = ~np.logical_or.accumulate(quoted) | bool(named or rules.model_gaps)
        estimate = named[0] if named else VolatilityEstimate(decay=rules.decay)
        remedy = f"give {code} a volatility, or add the series {code}:vol or {family}:vol"

        def why(row: int) -> str:
            if use[row]:
                return f"{estimate.study(underlying).why(market, row)}; or {remedy}"
            return f"the quotes behind {code} have lapsed by {market.dates[row]}; {remedy}"

        if not np.any(use & ~quoted & (years > 0)):
            return Quotes(given.values, given.source, why)
        market.note(f"{code} is marked at the {estimate.method} volatility of {underlying}'s past.")
        return given.filled(np.where(use, estimate.implied(underlying, market, years), np.nan), why)

    return market.keep(("equity volatility", code), work)


def shifted(market: Market, underlying: str, volatility: Floats) -> Floats:
    """With what a stress adds."""
    return np.maximum(volatility + overlays.shift(market, _family(underlying), "vol_shift"), 0)


def _family(underlying: str) -> str:
    return "ALSI" if underlying == TOP40 else underlying


def _quoted(market: Market, code: str) -> Quotes:
    if f"{code}:vol" not in market.names:
        return unquoted(market)
    quotes = market.quotes(f"{code}:vol", rate=True)
    wrong = (quotes.values < _LEAST_VOLATILITY) | (quotes.values > MOST_VOLATILITY)
    for row in np.flatnonzero(wrong)[:1].tolist():
        check_volatility(quotes.values[row], f"{code}:vol on {market.dates[row]}")
    return quotes

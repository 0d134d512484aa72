"""An option's premium and volatility on each day, each from the best source that there is."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from instruments.arrays import Bools, Floats, as_days
from instruments.errors import InputError
from instruments.market import Market, MarkModel
from instruments.marks import Quotes, Source
from instruments.options import overlays
from instruments.options.formula import black, implied_volatility
from instruments.options.listing import contract_size
from instruments.options.quoted import QuotedExpiry, either, unquoted, volatility_quotes
from instruments.options.settings import Volatility
from instruments.options.smile import skewed
from instruments.options.units import check_premiums
from instruments.options.volatility import at_strike, at_the_money

if TYPE_CHECKING:
    from instruments.options.option import FutureOption


@dataclass(frozen=True)
class Valuation:
    """Arrays by day. Prices are in points, rand a share, or per R100 nominal."""

    future: Floats
    strike: float
    years: Floats
    """To close-out; NaN after it."""
    on_skew: Floats
    """The volatility of this strike."""
    flat: Floats
    """The volatility at the money."""
    volatility: Floats
    """Whichever of the two the exchange marks on."""
    premium: Quotes
    """Unrounded."""
    has_own: Bools
    """The days on which the mark rests on its own quote or model, and not on the money's."""


@dataclass(frozen=True)
class _Formula:
    """Black's formula for one option, a row a day."""

    future: Floats
    strike: float
    years: Floats
    call: bool

    def premium(self, volatility: Floats | float) -> Floats:
        return black(self.future, self.strike, volatility, self.years, call=self.call)

    def implied(self, premium: Floats) -> Floats:
        """NaN for a premium that no volatility gives, which still stands as the mark."""
        time_value = premium - self.premium(0.0)
        rows = (time_value > 0) & (time_value < np.minimum(self.future, self.strike))
        rows &= self.years > 0
        values = np.full(len(premium), np.nan)
        terms = self.future[rows], self.strike, self.years[rows]
        values[rows] = implied_volatility(premium[rows], *terms, call=self.call)
        return values


def value(option: "FutureOption", market: Market) -> Valuation:
    expiry, marks = QuotedExpiry.of(option.future, market), market.marks(option.future)
    future, years = expiry.price, expiry.years
    strike = option.strike_value(market) / contract_size(option.future)
    formula = _Formula(future, strike, years, option.call)

    stated, own = _own(option, formula, market)
    skew = either(own, at_strike(option.future, strike, market, np.isnan(own.values)))
    level = either(at_the_money(option.future, market), skew)
    check_premiums(option, market, stated.values, level.values, years)
    shift = overlays.shift(market, option.family, "vol_shift")
    tilt = overlays.shift(market, option.family, "skew_shift")
    on_skew, flat = skew.values, level.values
    if shift.any() or tilt.any():
        on_skew = skewed(np.maximum(on_skew + shift, 0.0), strike / future, tilt)
        flat = np.maximum(flat + shift, 0.0)
    on_flat = market.days < as_days(market.setting(Volatility).skew_from or market.days[0])
    volatility = np.where(years == 0, 0.0, np.where(on_flat, flat, on_skew))

    premium = formula.premium(volatility)
    source = np.where(on_flat, level.source, skew.source)
    # A stated premium stands as it is, unless the volatility behind it has been overridden.
    stands = ~np.isnan(stated.values + premium) & ~on_flat & (shift == 0) & (tilt == 0)
    premium = np.where(stands & (years > 0), stated.values, premium)
    source = np.maximum(np.where(stands, stated.source, source) * (years > 0), marks.source)
    source = np.where(np.isnan(premium), Source.MISSING, source).astype(np.int8)

    def why(row: int) -> str:
        if np.isnan(years[row]):
            return f"{option.code} expired on {option.future.close_out}"
        return marks.why(row) if np.isnan(future[row]) else level.why(row)

    mark, has_own = Quotes(premium, source, why), ~np.isnan(own.values) & ~on_flat
    return Valuation(future, strike, years, on_skew, flat, volatility, mark, has_own)


def _own(option: "FutureOption", formula: _Formula, market: Market) -> tuple[Quotes, Quotes]:
    """The premiums that the data or a scenario's model states, and the option's own volatility."""
    own = volatility_quotes(option.code, option.future, market)
    given = market.quotes(option.code) if option.code in market.names else unquoted(market)
    fresh = given.source == Source.QUOTED
    stated = replace(given, values=np.where(fresh, given.values, np.nan))
    if fresh.any():
        if (stated.values < 0).any():
            day = market.dates[int(np.argmax(stated.values < 0))]
            raise InputError(f"{option.code} is quoted below zero on {day}; give its premium")
        # The future moves on, so what is carried forward is the volatility and not the premium.
        latest = np.maximum.accumulate(np.where(fresh, np.arange(len(fresh)), 0))
        carried = formula.implied(stated.values)[latest]
        newer = fresh | (given.source < own.source)
        own = either(replace(given, values=np.where(newer, carried, np.nan)), own)
    for model in market.settings_of(MarkModel):
        known = either(stated, replace(own, values=formula.premium(own.values)))
        filled = np.where(np.isnan(known.values), model.fill(option, market, known).values, np.nan)
        if not np.isnan(filled).all():
            stated, own = stated.filled(filled), own.filled(formula.implied(filled))
    return stated, own

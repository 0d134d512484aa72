"""Smit's model in a run, for options on bond futures that have no quote."""

import numpy as np

from instruments.arrays import years_between
from instruments.instrument import Instrument
from instruments.market import Market
from instruments.marks import Quotes
from instruments.models.recalibration import past_volatility, periods, too_little_history
from instruments.models.settings import ModelSettings
from instruments.models.smit import smit
from instruments.options.listing import contract_size
from instruments.options.option import FutureOption
from instruments.rates.bond_future import BondFuture


def mark_by_smit(
    settings: ModelSettings, option: Instrument, market: Market, quotes: Quotes
) -> Quotes:
    if not (isinstance(option, FutureOption) and isinstance(future := option.future, BondFuture)):
        return quotes
    if not settings.names(option.code, market, by_default=True):
        return quotes
    normal, yields = settings.use == "smit_normal", market.marks(future).quote
    years = years_between(market.days, future.close_out)
    rows = np.flatnonzero(np.isnan(quotes.values) & (years >= 0) & ~np.isnan(yields))
    volatility = np.full(len(rows), settings.volatility or np.nan)
    if settings.volatility is None:
        past = market.earlier(settings.window).quotes(future.family, rate=True).values
        past = past if normal else np.log(np.where(past > 0, past, np.nan))
        for first, served in periods(settings, rows):
            volatility[served] = past_volatility(past[first : first + settings.window + 1])
            if np.isnan(volatility[served[0]]):
                cause = too_little_history(settings, future.family, market, first)
                market.note(f"{option.code} is marked by Black's formula for a time: {cause}.")
    terms = yields[rows], option.strike_quote, volatility, years[rows]
    premiums = np.full(len(market.days), np.nan)
    premiums[rows] = smit(future.period, *terms, call=option.call, normal=normal)
    # Far in the money, keep a trace of time value, so that the premium implies a volatility.
    gain = (market.marks(future).price - option.strike_value(market)) / contract_size(future)
    premiums = np.maximum(premiums, np.maximum(gain if option.call else -gain, 0.0) + 1e-9)
    if len(rows):
        market.note(
            f"Options on {future.family} futures with no quote are marked by {settings.use}."
        )
    return quotes.filled(premiums)

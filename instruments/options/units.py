"""Strikes and premiums that look to have been typed in the wrong unit."""

from typing import TYPE_CHECKING

import numpy as np

from instruments.arrays import Floats
from instruments.errors import InputError
from instruments.market import Market
from instruments.options.formula import black
from instruments.options.listing import contract_size
from instruments.options.settings import MOST_VOLATILITY

if TYPE_CHECKING:
    from instruments.options.option import FutureOption

_FAR_STRIKE = 8
"""A multiple of the future: beyond any crash, and short of a slip of one decimal place."""
_STEEPEST_SKEW = 4
"""A strike's volatility, as a multiple of the money's."""
_SLACK = 0.01
"""Of the future's price, for a premium and a future that were not quoted at the same moment."""


def check_premiums(
    option: "FutureOption", market: Market, stated: Floats, at_the_money: Floats, years: Floats
) -> None:
    """Refuse a premium that cannot be, and report one that is unlikely.

    Margin counts a loss from the mark, so a premium that is far too high would need none.
    """
    live = ~np.isnan(stated) & (years > 0)
    if not live.any():
        return
    size = contract_size(option.future)
    future, strike = market.marks(option.future).price / size, option.strike_value(market) / size
    unit = "per R100" if option.future.quoted_as_rate else "in the unit of the future's quote"

    def quoted(row: int) -> str:
        return f"{option.code} is quoted at {stated[row]:,.10g} on {market.dates[row]}"

    for row in np.flatnonzero(live & (stated > np.maximum(future, strike)))[:1].tolist():
        raise InputError(f"{quoted(row)}, more than it can be worth; give its premium {unit}")
    least, most = (
        black(future, strike, volatility, years, call=option.call)
        for volatility in (0.0, np.fmin(_STEEPEST_SKEW * at_the_money, MOST_VOLATILITY))
    )
    for wrong, fault in (
        (stated < least - _SLACK * future, "well below what exercise would gain"),
        (stated > most + _SLACK * future, "far above its value at any likely volatility"),
    ):
        for row in np.flatnonzero(live & wrong)[:1].tolist():
            market.note(f"{quoted(row)}, {fault}; check that it is the premium {unit}.")


def note_far_strike(option: "FutureOption", market: Market, row: int) -> None:
    at = option.valuation(market)
    if not 1 / _FAR_STRIKE < at.strike / at.future[row] < _FAR_STRIKE:
        market.note(
            f"{option.code} is struck far from its future's price of {at.future[row]:,.10g} on "
            f"{market.dates[row]}; check the unit of its strike."
        )

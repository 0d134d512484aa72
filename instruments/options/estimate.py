"""At-the-money volatility for days on which the data quotes none."""

from itertools import accumulate

import numpy as np

from instruments.arrays import BUSINESS_DAYS_IN_YEAR, Floats
from instruments.future import Future
from instruments.market import Market
from instruments.options.settings import Volatility, VolatilityModel

LEAST_MOVES = 20
_WARM_UP_DAYS = 250
_DAYS_IN_A_MOVE = 2


def modelled_volatility(future: Future, market: Market) -> tuple[Floats, str]:
    """The scenario's figure or model, or else the estimate from history; and its description."""
    settings = market.setting(Volatility)
    level = fixed_volatility(future, market)
    if level is not None:
        return np.full(len(market.days), level), f"a fixed {level:.2%} at the money"
    for model in market.settings_of(VolatilityModel):
        values = model.at_the_money(future, market)
        if values is not None:
            return values, f"the scenario's [{model.table}] model"
    moves = future.past_moves(market, _WARM_UP_DAYS)
    variance = _weighted_mean(moves**2, settings.decay)[_WARM_UP_DAYS:]
    per_move = np.abs(future.margin_scale(market)) / market.marks(future).price
    values = np.sqrt(variance * BUSINESS_DAYS_IN_YEAR / _DAYS_IN_A_MOVE) * per_move
    times = "" if settings.implied_ratio == 1 else f"{settings.implied_ratio:g} times "
    about = f"{times}the exponentially weighted volatility of past moves, decay {settings.decay:g}"
    return settings.implied_ratio * values, about


def fixed_volatility(future: Future, market: Market) -> float | None:
    given = market.setting(Volatility).at_the_money
    return given.get(future.code, given.get(future.family))


def _weighted_mean(squares: Floats, decay: float) -> Floats:
    """Dividing by the weights' own sum leaves no need for a starting value."""
    known = ~np.isnan(squares)
    seen = np.cumsum(known)
    totals = accumulate(squares[known].tolist(), lambda total, new: decay * total + new, initial=0)
    weights = (1 - decay**seen) / (1 - decay)
    return np.asarray(np.array(list(totals))[seen] / np.where(seen >= LEAST_MOVES, weights, np.nan))

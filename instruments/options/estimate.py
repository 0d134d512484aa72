"""At-the-money volatility for days on which the data quotes none."""

import math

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
    return settings.implied_ratio * values, (
        f"{settings.implied_ratio:g} times the exponentially weighted volatility of past two-day "
        f"moves (decay {settings.decay:g})"
    )


def fixed_volatility(future: Future, market: Market) -> float | None:
    given = market.setting(Volatility).at_the_money
    return given.get(future.code, given.get(future.family))


def _weighted_mean(squares: Floats, decay: float) -> Floats:
    """Dividing by the weights' own sum leaves no need for a starting value."""
    total = weight = 0.0
    seen, means = 0, []
    for square in squares.tolist():
        if not math.isnan(square):
            total, weight, seen = decay * total + square, decay * weight + 1, seen + 1
        means.append(total / weight if seen >= LEAST_MOVES else math.nan)
    return np.array(means)

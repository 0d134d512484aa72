"""What portfolio VaR needs of a rate contract: its past moves, and its gain for any move."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from instruments.arrays import BASIS_POINT, Floats
from instruments.bonds import Bond
from instruments.bonds.terms import BondTerms
from instruments.errors import InputError
from instruments.future import Future
from instruments.market import Market
from instruments.rates.bond_future import BondFuture
from instruments.rates.jibar_future import JibarFuture
from simulator.margin.tails import reach

GRID = 20 * BASIS_POINT * np.sinh(np.linspace(-5, 5, 41))
"""The moves at which contracts are revalued: 5 basis points apart near zero, and out to 1,500."""
_CUBIC = np.arange(4)
_KNOTS = GRID[np.arange(len(GRID) - 3)[:, None] + _CUBIC]
_DIVISORS = np.prod(_KNOTS[:, :, None] - _KNOTS[:, None, :] + np.eye(4), axis=2)


def grid_weights(moves: Floats) -> Floats:
    """Each move's weights on the grid's gains, by the cubic through the nearest four."""
    flat = moves.ravel()
    first = np.clip(GRID.searchsorted(flat) - 2, 0, len(GRID) - 4)
    a, b, c, d = (flat - GRID[first + knot] for knot in _CUBIC)
    weights = np.zeros(len(flat) * len(GRID))
    place = np.arange(len(flat)) * len(GRID) + first
    for knot, product in enumerate((b * c * d, a * c * d, a * b * d, a * b * c)):
        weights[place + knot] = product / _DIVISORS[first, knot]
    return weights.reshape(*moves.shape, len(GRID))


@dataclass(frozen=True)
class Placing:
    maturity: date
    """Where the contract sits on its curve."""
    real: bool
    """Whether that is the curve of real yields."""
    rises: Floats
    """The two-day rise in its yield on each day of the data, up to the run's last."""


def placing(future: Future, market: Market) -> Placing:
    falls = future.past_moves(market, reach(market)) * BASIS_POINT
    if isinstance(future, JibarFuture):
        return Placing(future.maturity, False, -falls / future.rand_per_point)
    if isinstance(future, BondFuture) and isinstance(future.bond, BondTerms):
        return Placing(future.bond.maturity, not isinstance(future.bond, Bond), -falls)
    raise InputError(f"portfolio VaR cannot margin {future.code}; give its imr under [margin]")


def future_gains(future: Future, market: Market, days: slice, rises: Floats) -> Floats:
    """Rand gained on one future if its yield rises by these amounts. The last axis is the days."""
    marks = market.marks(future)
    quote, price = marks.quote[days], marks.price[days]
    if isinstance(future, BondFuture):  # unrounded, which is smoother and several times quicker
        period = future.period
        return price * (period.unrounded(quote + rises) / period.unrounded(quote) - 1)
    return future.unit_price(market, quote + rises, days) - price

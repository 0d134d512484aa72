"""Smit's model for options on bond futures: the futures yield diffuses, and not the price.

A fully margined future is expected to gain nothing. A bond's price is convex in its yield, so
the yield must be expected to end a little above today's, by just enough to make that so.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import BASIS_POINT, Floats
from instruments.bonds.formula import Period
from instruments.errors import InputError
from instruments.options.formula import implied_volatility, normal_pdf

_FAR = 8.0
_NODES, _MASSES = np.polynomial.legendre.leggauss(48)


def smit(
    delivery: Period,
    futures_yield: ArrayLike,
    strike_yield: float,
    volatility: ArrayLike,
    years: ArrayLike,
    *,
    call: bool,
    normal: bool = False,
) -> Floats:
    """The premium per R100, undiscounted. A call is a call on the price.

    ``delivery`` is the bond's formula for the delivery date. ``volatility`` is the yield's: in
    proportion, or absolute if ``normal``.
    """
    start, sigma, term = (
        each[..., None]
        for each in np.broadcast_arrays(
            *(np.asarray(x, float) for x in (futures_yield, volatility, years))
        )
    )
    if (sigma < 0).any() or (term < 0).any():
        raise InputError("an option's volatility and time to expiry must be zero or more")
    if not normal and (strike_yield <= 0 or (start <= 0).any()):
        raise InputError("a lognormal yield must be above zero; use smit_normal")
    deviation = np.maximum(sigma * np.sqrt(term), 1e-12)
    if (deviation > (0.1 if normal else 2.0)).any():
        raise InputError("the yield's volatility is too high to be meant; check its unit")
    future, strike = delivery.price(start).all_in, delivery.price(np.asarray(strike_yield)).all_in

    def prices(centre: Floats, z: Floats) -> Floats:
        level = centre + deviation * z
        return delivery.unrounded(level if normal else np.exp(level))

    def integral(values: Floats, z: Floats, half: Floats | float) -> Floats:
        return np.asarray((values * normal_pdf(z) * _MASSES * half).sum(axis=-1, keepdims=True))

    centre, z = start if normal else np.log(start), _FAR * _NODES
    for _ in range(8):
        here, nudged = (np.log(integral(prices(centre + h, z), z, _FAR)) for h in (0, 1e-6))
        centre = centre + (np.log(future) - here) * 1e-6 / (nudged - here)
    kink = delivery.solve(strike)
    kink = np.clip(((kink if normal else np.log(kink)) - centre) / deviation, -_FAR, _FAR)
    low, high = (-_FAR, kink) if call else (kink, _FAR)
    half = (high - low) / 2
    z = low + half * (_NODES + 1)
    return np.asarray(integral(np.abs(prices(centre, z) - strike), z, half)[..., 0])


@dataclass(frozen=True)
class SmitPrice:
    """One option. Prices are all-in, per R100."""

    future: float
    strike: float
    premium: Floats
    delta: float
    """By the future's price."""
    black_volatility: float
    """The price's volatility at which Black's formula gives the same premium."""


def smit_price(
    delivery: Period,
    futures_yield: float,
    strike_yield: float,
    volatility: float,
    years: float,
    *,
    call: bool,
    normal: bool,
) -> SmitPrice:
    yields = futures_yield + BASIS_POINT * np.array([0, -1, 1])
    terms = delivery, yields, strike_yield, volatility, years
    premium, down, up = smit(*terms, call=call, normal=normal)
    future, high, low, strike = delivery.price(np.append(yields, strike_yield)).all_in
    # The cheaper of the call and the put has the same volatility, and no intrinsic value to round.
    cheaper = strike >= future
    outside = smit(*terms, call=cheaper, normal=normal)[0]
    black = float(implied_volatility(outside, future, strike, years, call=cheaper)) if years else 0
    return SmitPrice(future, strike, premium, (down - up) / (high - low), black)

"""The one formula behind Black-Scholes, Black and SAFEX Black (West 9.2).

    value = discount * sign * (forward * N(sign * d1) - strike * N(sign * d2))

| Model         | forward                     | discount     |
|---------------|-----------------------------|--------------|
| SAFEX Black   | the future                  | 1            |
| Black         | the future or forward       | exp(-r * t)  |
| Black-Scholes | spot * exp((r - q) * t)     | exp(-r * t)  |

Every argument is one number or an array, and they broadcast together.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Bools, Floats
from instruments.errors import InputError
from instruments.roots import bracketed_newton

_CERTAIN = 1e-150
"""Stands in for a deviation of zero: it sends d1 and d2 to their limits."""
_FAR = 40.0
"""Beyond this many deviations the normal distribution is exactly 0 or 1 in floating point."""
_WIDEST_DEVIATION = 20.0


@dataclass(frozen=True)
class Greeks:
    """An option's value and its derivatives, in the unit of the forward, for one bought option."""

    value: Floats
    delta: Floats
    """By the forward. For Black-Scholes' delta by the spot, multiply by forward / spot."""
    gamma: Floats
    """Delta's change by the forward."""
    vega: Floats
    """By the volatility as a fraction: one volatility point is a hundredth of this."""
    theta: Floats
    """By a year's passing, with the forward and the discount factor held still."""
    vanna: Floats
    """Delta's change by the volatility."""
    volga: Floats
    """Vega's change by the volatility."""


def normal_cdf(x: ArrayLike) -> Floats:
    points = np.asarray(x, dtype=np.float64)
    if points.ndim == 0:  # one price on the command line should not wait for SciPy to load
        return np.asarray(0.5 * math.erfc(-float(points) / math.sqrt(2)))
    from scipy.special import ndtr

    return np.asarray(ndtr(points))


def normal_pdf(x: ArrayLike) -> Floats:
    return np.asarray(np.exp(-0.5 * np.square(x)) / math.sqrt(2 * math.pi))


def black(
    forward: ArrayLike,
    strike: ArrayLike,
    volatility: ArrayLike,
    years: ArrayLike,
    *,
    call: ArrayLike,
    discount: ArrayLike = 1.0,
) -> Floats:
    """The value of a call (``call=True``) or a put. With no time or volatility, the intrinsic."""
    forward, strike, volatility, years = _checked(forward, strike, volatility, years)
    sign = np.where(call, 1.0, -1.0)
    value = _value(forward, strike, volatility * np.sqrt(years), sign)
    return np.asarray(value * np.asarray(discount, dtype=np.float64))


def black_greeks(
    forward: ArrayLike,
    strike: ArrayLike,
    volatility: ArrayLike,
    years: ArrayLike,
    *,
    call: ArrayLike,
    discount: ArrayLike = 1.0,
) -> Greeks:
    """The value and its derivatives. With no time or volatility, only delta is left."""
    forward, strike, volatility, years = _checked(forward, strike, volatility, years)
    sign, factor = np.where(call, 1.0, -1.0), np.asarray(discount, dtype=np.float64)
    alive = volatility * years != 0
    d1, d2 = _distances(forward, strike, volatility * np.sqrt(years))
    delta = sign * normal_cdf(sign * d1)
    # Adding 0 * sign gives every Greek the same shape when only `call` is an array.
    bell = factor * normal_pdf(d1) * alive + 0 * sign
    volatility, root = np.where(alive, volatility, 1.0), np.sqrt(np.where(alive, years, 1.0))
    vega = forward * bell * root
    return Greeks(
        value=factor * np.maximum(forward * delta - sign * strike * normal_cdf(sign * d2), 0.0),
        delta=factor * delta,
        gamma=bell / (forward * volatility * root),
        vega=vega,
        theta=-forward * bell * volatility / (2 * root),
        vanna=-bell * d2 / volatility,
        volga=vega * d1 * d2 / volatility,
    )


def implied_volatility(
    value: ArrayLike,
    forward: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    *,
    call: ArrayLike,
    discount: ArrayLike = 1.0,
) -> Floats:
    """The volatility at which `black` gives ``value``; 0 for an option at its intrinsic value."""
    forward, strike, _, years = _checked(forward, strike, 0.0, years)
    if np.any(years == 0):
        raise InputError("an option at its expiry has no implied volatility")
    premium = np.asarray(value, dtype=np.float64) / np.asarray(discount)
    intrinsic = np.maximum(np.where(call, 1.0, -1.0) * (forward - strike), 0.0)
    premium, intrinsic, forward, strike = np.broadcast_arrays(premium, intrinsic, forward, strike)
    # By put-call parity the time value is the price of the out-of-the-money option, in which no
    # intrinsic value drowns the digits that matter.
    time_value, ceiling = premium - intrinsic, np.minimum(forward, strike)
    noise = 4 * np.finfo(np.float64).eps * np.maximum(forward, strike) * (intrinsic > 0)
    impossible = (time_value < -noise) | (time_value >= ceiling)
    if np.any(impossible):
        raise InputError(
            f"no volatility gives a premium of {premium[impossible][0]:g}: undiscounted, it must be"
            f" at least the intrinsic value, {intrinsic[impossible][0]:g}, and less than"
            f" {(intrinsic + ceiling)[impossible][0]:g}"
        )
    worthless = time_value <= noise
    deviation = _deviation(np.where(worthless, ceiling / 2, time_value), forward, strike)
    return np.asarray(np.where(worthless, 0.0, deviation) / np.sqrt(years))


def _deviation(target: Floats, forward: Floats, strike: Floats) -> Floats:
    """Newton's method on the log of the out-of-the-money price."""
    sign = np.where(strike >= forward, 1.0, -1.0)

    def advance(deviation: Floats) -> tuple[Bools, Floats]:
        value = _value(forward, strike, deviation, sign)
        slope = forward * normal_pdf(_distances(forward, strike, deviation)[0])
        return value < target, deviation - np.log(value / target) * value / slope

    start = np.sqrt(2 * np.abs(np.log(forward / strike))) + 2.5 * target / forward
    return bracketed_newton(advance, start, 0.0, _WIDEST_DEVIATION, relative=1e-12)


def _value(forward: Floats, strike: Floats, deviation: Floats, sign: Floats) -> Floats:
    d1, d2 = _distances(forward, strike, deviation)
    return np.maximum(sign * (forward * normal_cdf(sign * d1) - strike * normal_cdf(sign * d2)), 0)


def _distances(forward: Floats, strike: Floats, deviation: Floats) -> tuple[Floats, Floats]:
    middle = np.log(forward / strike) / np.maximum(deviation, _CERTAIN)
    middle = np.minimum(np.maximum(middle, -_FAR - deviation), _FAR + deviation)
    return middle + deviation / 2, middle - deviation / 2


def _checked(
    forward: ArrayLike, strike: ArrayLike, volatility: ArrayLike, years: ArrayLike
) -> tuple[Floats, Floats, Floats, Floats]:
    """The inputs as arrays. NaN, a day with no quote, passes through to the answer."""
    forward, strike, volatility, years = (
        np.asarray(each, dtype=np.float64) for each in (forward, strike, volatility, years)
    )
    for name, values, wrong, rule in (
        ("forward", forward, forward <= 0, "above zero"),
        ("strike", strike, strike <= 0, "above zero"),
        ("volatility", volatility, volatility < 0, "zero or more"),
        ("time to expiry", years, years < 0, "zero or more"),
    ):
        if wrong.any():
            raise InputError(f"an option's {name} must be {rule}, not {values[wrong][0]:g}")
    return forward, strike, volatility, years

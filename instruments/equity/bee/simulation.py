"""A scheme's value by Sobol simulation, beside the naive Black-Scholes figure.

Only the share is random. Interest rates and inflation follow their forwards (West 12.6).
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from instruments.arrays import Bools, Floats
from instruments.equity.bee.vehicle import Vehicle
from instruments.errors import InputError
from instruments.options import black

SCRAMBLINGS = 16
"""Sobol points are not independent, so the error comes from whole sequences that are."""
PATHS = 32_768
_MOST_PATHS = 2**20


@dataclass(frozen=True, eq=False)
class Prospect:
    """What lies ahead of a scheme. Each array has an entry for each event, the last its end."""

    spot: float
    """Rand a share."""
    volatility: float
    years: Floats
    interest: Floats
    """The log of what a risk-free rand has grown to."""
    rolled: Floats
    """(tranches, events): what a rand of debt has grown to."""
    amounts: Floats
    """A dividend in rand a share."""
    parts: Floats
    """A dividend as a part of the price."""
    tests: Bools


@dataclass(frozen=True)
class Valuation:
    """In rand."""

    value: float
    """The partner's stake."""
    standard_error: float
    black_scholes: float
    """A call struck at the forward debt, which ignores how the debt depends on the path."""
    forward_debt: float
    """What is owed at the end if the share follows its forward, and no covenant bites."""
    lenders: dict[str, tuple[float, float]]
    """Each tranche's value, with its standard error."""
    paths: int


def value(vehicle: Vehicle, ahead: Prospect, paths: int = PATHS, seed: int = 0) -> Valuation:
    check_paths(paths)
    if seed < 0:
        raise InputError(f"seed is {seed}; it cannot be negative")
    shape = _components(ahead.years)
    each = (paths // SCRAMBLINGS, len(ahead.years))
    estimates = np.array(
        [
            _mean_values(vehicle, ahead, shape @ _normals(*each, (seed, turn)))
            for turn in range(SCRAMBLINGS)
        ]
    )
    errors = estimates.std(axis=0, ddof=1) / math.sqrt(SCRAMBLINGS)
    *lenders, partner = zip(estimates.mean(axis=0).tolist(), errors.tolist(), strict=True)
    names = vehicle.terms.parties[:-1]
    return Valuation(
        *partner, *_naive(vehicle, ahead), dict(zip(names, lenders, strict=True)), paths
    )


def marks(vehicle: Vehicle, prospects: list[Prospect], paths: int) -> Floats:
    """(prospects, parties), for prospects that share their dates.

    Every day and every bump uses the same points, so that differences carry little noise.
    """
    events = len(prospects[0].years)
    walks = _components(prospects[0].years) @ _kept_normals(paths, -(-events // 64) * 64)[:events]
    return np.array([_mean_values(vehicle, ahead, walks) for ahead in prospects])


def check_paths(paths: int) -> None:
    if not (256 <= paths <= _MOST_PATHS and paths.bit_count() == 1):
        raise InputError(f"paths is {paths}; give a power of two from 256 to {_MOST_PATHS}")


def _mean_values(vehicle: Vehicle, ahead: Prospect, walks: Floats) -> Floats:
    """Between them the parties own the shares, whose value is known: a control variate."""
    drift = ahead.interest - ahead.volatility**2 / 2 * ahead.years
    growth = np.exp(np.diff(drift[:, None] + ahead.volatility * walks, axis=0, prepend=0))
    state = vehicle.on(walks.shape[1])
    values, price = _pay_out(state, ahead, growth)
    values += state.wind_up(price, np.ones(len(price), dtype=bool)) * np.exp(-ahead.interest[-1])
    total = values.sum(axis=0)
    spread = total - total.mean()
    slopes = values @ spread / (spread @ spread or 1.0)
    means: Floats = values.mean(axis=1) - slopes * (total.mean() - vehicle.shares[0] * ahead.spot)
    return means


def _pay_out(state: Vehicle, ahead: Prospect, growth: Floats) -> tuple[Floats, Floats]:
    """Step to the last event. Gives the present value of what was paid, and the price."""
    price = np.full(len(state.shares), float(ahead.spot))
    values = np.zeros((len(state.debts) + 1, len(price)))
    rolled = np.exp(np.diff(np.log(ahead.rolled), axis=1, prepend=0))
    for event, discount in enumerate(np.exp(-ahead.interest).tolist()):
        price *= growth[event]
        state.debts *= rolled[:, event, None]
        if ahead.tests[event]:
            paid, ends = state.test(price)
        elif ahead.amounts[event] or ahead.parts[event]:
            dividend = np.minimum(ahead.amounts[event] + ahead.parts[event] * price, price)
            price -= dividend
            paid, ends = state.receive(dividend, price), state.cleared()
        else:
            continue
        values += discount * (paid + state.wind_up(price, ends) if ends.any() else paid)
    return values, price


def _naive(vehicle: Vehicle, ahead: Prospect) -> tuple[float, float]:
    """The Black-Scholes figure, with the trickle along the forward; and the forward debt."""
    state = vehicle.on(1)
    state.terms = replace(state.terms, early_repayment=False)
    untested = replace(ahead, tests=np.zeros_like(ahead.tests))
    growth = np.exp(np.diff(ahead.interest, prepend=0))[:, None]
    paid, price = _pay_out(state, untested, growth)
    forward, debt = float(state.shares[0] * price[0]), float(state.debts.sum())
    call = max(forward - debt, 0.0)
    if debt > 0 and forward > 0:
        call = float(black(forward, debt, ahead.volatility, ahead.years[-1], call=True))
    kept = 1 - sum(one.kicker for one in state.terms.tranche)
    return kept * call * math.exp(-ahead.interest[-1]) + float(paid[-1, 0]), debt


def _components(years: Floats) -> Floats:
    """Brownian motion by its principal components, the largest first.

    That gives the first dimensions of a Sobol point, which are the most even, the most to do.
    """
    sizes, shapes = np.linalg.eigh(np.minimum.outer(years, years))
    shapes = shapes * np.where(shapes[-1] < 0, -1, 1) * np.sqrt(np.maximum(sizes, 0))
    return np.ascontiguousarray(shapes[:, ::-1])


def _normals(paths: int, dimensions: int, seed: tuple[int, ...]) -> Floats:
    from scipy.special import ndtri
    from scipy.stats import qmc

    points = qmc.Sobol(dimensions, seed=np.random.default_rng(seed)).random(paths)
    return np.ascontiguousarray(ndtri(points + 2.0**-31).T)  # mid-cell, so never exactly zero


@lru_cache(maxsize=4)
def _kept_normals(paths: int, dimensions: int) -> Floats:
    return _normals(paths, dimensions, (0,))

"""Options on flows whose log prices at expiry are jointly normal."""

import numpy as np

from instruments.arrays import Bools, Floats
from instruments.options.formula import normal_cdf, normal_pdf
from instruments.roots import bracketed_newton

_FAR = 12.0
"""Standard deviations beyond which nothing happens."""
_SIDE_NODES = (7, 3)
"""Gauss-Hermite nodes for the second and third directions. Later ones do not move a price."""


def decayed(rate: float, years: Floats) -> Floats:
    """The integral of exp(-rate * s) from 0 to ``years``, which is ``years`` at a rate of 0."""
    return years if abs(rate) < 1e-14 else -np.expm1(-rate * years) / rate


def positive_part(mean: Floats, deviation: Floats) -> Floats:
    """The expected positive part of a normal variable with this mean and deviation."""
    distance = np.clip(mean / np.maximum(deviation, 1e-100), -40, 40)
    return mean * normal_cdf(distance) + deviation * normal_pdf(distance)


def break_even(weights: Floats, slopes: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """Where sum(weights * exp(-slopes * z)) crosses zero, and its sign below that.

    The sum runs over the last axis. With no crossing, the answer is ``high``.
    """

    def terms(z: Floats) -> Floats:
        return weights * np.exp(-slopes * z[..., None])

    below, above = (np.full(weights.shape[:-1], end) for end in (low, high))
    side = np.where(terms(below).sum(-1) > 0, 1.0, -1.0)
    crosses = side * terms(above).sum(-1) < 0

    def advance(z: Floats) -> tuple[Bools, Floats]:
        parts = terms(z)
        value = parts.sum(-1)
        return side * value > 0, z + value / (parts * slopes).sum(-1)

    start = np.where(crosses, np.clip(0.0, low, high), np.nan)
    z = bracketed_newton(advance, start, low, high, absolute=1e-11)
    return np.where(crosses, z, high), side


def jamshidian(values: Floats, deviations: Floats) -> Floats:
    """The option on flows with these present ``values``, all driven by one normal variable.

    ``deviations`` are those of each flow's log price at expiry. The option is exercised on one
    side of a single level of the variable, so it splits into options on the separate flows.
    """
    level, side = break_even(values * np.exp(-0.5 * deviations**2), deviations, -_FAR, _FAR)
    chances = normal_cdf(side[..., None] * (level[..., None] + deviations))
    return np.asarray((values * chances).sum(-1))


def gaussian_option(values: Floats, loadings: Floats) -> Floats:
    """The same with several variables: ``values`` is (n, m) and ``loadings`` (n, m, k).

    The variables are turned so that the first carries the payoff's whole first-order risk. That
    one is integrated exactly, by `jamshidian`, and the little that is left by quadrature.
    """
    loadings = np.broadcast_to(loadings, (*values.shape, loadings.shape[-1]))
    known = np.nan_to_num(values)  # a day with no curve stays NaN, but must not stop the SVD
    gradient = np.einsum("nm,nmk->nk", known, loadings)
    gradient /= np.maximum(np.linalg.norm(gradient, axis=1, keepdims=True), 1e-300)
    main = np.einsum("nmk,nk->nm", loadings, gradient)
    rest = loadings - main[..., None] * gradient[:, None, :]
    directions = np.linalg.svd(np.sqrt(np.abs(known))[..., None] * rest, full_matrices=False)[2]
    values, weights = values[:, None, :], np.ones(1)
    for direction, count in zip(directions.swapaxes(0, 1), _SIDE_NODES, strict=False):
        nodes, masses = np.polynomial.hermite_e.hermegauss(count)
        masses /= masses.sum()
        growth = np.exp(np.einsum("nmk,nk,q->nqm", rest, direction, nodes))
        growth /= np.einsum("nqm,q->nm", growth, masses)[:, None]
        values = (values[:, :, None] * growth[:, None]).reshape(len(values), -1, values.shape[-1])
        weights = np.outer(weights, masses).ravel()
    return np.asarray(jamshidian(values, main[:, None, :]) @ weights)


def square_root(covariance: Floats) -> Floats:
    """R with R R' equal to each covariance matrix, which may be singular."""
    variances, axes = np.linalg.eigh(covariance)
    return np.asarray(axes * np.sqrt(np.maximum(variances, 0.0))[..., None, :])

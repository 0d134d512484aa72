"""Exact simulation of the Jarrow-Yildirim model: a step of any length has no bias."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Floats
from instruments.curves import Curve
from instruments.errors import InputError
from instruments.inflation.model import ACCOUNT, DEFLATED, NOMINAL, REAL, JarrowYildirim, reach


def draw_shocks(model: JarrowYildirim, times: Floats, normals: Floats) -> Floats:
    """The model's four shocks at `times`, from standard normals; both are (times, 4, paths)."""
    steps = np.diff(times, prepend=0.0)
    shocks = _square_root(model.covariance(steps)) @ normals
    carried = np.tile(np.eye(4), (len(steps), 1, 1))
    carried[:, NOMINAL, NOMINAL] = np.exp(-model.nominal_reversion * steps)
    carried[:, REAL, REAL] = np.exp(-model.real_reversion * steps)
    carried[:, ACCOUNT, NOMINAL] = reach(model.nominal_reversion, steps)
    carried[:, DEFLATED, REAL] = -reach(model.real_reversion, steps)
    for step in range(1, len(steps)):
        shocks[step] += carried[step] @ shocks[step - 1]
    return shocks


def _square_root(covariance: Floats) -> Floats:
    """The symmetric root, which exists with a volatility of zero or a correlation of one."""
    # Scaling to correlations first keeps the precision of shocks that differ greatly in size.
    size = np.sqrt(np.diagonal(covariance, axis1=-2, axis2=-1))[..., None]
    safe = np.where(size > 0, size, 1.0)
    values, vectors = np.linalg.eigh(covariance / safe / safe.swapaxes(-1, -2))
    root = (vectors * np.sqrt(np.maximum(values, 0.0))[..., None, :]) @ vectors.swapaxes(-1, -2)
    scaled: Floats = size * root
    return scaled


@dataclass(frozen=True, eq=False)
class Paths:
    """Joint paths under the nominal risk-neutral measure. Arrays are (times, paths)."""

    model: JarrowYildirim
    nominal: Curve
    real: Curve
    times: Floats
    shocks: Floats
    """(times, 4, paths)."""

    @property
    def discount(self) -> Floats:
        """One over the bank account. A payoff is worth the mean of its product with this."""
        return self._deflated(self.nominal, 0.0, account=-1.0)

    @property
    def index(self) -> Floats:
        """CPI over today's."""
        return self._deflated(self.real, 0.0, deflated=1.0) / self.discount

    def nominal_bond(self, term: float) -> Floats:
        """The nominal discount factor, at each time, for `term` years more."""
        exposure = -float(reach(self.model.nominal_reversion, term))
        return self._deflated(self.nominal, term, nominal=exposure, account=-1.0) / self.discount

    def real_bond(self, term: float) -> Floats:
        """The real discount factor, at each time, for `term` years more."""
        exposure = -float(reach(self.model.real_reversion, term))
        bond = self._deflated(self.real, term, real=exposure, deflated=1.0)
        return bond / self._deflated(self.real, 0.0, deflated=1.0)

    def _deflated(
        self,
        curve: Curve,
        term: float,
        nominal: float = 0.0,
        real: float = 0.0,
        account: float = 0.0,
        deflated: float = 0.0,
    ) -> Floats:
        """A bond's price over the bank account, which is a martingale."""
        weights = nominal, real, account, deflated
        centre = curve.growth(self.times + term)[0] + self.model.variance(self.times, *weights) / 2
        price: Floats = np.exp(np.array(weights) @ self.shocks - centre[:, None])
        return price


def simulate(
    model: JarrowYildirim,
    nominal: Curve,
    real: Curve,
    times: ArrayLike,
    paths: int,
    seed: int | np.random.Generator = 0,
) -> Paths:
    """Paths of both curves and CPI at `times`, in years, from one day's curves."""
    when = np.array(times, np.float64, ndmin=1)
    if not (when.size and when[0] >= 0 and np.all(np.diff(when) >= 0) and np.isfinite(when[-1])):
        raise InputError("times must be years from today, in order")
    if len(nominal) != 1 or len(real) != 1:
        raise InputError("paths start from one day's curves; choose the day with Curve.rows")
    if paths < 1:
        raise InputError(f"paths is {paths}; it must be at least 1")
    normals = np.random.default_rng(seed).standard_normal((len(when), 4, paths))
    return Paths(model, nominal, real, when, draw_shocks(model, when, normals))

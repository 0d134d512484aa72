"""The Kalman filter of the perturbed model, and the prices that it projects.

Prices arrive once a day and without noise, so the filter is the exact one in discrete time; as
the days shrink, its covariance tends to the solution of the Riccati equation. It observes the
coupon bonds themselves, where the paper observes zero-coupon bonds read from a curve. A coupon
bond is not linear in the state, so each update is repeated until every liquid bond is repriced.

The state carries the money-market account, which is not observed either. The projected price is
E[P / M] / E[1 / M], given the prices so far, and is free of arbitrage against them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from instruments.arrays import Days, Floats, Ints, years_between
from instruments.curves import Curve, Pillar
from instruments.errors import InputError
from instruments.models.state_space import StateSpaceModel

_MOST_PASSES = 25
_TOLERANCE = 1e-11
"""As a share of the price."""


@dataclass(frozen=True, eq=False)
class Projection:
    """What the filter believes on each of n days."""

    model: StateSpaceModel
    start: Curve
    """Of one day: the model's initial curve."""
    days: Days
    mean: Floats
    """(n, k + 1): of the factors, then of their part of the log of the account."""
    covariance: Floats
    """(n, k + 1, k + 1): what the prices leave unknown."""
    learnt: Floats
    """(n, k + 1, k + 1): the state's own covariance, less that."""

    @property
    def curve(self) -> Curve:
        """The projected prices."""
        return Curve(self.days, (self,))

    def growth(self, years: Floats) -> Floats:
        now = years_between(self.start.days, self.days)[:, None]
        exposure = self.model.exposure(now, now + years)
        forward = np.log(self.start.discount(now) / self.start.discount(now + years))
        moved = (exposure @ self.mean[:, :-1, None])[..., 0]
        return np.asarray(forward + moved + self.model.convexity(exposure, self.learnt))

    def forward(self, years: Floats) -> Floats:
        return (self.growth(years + 1e-6) - self.growth(years)) / 1e-6

    def rows(self, index: Ints) -> "Projection":
        parts = (part[index] for part in (self.mean, self.covariance, self.learnt))
        return Projection(self.model, self.start, self.days[index], *parts)


def project(
    model: StateSpaceModel, start: Curve, days: Days, bonds: Sequence[Pillar]
) -> Projection:
    """Filter the quotes of ``days``, none of which is before the day of the ``start`` curve.

    Each bond's first flow is its price.
    `ThreeFactor` takes three bonds at most, and then has nothing left to estimate.
    """
    now = years_between(start.days, days)
    if len(start) != 1 or now[0] < 0 or (np.diff(now) <= 0).any():
        raise InputError("the filter starts from one day's curve, and takes later days in order")
    propagators, noises = model.transition(np.append(0.0, now[:-1]), now)
    size, width = noises.shape[-1], max(bond.years.shape[1] for bond in bonds)
    if len(bonds) >= size:
        raise InputError(f"{model.name} can reprice {size - 1} bonds at most, not {len(bonds)}")
    times, amounts = np.zeros((2, len(days), len(bonds), width))
    for column, bond in enumerate(bonds):
        used = np.s_[:, column, : bond.years.shape[1]]
        times[used], amounts[used] = np.maximum(bond.years, 0.0), bond.amounts
    maturities = now[:, None, None] + times
    values = amounts * start.discount(maturities.reshape(len(days), -1)).reshape(times.shape)
    exposures = model.exposure(now[:, None, None], maturities)

    mean, (covariance, spread) = np.zeros(size), np.zeros((2, size, size))
    means, (covariances, learnt) = np.empty((len(days), size)), np.empty((2, len(days), size, size))
    for row, (propagator, noise) in enumerate(zip(propagators, noises, strict=True)):
        mean = propagator @ mean
        covariance = propagator @ covariance @ propagator.T + noise
        spread = propagator @ spread @ propagator.T + noise
        quoted = np.isfinite(values[row]).all(axis=1)
        if now[row] > 0 and quoted.any():
            found = _update(
                model, mean, covariance, spread, values[row, quoted], exposures[row, quoted]
            )
            if found is None:
                codes = ", ".join(bond.code for bond, on in zip(bonds, quoted, strict=True) if on)
                raise InputError(
                    f"the filter cannot reprice {codes} together on {days[row]}; look for a bad"
                    " quote on that day"
                )
            mean, covariance = found
        means[row], covariances[row], learnt[row] = mean, covariance, spread - covariance
    return Projection(model, start, days, means, covariances, learnt)


def _update(
    model: StateSpaceModel,
    prior: Floats,
    prior_covariance: Floats,
    spread: Floats,
    values: Floats,
    exposure: Floats,
) -> tuple[Floats, Floats] | None:
    """The mean and covariance at which every bond's flows are worth nothing, if there are any."""
    mean, covariance = prior, prior_covariance
    slopes = np.zeros((len(values), len(prior)))
    for passes in range(_MOST_PASSES):
        logs = exposure @ mean[:-1] + model.convexity(exposure, (spread - covariance)[None])
        if not np.abs(logs).max() < 50:
            return None
        flows = values * np.exp(-logs)
        flows /= np.abs(flows[:, :1])
        errors = flows.sum(axis=1)
        if passes and np.abs(errors).max() < _TOLERANCE:
            return mean, (covariance + covariance.T) / 2
        slopes[:, :-1] = np.einsum("bm,bmk->bk", flows, exposure)
        shared = slopes @ prior_covariance
        try:
            gain = np.linalg.solve(shared @ slopes.T, shared).T
        except np.linalg.LinAlgError:
            return None
        mean = prior + gain @ (errors + slopes @ (mean - prior))
        covariance = prior_covariance - gain @ shared
    return None

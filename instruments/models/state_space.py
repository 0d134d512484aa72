"""Gaussian models whose whole curve is a linear function of a few factors.

The state is the factors x, which start at 0, and last of all their part of the log of the
money-market account. With l(t, T) the `exposure` of the bond due at T, a deflated bond is

    P(t, T) / M(t) = P(0, T) exp(-l . state - Var(l . state) / 2)

which is a martingale by construction: that is the Heath-Jarrow-Morton drift condition.
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from instruments.arrays import Floats
from instruments.curves import Curve
from instruments.models.gaussian import gaussian_option, square_root
from instruments.models.model import Model, Random
from instruments.models.payoffs import FlowOption


@dataclass(frozen=True, eq=False)
class StateSpaceModel(Model):
    @abstractmethod
    def exposure(self, time: Floats, maturity: Floats) -> Floats:
        """(..., k): how far the log price at ``time`` falls for a unit of each factor."""

    @abstractmethod
    def transition(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """For n steps, each (n, k + 1, k + 1): the state's propagator, and the added covariance."""

    def convexity(self, exposure: Floats, covariance: Floats) -> Floats:
        """(n, m): what the drift condition takes off each log price, given the state's spread."""
        own = np.einsum("nmk,nmk->nm", exposure @ covariance[:, :-1, :-1], exposure)
        return np.asarray(own / 2 + (exposure @ covariance[:, :-1, -1:])[..., 0])

    def _european(self, option: FlowOption, curve: Curve) -> Floats:
        covariance = self.transition(np.zeros_like(option.expiry), option.expiry)[1]
        exposure = self.exposure(option.expiry[:, None], option.times)
        loadings = exposure @ square_root(covariance[:, :-1, :-1])
        return gaussian_option(option.present_values(curve), loadings)

    def _surprises(
        self, curve: Curve, times: Floats, tenors: Floats, paths: int, random: Random
    ) -> tuple[Floats, Floats]:
        propagators, noises = self.transition(np.append(0.0, times[:-1]), times)
        covariance = self.transition(np.zeros_like(times), times)[1]
        exposure = self.exposure(times[:, None], times[:, None] + tenors)
        convexity, roots = self.convexity(exposure, covariance), square_root(noises)
        state = np.zeros((paths, covariance.shape[-1]))
        deflator, discount = (
            np.empty((len(times), paths)),
            np.empty((len(times), paths, len(tenors))),
        )
        for step in range(len(times)):
            shocks = random.standard_normal(state.shape)
            state = state @ propagators[step].T + shocks @ roots[step].T
            deflator[step] = -state[:, -1] - covariance[step, -1, -1] / 2
            discount[step] = -state[:, :-1] @ exposure[step].T - convexity[step]
        return deflator.T, discount.swapaxes(0, 1)

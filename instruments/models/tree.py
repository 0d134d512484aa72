"""The Hull-White trinomial tree, for options with a strike for each exercise date.

The tree is laid out in units of the bond due at expiry. In those units the short rate's
deviation, grown at the rate of mean reversion, has no drift, and any other bond is

    today's price * exp(-loading * z - loading^2 * progress / 2)

where z is a Brownian motion and progress, its variance, runs from 0 to 1 at expiry. Steps are
equal in variance. So every node branches 1/6, 2/3, 1/6, nothing is discounted, the curve is fitted
without a search, and any mean reversion works, zero included.
"""

import numpy as np

from instruments.arrays import Bools, Floats, Ints
from instruments.curves import Curve
from instruments.errors import InputError
from instruments.models.gaussian import decayed, positive_part
from instruments.models.payoffs import AmericanOption

_WIDTH = 6.0
"""Standard deviations at expiry beyond which the tree is cut."""
_MOST_CELLS = 1_000_000
"""Days are rolled back together, in batches of about this many nodes."""


def roll_back(
    option: AmericanOption,
    curve: Curve,
    reversion: float,
    sigma: float | Floats,
    steps: int,
    early: bool = True,
) -> Floats:
    """The tree's value, (n,), with ``early`` exercise or without. ``sigma`` may be (n, 1)."""
    if steps < 2:
        raise InputError(f"a tree needs at least 2 steps, not {steps}")
    expiry = option.exercise[:, -1:]
    variance = decayed(-2 * reversion, np.maximum(option.exercise, 0.0))
    scale = sigma * np.sqrt(variance[:, -1:]) * np.exp(-reversion * expiry)
    flow_loadings = scale * decayed(reversion, option.times - expiry)
    strike_loadings = scale * decayed(reversion, option.settle - expiry)
    sign = 1.0 if option.call else -1.0
    flows = sign * option.amounts * curve.discount(option.times)
    strikes = sign * option.strikes * curve.discount(option.settle)
    # A date's place on the tree, in steps. One that has passed is far from every step.
    places = np.where(option.exercise < 0, -2.0, variance / np.maximum(variance[:, -1:], 1e-300))
    places[:, -1] = 1.0

    spacing = np.sqrt(3 / steps)
    reach = int(np.ceil(_WIDTH / spacing))
    z, progress = spacing * np.arange(-reach, reach + 1), np.arange(steps + 1) / steps
    values = np.empty(len(flows))
    batch = max(1, _MOST_CELLS // (len(z) * steps))
    for first in range(0, len(flows), batch):
        rows = slice(first, first + batch)
        dates, allowed = _nearest(places[rows], progress)
        loading = flow_loadings[rows, None, :]
        weights = flows[rows, None, :] * np.exp(-0.5 * loading**2 * progress[:, None])
        payoff = (weights * option.delivered[dates]) @ np.exp(-loading.swapaxes(1, 2) * z)
        loading = np.take_along_axis(strike_loadings[rows], dates, axis=1)
        strike = np.take_along_axis(strikes[rows], dates, axis=1)
        strike *= np.exp(-0.5 * loading**2 * progress)
        payoff -= strike[..., None] * np.exp(-loading[..., None] * z)
        payoff[~(allowed & (early | (progress == 1)))] = 0.0
        values[rows] = _induce(payoff)
    return values


def _nearest(places: Floats, progress: Floats) -> tuple[Ints, Bools]:
    """For each step, the nearest exercise date, and whether the step is that date's nearest."""
    dates = np.array([np.searchsorted((row[1:] + row[:-1]) / 2, progress) for row in places])
    distance = np.abs(np.take_along_axis(places, dates, axis=1) - progress)
    allowed = distance <= progress[1] * 0.500001
    allowed[:, 0] = distance[:, 0] == 0  # today's own value is exact: no later date stands in
    return dates, allowed


def _induce(payoff: Floats) -> Floats:
    """From payoffs (days, steps + 1, nodes) to today's values."""
    # The last step is taken in closed form, so that the kink at the strike does not make the
    # price wobble with the number of steps, or the hedge with the yield.
    final = payoff[:, -1]
    mean = final.copy()
    mean[:, 1:-1] += np.diff(final, 2) / 6
    spread = np.abs(np.gradient(final, axis=1)) / np.sqrt(3)
    values = np.maximum(positive_part(mean, spread), payoff[:, -2])
    inner, up, down = values[:, 1:-1], values[:, 2:], values[:, :-2]
    sides = np.empty_like(inner)
    for exercised in payoff.swapaxes(0, 1)[-3::-1]:
        np.add(up, down, out=sides)
        sides *= 1 / 6
        inner *= 2 / 3
        inner += sides
        np.maximum(values, exercised, out=values)
    return values[:, values.shape[1] // 2]

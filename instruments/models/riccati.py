"""The filter's uncertainty in continuous time, as the paper has it, solved in two ways.

With the liquid zero-coupon bonds watched at every instant, the factors' covariance P obeys

    P' = A P + P A' + B B' - K (V V')^-1 K',    K = B V' + P Ce',    P(0) = 0

where V is the bonds' exposure times B, and every row of Ce is minus the short rate's weights.
"""

from typing import Literal

import numpy as np

from instruments.arrays import Floats
from instruments.errors import InputError
from instruments.models.filtered import Filtered

_BACKWARD_STEPS = 200


def solve_riccati(
    model: Filtered, years: float, method: Literal["runge_kutta", "backward"] = "runge_kutta"
) -> Floats:
    """P after ``years``, which must end before the first liquid bond does."""
    if not 0 < years < model.maturities[0]:
        raise InputError(
            f"the Riccati equation holds from today until the first liquid bond matures, in"
            f" {model.maturities[0]:g} years, so not at {years:g}"
        )
    if method not in ("runge_kutta", "backward"):
        raise InputError(f"the method is runge_kutta or backward, not {method!r}")
    return (_runge_kutta if method == "runge_kutta" else _backward)(_System(model), years)


def riccati_gap(model: Filtered) -> float:
    """How far the two methods differ, in proportion, well before the first liquid bond matures."""
    years = min(1.0, float(model.maturities[0]) / 2)
    explicit, implicit = solve_riccati(model, years), solve_riccati(model, years, "backward")
    return float(np.abs(implicit - explicit).max() / explicit.max())


class _System:
    def __init__(self, model: Filtered) -> None:
        from scipy.linalg import block_diag

        base, count = model.underlying, len(model.maturities)
        self.model = model
        self.drift: Floats = block_diag(base.drift, np.zeros((count, count)))
        self.diffusion: Floats = block_diag(base.diffusion, model.b * np.eye(count))
        self.observed = -np.tile(np.append(base.weights, np.eye(count)[0]), (count, 1))
        self.noise = self.diffusion @ self.diffusion.T

    def volatility(self, time: float) -> Floats:
        return self.model.exposure(np.array(time), self.model.maturities) @ self.diffusion


def _runge_kutta(system: _System, years: float) -> Floats:
    """As one vector of ordinary equations, by Dormand and Prince's explicit pair."""
    from scipy.integrate import solve_ivp

    def slope(time: float, flat: Floats) -> Floats:
        covariance, volatility = flat.reshape(system.drift.shape), system.volatility(time)
        shared = system.diffusion @ volatility.T + covariance @ system.observed.T
        learnt = shared @ np.linalg.solve(volatility @ volatility.T, shared.T)
        drifted = system.drift @ covariance
        return np.asarray(drifted + drifted.T + system.noise - learnt).ravel()

    found = solve_ivp(slope, (0, years), np.zeros(system.drift.size), rtol=1e-9, atol=1e-16)
    return np.asarray(found.y[:, -1]).reshape(system.drift.shape)


def _backward(system: _System, years: float) -> Floats:
    """By the implicit two-step backward formula: each step is an algebraic Riccati equation."""
    from scipy.linalg import solve_continuous_are

    step, unit = years / _BACKWARD_STEPS, float(np.trace(system.noise))
    before, covariance = np.zeros((2, *system.drift.shape))
    for count in range(1, _BACKWARD_STEPS + 1):
        past, reach = ((4 * covariance - before) / 3, 2 * step / 3) if count > 1 else (before, step)
        volatility = system.volatility(count * step)
        known = past + reach * system.noise
        # In units of the noise's size, which keeps the solver's matrices near 1.
        before, covariance = (
            covariance,
            unit
            * solve_continuous_are(
                reach * system.drift.T - np.eye(len(past)) / 2,
                system.observed.T,
                (known + known.T) / 2 / unit,
                volatility @ volatility.T / reach / unit,
                s=system.diffusion @ volatility.T / unit,
            ),
        )
    return np.asarray(covariance)

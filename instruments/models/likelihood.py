"""Maximum likelihood from one rate's history, on the exact law of each move."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from instruments.arrays import Floats
from instruments.models.calibration import Calibration, M, Range, bound_faults
from instruments.models.gaussian import decayed
from instruments.models.moves import Moves

_QUANTILES = (0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)


@dataclass(frozen=True, eq=False)
class LikelihoodFit:
    scores: Floats
    """Each move as a standard normal variable, which it is if the model is right."""
    faults: tuple[str, ...]

    def of(self, model: M) -> Calibration[M]:
        return Calibration(
            model,
            "maximum likelihood on the history of the rate",
            len(self.scores),
            "quantile of the moves",
            "deviations",
            tuple(f"{share:.0%}" for share in _QUANTILES),
            np.quantile(self.scores, _QUANTILES),
            np.array([NormalDist().inv_cdf(share) for share in _QUANTILES]),
            self.faults,
        )


def maximise(
    log_likelihood: Callable[[dict[str, float]], float],
    ranges: Mapping[str, Range],
    fixed: Mapping[str, float],
    starts: Mapping[str, float],
) -> tuple[dict[str, float], tuple[str, ...]]:
    """The best values of the parameters that are not fixed, and any faults."""
    from scipy.optimize import minimize

    free = {name: each for name, each in ranges.items() if name not in fixed}
    if not free:
        return dict(fixed), ()

    def values(point: Floats) -> dict[str, float]:
        return {**fixed, **dict(zip(free, point.tolist(), strict=True))}

    low, high = np.array([[each.low, each.high] for each in free.values()]).T
    first = np.clip([starts.get(name, each.start) for name, each in free.items()], low, high)
    found = minimize(
        lambda point: -log_likelihood(values(point)),
        first,
        method="Nelder-Mead",
        bounds=list(zip(low, high, strict=True)),
        options={"xatol": 1e-7, "fatol": 1e-7, "maxfev": 2000},
    )
    faults = bound_faults(free, values(found.x))
    if not (found.success and np.isfinite(found.fun)):
        faults += ("it did not converge; fix a parameter, or use a longer history",)
    return values(found.x), faults


def fit_normal_rates(
    moves: Moves, ranges: Mapping[str, Range], fixed: Mapping[str, float]
) -> tuple[dict[str, float], LikelihoodFit]:
    """For dr = reversion (mean - r) dt + sigma dW. Given the reversion, the rest is closed form."""
    from scipy.optimize import minimize_scalar

    def profile(reversion: float) -> tuple[dict[str, float], Floats, float]:
        spread = np.sqrt(decayed(2 * reversion, moves.years))
        rest = (moves.after - moves.before * np.exp(-reversion * moves.years)) / spread
        pull = decayed(reversion, moves.years) / spread
        drift = fixed["mean"] * reversion if "mean" in fixed else float(pull @ rest / (pull @ pull))
        rest -= drift * pull
        sigma = fixed.get("sigma", max(float(np.sqrt(np.mean(rest**2))), 1e-12))
        mean = drift / reversion if reversion else float(moves.after.mean())
        cost = float(np.sum(np.log(sigma * spread) + (rest / sigma) ** 2 / 2))
        return {"reversion": reversion, "mean": mean, "sigma": sigma}, rest / sigma, cost

    if "reversion" in fixed:
        reversion = fixed["reversion"]
    else:
        bounds, exact = (ranges["reversion"].low, ranges["reversion"].high), {"xatol": 1e-9}
        found = minimize_scalar(lambda trial: profile(trial)[2], bounds=bounds, options=exact)
        reversion = float(found.x)
    values, scores, _ = profile(reversion)
    free = {name: each for name, each in ranges.items() if name in values and name not in fixed}
    return values, LikelihoodFit(scores, bound_faults(free, values))

"""Hull-White, and Ho-Lee as its limit: dr = (theta(t) - reversion r) dt + sigma dW.

theta(t) is whatever fits today's curve exactly, and is never needed by itself.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np

from instruments.arrays import Floats
from instruments.curves import Curve
from instruments.models.calibration import Calibration, Evidence, Range, search, tenor_labels
from instruments.models.gaussian import decayed, jamshidian
from instruments.models.likelihood import fit_normal_rates
from instruments.models.model import Model, Random
from instruments.models.moves import short_rate_moves, zero_rate_moves
from instruments.models.payoffs import AmericanOption, FlowOption
from instruments.models.three_factor import ThreeFactor
from instruments.models.tree import roll_back

TREE_STEPS = 300
SIGMA = Range(1e-5, 0.01, 0.5)


@dataclass(frozen=True, eq=False, kw_only=True)
class HullWhite(Model):
    reversion: float
    """A year. Below zero, long rates move more than short ones, as the bond curve's often do."""
    sigma: float
    """The short rate's absolute volatility."""

    name: ClassVar[str] = "hull_white"
    ranges: ClassVar[Mapping[str, Range]] = {
        "reversion": Range(-0.3, 0.05, 20.0, percent=False),
        "sigma": SIGMA,
    }

    def __post_init__(self) -> None:
        self._require("reversion", above=-1)
        self._require("sigma", above=0)

    def tree(self, option: AmericanOption, curve: Curve, steps: int, early: bool = True) -> Floats:
        """The option's value on a tree of ``steps``; without ``early``, as if it were European."""
        return roll_back(option, curve, self.reversion, self.sigma, steps, early)

    def _european(self, option: FlowOption, curve: Curve) -> Floats:
        expiry = option.expiry[:, None]
        spread = self.sigma * np.sqrt(decayed(2 * self.reversion, expiry))
        deviations = spread * decayed(self.reversion, option.times - expiry)
        return jamshidian(option.present_values(curve), deviations)

    def _american(self, option: AmericanOption, curve: Curve) -> Floats:
        # Both floors are exact, so the tree's small error can never put the value below either.
        held = np.maximum(
            self.tree(option, curve, TREE_STEPS), self.price(option.european(), curve)
        )
        return np.asarray(np.maximum(held, option.exercised_today(curve)))

    def _surprises(
        self, curve: Curve, times: Floats, tenors: Floats, paths: int, random: Random
    ) -> tuple[Floats, Floats]:
        factor = ThreeFactor(np.array([[-self.reversion]]), np.array([[self.sigma]]), np.ones(1))
        return factor._surprises(curve, times, tenors, paths, random)

    @classmethod
    def _to_history(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        """From the volatilities of the curves' zero rates, or else from one rate's own path."""
        held = {} if "reversion" in cls.ranges else {"reversion": 0.0}
        if evidence.curves is None:
            values, fit = fit_normal_rates(
                short_rate_moves(evidence), cls.ranges, {**held, **fixed}
            )
            return fit.of(cls(**{name: values[name] for name in cls.ranges}))
        tenors, moves = np.array(evidence.tenors), zero_rate_moves(evidence)
        observed = moves.volatilities()

        def volatilities(trial: Mapping[str, float]) -> Floats:
            durations: Floats = decayed({**held, **trial}["reversion"], tenors) / tenors
            return trial["sigma"] * durations

        values, faults = search(cls.ranges, fixed, lambda trial: volatilities(trial) - observed)
        return Calibration(
            cls(**values),
            "least squares on the volatilities of zero rates",
            len(moves),
            "zero-rate volatility",
            "rate",
            tenor_labels(tenors),
            observed,
            volatilities(values),
            faults,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class HoLee(HullWhite):
    reversion: float = field(default=0.0, init=False)

    name: ClassVar[str] = "ho_lee"
    ranges: ClassVar[Mapping[str, Range]] = {"sigma": SIGMA}

"""What Vasicek, Dothan and Cox-Ingersoll-Ross share: a curve of their own, from the short rate.

That curve is never quite the market's. Given any other curve, these models start from its short
rate and add the known function of time that fits it, so that an option and its bond are marked
alike. On `ShortRateModel.curve` that function is zero.
"""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import BUSINESS_DAYS_IN_YEAR, Floats, Ints, as_days
from instruments.curves import Curve
from instruments.errors import InputError
from instruments.models.calibration import (
    Calibration,
    Evidence,
    Range,
    fit_premiums,
    search,
    tenor_labels,
)
from instruments.models.model import Model, Random, Target
from instruments.models.moves import FEWEST_MOVES, Moves

RATE = Range(1e-4, 0.07, 1.0)
_LONGEST_STEP = 1 / 50
"""Years. Rates are drawn exactly at any step, but the account is gathered by trapezia."""
_CHECKED_TENOR = 5.0
_WORST_VOLATILITY_RATIO = 2.0


@dataclass(frozen=True, eq=False, kw_only=True)
class ShortRateModel(Model):
    rate: float
    """The short rate today, continuous."""

    targets: ClassVar[tuple[Target, ...]] = ("history", "curve", "options")

    def discount(self, years: ArrayLike) -> Floats:
        """The model's own price of one rand due after ``years``."""
        return np.asarray(np.exp(-self.growth(np.asarray(self.rate), np.asarray(years, float))))

    def curve(self, day: date) -> Curve:
        """The model's own curve, to price and simulate on."""
        return Curve(np.atleast_1d(as_days(day)), (_OwnShape(self),))

    def check_volatility(self, evidence: Evidence, fixed: Mapping[str, float]) -> None:
        """Refuse a fit that would misstate the risk of bonds, unless the user chose its shape.

        A year of one rate overstates its reversion by about 4, which leaves long yields all but
        still: options would be marked near nothing, and a stress would find no risk.
        """
        shape = "reversion" if "reversion" in self.ranges else "drift"
        curves, tenor = evidence.past_curves(), min(_CHECKED_TENOR, evidence.tenors[-1])
        if {shape, "sigma"} <= set(fixed) or len(curves) <= FEWEST_MOVES:
            return
        seen = float(Moves.of(curves.zero([tenor]), curves.days).volatilities()[0])
        next_day = self.simulate(evidence.today(), 1 / BUSINESS_DAYS_IN_YEAR, tenor, paths=2000)
        own = float(next_day.zeros.std() * np.sqrt(BUSINESS_DAYS_IN_YEAR))
        if not seen / _WORST_VOLATILITY_RATIO < own < seen * _WORST_VOLATILITY_RATIO:
            first = "reversion = 0.1" if shape == "reversion" else "drift = 0"
            remedy = f"both {shape} and sigma" if shape in fixed else f"{shape}, as in {first}"
            raise InputError(
                f"{self.name}, fitted to the short rate, gives the {tenor:g}-year zero rate a "
                f"volatility of {own:.2%} where the data shows {seen:.2%}; fix {remedy}, or use "
                "hull_white"
            )

    @abstractmethod
    def growth(self, rate: Floats, years: Floats) -> Floats:
        """Minus the log of the bond's price when the short rate is ``rate``."""

    @classmethod
    def _to_curve(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        """A curve says little of sigma, so that comes from history where there is one."""
        method, tenors = "least squares on today's zero rates", np.array(evidence.tenors)
        carried: tuple[str, ...] = ()
        if "sigma" not in fixed and (
            evidence.rates is not None or len(evidence.past_curves()) > FEWEST_MOVES
        ):
            past = cls._to_history(evidence, {})
            # Whether the history also settles the drift does not matter here.
            carried = tuple(f for f in past.faults if f.startswith(("sigma", "it did not")))
            fixed, method = (
                {**fixed, "sigma": float(past.model.parameters()["sigma"])},
                f"{method}; sigma from history",
            )
        observed = evidence.today().zero(tenors)[0]

        def zeros(values: Mapping[str, float]) -> Floats:
            return np.asarray(cls(**values).growth(np.asarray(values["rate"]), tenors) / tenors)

        starts = {"rate": float(observed[0]), "mean": float(observed[-1])}
        values, faults = search(cls.ranges, fixed, lambda trial: zeros(trial) - observed, starts)
        return Calibration(
            cls(**values),
            method,
            len(tenors),
            "zero rate",
            "rate",
            tenor_labels(tenors),
            observed,
            zeros(values),
            faults + carried,
        )

    @classmethod
    def _to_options(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        """Options say little of the level of rates, which is read from the curve's two ends."""
        ends = evidence.today().zero([0.0, evidence.tenors[-1]])[0].tolist()
        levels = {k: v for k, v in zip(("rate", "mean"), ends, strict=True) if k in cls.ranges}
        return fit_premiums(cls, cls.ranges, {**levels, **fixed}, evidence)


@dataclass(frozen=True, eq=False, kw_only=True)
class SteppedModel(ShortRateModel):
    """One whose rate stays above zero, and whose paths are built a step at a time."""

    @abstractmethod
    def _advance(self, rates: Floats, years: float, random: Random) -> Floats:
        """A draw from the exact law of the rate ``years`` later."""

    def _short_rates(self, curve: Curve) -> Floats:
        rates = curve.forward(0.0)[:, 0]
        if (wrong := rates <= 0).any():
            raise InputError(
                f"{self.name} needs a short rate above zero, and on {curve.days[wrong][0]} it is"
                f" {rates[wrong][0]:.4%}; use vasicek or hull_white"
            )
        return rates

    def _surprises(
        self, curve: Curve, times: Floats, tenors: Floats, paths: int, random: Random
    ) -> tuple[Floats, Floats]:
        start = self._short_rates(curve)
        rates, account = np.full(paths, start[0]), np.zeros(paths)
        to_step, to_end = self.growth(start, times), self.growth(start, times[:, None] + tenors)
        seen, accounts = np.empty((2, paths, len(times)))
        for step, length in enumerate(np.diff(times, prepend=0.0)):
            parts = int(np.ceil(length / _LONGEST_STEP))
            for _ in range(parts):
                before, rates = rates, self._advance(rates, length / parts, random)
                account += (before + rates) * length / parts / 2
            seen[:, step], accounts[:, step] = rates, account
        return to_step - accounts, to_end - to_step[:, None] - self.growth(seen[..., None], tenors)

    @classmethod
    def _positive(cls, moves: Moves) -> Moves:
        if (lowest := min(moves.before.min(), moves.after.min())) <= 0:
            raise InputError(
                f"{cls.name} needs rates above zero, and this history falls to {lowest:.4%};"
                " use vasicek or hull_white"
            )
        return moves


@dataclass(frozen=True)
class _OwnShape:
    model: ShortRateModel

    def growth(self, years: Floats) -> Floats:
        return self.model.growth(np.asarray(self.model.rate), years)

    def forward(self, years: Floats) -> Floats:
        nudge = np.minimum(years, 1e-4)
        rise = self.growth(years + nudge) - self.growth(years - nudge)
        return np.where(years > 0, rise / np.maximum(2 * nudge, 1e-300), self.model.rate)

    def rows(self, index: Ints) -> "_OwnShape":
        return self

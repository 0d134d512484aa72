"""An option together with the market for its underlying, on each of some days."""

from abc import ABC, abstractmethod

import numpy as np

from instruments.arrays import Floats
from instruments.models import OptionQuote
from instruments.models.model import Model

_LEAST_VOLATILITY = 1e-7


class Snapshot(ABC):
    """All that a price needs but the volatility. Premiums are per R100, with a row a day."""

    @abstractmethod
    def by_formula(self, formula: str, volatility: Floats | float) -> Floats:
        """The premium at one volatility, a fraction."""

    @abstractmethod
    def by_model(self, model: Model) -> Floats: ...

    @abstractmethod
    def per_rate_volatility(self, formula: str) -> Floats:
        """The formula's volatility when the underlying rate's absolute volatility is 1."""

    @abstractmethod
    def quote(self, label: str, premium: float) -> OptionQuote:
        """A snapshot of one day, as something to calibrate to."""

    def premium(self, model: Model | None, formula: str, volatility: float) -> float:
        """On one day: by the model if there is one, and otherwise by the formula."""
        return float((self.by_model(model) if model else self.by_formula(formula, volatility))[0])

    def per_black_point(self, formula: str) -> Floats | float:
        """The move in the formula's volatility that matches a unit move in Black's.

        Risk and stress are in Black's points, so that they add up across a book. A rate below zero
        has no Black volatility to move.
        """
        if formula == "black":
            return 1.0
        return np.nan_to_num(self.per_rate_volatility(formula) / self.per_rate_volatility("black"))

    def european(self) -> "Snapshot":
        """The same option without early exercise."""
        return self

    def implied_volatility(self, formula: str, premium: Floats | float) -> Floats:
        """The volatility that gives the premium, or that comes nearest if none does.

        By regula falsi with the Illinois rule, since a tree has no vega to use.
        """
        ones = np.ones_like(self.per_rate_volatility(formula))
        old, new = _LEAST_VOLATILITY * ones, (0.2 if formula == "normal" else 3.0) * ones
        old_miss, miss = (self.by_formula(formula, end) - premium for end in (old, new))
        going = (old_miss < 0) & (miss > 0)
        new = np.where(np.isnan(miss), np.nan, np.where(old_miss >= 0, old, new))
        for count in range(80):
            if not going.any():
                break
            secant = new - miss * (new - old) / np.where(going, miss - old_miss, 1.0)
            # Far from the money the price is too bent for a secant until the bracket is tight.
            trial = np.sqrt(old * new) if count < 6 else secant
            trial_miss = self.by_formula(formula, np.where(going, trial, new)) - premium
            crossed = going & (trial_miss * miss < 0)
            old = np.where(crossed, new, old)
            old_miss = np.where(crossed, miss, old_miss / (1 if count < 6 else 2))
            new, miss = np.where(going, trial, new), np.where(going, trial_miss, miss)
            going &= (np.abs(miss) > 1e-11) & (np.abs(new - old) > 1e-12)
        return np.asarray(new)

    def exact_volatility(self, formula: str, premium: float) -> float:
        """On one day. NaN where no volatility gives the premium, or where any small one does."""
        volatility = self.implied_volatility(formula, premium)
        reached = abs(self.by_formula(formula, volatility)[0] - premium) < 1e-7
        return float(volatility[0]) if reached and volatility[0] > 1e-6 else np.nan

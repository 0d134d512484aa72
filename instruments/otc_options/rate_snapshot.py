"""The mathematics of caps, floors and swaptions.

Each is a set of options on a forward rate: a swaption is one, over many periods, and a cap is
many, each over one period.
"""

from dataclasses import dataclass

import numpy as np

from instruments.arrays import Floats
from instruments.curves import Curve
from instruments.errors import InputError
from instruments.models import FlowOption, OptionQuote
from instruments.models.gaussian import positive_part
from instruments.models.model import Model
from instruments.options import black
from instruments.otc_options.snapshot import Snapshot


@dataclass(frozen=True, eq=False)
class RateSnapshot(Snapshot):
    """For n days and k options of p periods each. Premiums are per R100 of notional."""

    curve: Curve
    """The one that discounts."""
    strike: float
    payer: bool
    """Whether it gains when rates rise, as a cap does."""
    forwards: Floats
    """(n, k): each option's rate, forecast or already fixed."""
    expiries: Floats
    """(n, k): years of volatility left."""
    times: Floats
    """(n, k, p + 1): years to the first period's start, then to each one's end."""
    accruals: Floats
    """(n, k, p): each period's length in years; 0 once it has been paid."""

    @property
    def annuities(self) -> Floats:
        return np.asarray((self.accruals * self._discount(self.times[..., 1:])).sum(axis=2))

    def by_formula(self, formula: str, volatility: Floats | float) -> Floats:
        """Black's, or the normal one with an absolute volatility."""
        sigma, alive = np.reshape(volatility, (-1, 1)), self.expiries > 0
        gain = (self.forwards - self.strike) * (1 if self.payer else -1)
        if formula == "normal":
            values = positive_part(gain, sigma * np.sqrt(self.expiries))
        elif formula != "black":
            raise InputError(f"a cap's or swaption's formula is black or normal, not {formula}")
        elif self.strike <= 0 or (self.forwards[alive] <= 0).any():
            raise InputError("Black's formula needs a strike and rates above zero; use normal")
        else:
            forwards = np.where(alive, self.forwards, self.strike)
            values = black(forwards, self.strike, sigma, self.expiries, call=self.payer)
        return self._total(values * self.annuities)

    def by_model(self, model: Model) -> Floats:
        values, alive = np.zeros(self.forwards.shape), self.expiries > 0
        if alive.any():
            values[alive] = model.price(self._open(), self.curve.rows(np.nonzero(alive)[0]))
        return self._total(values)

    def per_rate_volatility(self, formula: str) -> Floats:
        weights = self.annuities * (self.expiries > 0) + 1e-30
        level = (weights * self.forwards).sum(axis=1) / weights.sum(axis=1)
        return (
            np.ones(len(level)) if formula == "normal" else 1 / np.where(level > 0, level, np.nan)
        )

    def quote(self, label: str, premium: float) -> OptionQuote:
        option, fixed = self._open(), float(self._total(np.zeros(self.forwards.shape))[0])
        per_hundred = FlowOption(option.expiry, option.times, 100 * option.amounts)
        return OptionQuote(label, per_hundred, premium - fixed, self.curve)

    def _total(self, values: Floats) -> Floats:
        """The options still open at these values, and the rest at what they will pay."""
        gain = np.maximum((self.forwards - self.strike) * (1 if self.payer else -1), 0.0)
        due = np.where(self.accruals.any(axis=2), gain * self.annuities, 0.0)
        return np.asarray(100 * np.where(self.expiries > 0, values, due).sum(axis=1))

    def _open(self) -> FlowOption:
        """Each open option as the flows of a swap whose floating leg is worth par.

        A model has one curve. So the gap between the forecast rate and that curve's own is held
        still, by moving the strike.
        """
        alive = self.expiries > 0
        times = self.times + np.maximum(self.expiries - self.times[..., 0], 0.0)[..., None]
        factors = self._discount(times)[alive]
        annuity = (self.accruals[alive] * factors[:, 1:]).sum(axis=1)
        gap = self.forwards[alive] - (factors[:, 0] - factors[:, -1]) / annuity
        amounts = np.pad(-(self.strike - gap)[:, None] * self.accruals[alive], ((0, 0), (1, 0)))
        amounts[:, 0], amounts[:, -1] = 1.0, amounts[:, -1] - 1
        amounts *= (self.annuities[alive] / annuity * (1 if self.payer else -1))[:, None]
        return FlowOption(self.expiries[alive], times[alive], amounts)

    def _discount(self, times: Floats) -> Floats:
        return self.curve.discount(times.reshape(len(times), -1)).reshape(times.shape)

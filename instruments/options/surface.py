"""Volatility by term and strike on one day, the density that it implies, and its arbitrage."""

import warnings
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import DAYS_IN_YEAR, Floats
from instruments.errors import InputError
from instruments.options.formula import black
from instruments.options.smile import Smile

_CHECKED_STRIKES = 101
_CHECKED_DEVIATIONS = 3.0
_LEAST_ARBITRAGE = 1e-4
"""A negative probability, or a fall in variance as a share, smaller than this is rounding."""


class ArbitrageWarning(UserWarning):
    """A volatility surface prices a spread that can never lose at less than nothing."""


class VolatilitySurface:
    """Smiles joined across terms, linearly in total variance at the same strike / future.

    Before the first expiry and after the last, the nearest smile's volatilities hold. Unless
    ``check`` is false, each finding of `arbitrage` is issued as an `ArbitrageWarning`.
    """

    def __init__(self, smiles: Iterable[Smile], *, check: bool = True) -> None:
        self.smiles = tuple(sorted(smiles, key=lambda smile: smile.years))
        self._terms = [smile.years for smile in self.smiles]
        if not self.smiles or len(set(self._terms)) != len(self._terms):
            raise InputError("a volatility surface needs at least one smile, and one for each term")
        for finding in self.arbitrage() if check else ():
            warnings.warn(finding, ArbitrageWarning, stacklevel=2)

    def future(self, years: float) -> float:
        """The future's price for this term, interpolated in its logarithm."""
        logs = np.log([smile.future for smile in self.smiles])
        return float(np.exp(np.interp(years, self._terms, logs)))

    def volatility(self, years: float, strike: ArrayLike, future: float | None = None) -> Floats:
        """Give ``future`` where this term's own is known: a coupon can make it step."""
        future = self.future(years) if future is None else future
        moneyness = np.asarray(strike, dtype=np.float64) / future
        later = int(np.searchsorted(self._terms, years))
        far = self.smiles[min(later, len(self.smiles) - 1)]
        if later == 0 or years >= far.years:
            return far.volatility(moneyness * far.future)
        near = self.smiles[later - 1]
        weight = (years - near.years) / (far.years - near.years)
        variance = (1 - weight) * _variance(near, moneyness) + weight * _variance(far, moneyness)
        return np.asarray(np.sqrt(variance / years))

    def density(self, years: float, level: ArrayLike) -> Floats:
        """The risk-neutral density of the future at expiry: an option's curvature by strike."""
        if years <= 0:
            raise InputError("a density needs a term above zero")
        future, levels = self.future(years), np.asarray(level, dtype=np.float64)
        step = levels * 1e-3 * min(float(self.volatility(years, future)) * np.sqrt(years), 1.0)
        strikes = np.stack([levels - step, levels, levels + step])
        # Out-of-the-money options, because intrinsic value would drown the tails in rounding.
        low, middle, high = black(
            future, strikes, self.volatility(years, strikes), years, call=levels >= future
        )
        return np.asarray((low - 2 * middle + high) / step**2)

    def arbitrage(self) -> tuple[str, ...]:
        """Where spreads, butterflies or calendar spreads have a negative price, in words.

        It looks between the outermost quotes, within three deviations of the future.
        """
        findings = [finding for smile in self.smiles for finding in _across_strikes(smile)]
        for near, far in pairwise(self.smiles):
            moneyness = _checked_strikes(near) / near.future
            quoted = np.asarray(far.strikes) / far.future
            moneyness = moneyness[(moneyness >= quoted.min()) & (moneyness <= quoted.max())]
            moneyness = np.sort(np.append(moneyness, 1.0))
            falls = _variance(far, moneyness) < _variance(near, moneyness) * (1 - _LEAST_ARBITRAGE)
            if falls.any():
                findings.append(
                    f"calendar arbitrage: total variance falls from {_term(near)} to {_term(far)}"
                    f" {_where(moneyness[falls] * near.future)}"
                )
        return tuple(findings)


def _across_strikes(smile: Smile) -> list[str]:
    strikes = _checked_strikes(smile)
    if len(strikes) < 3:
        return []
    puts = black(smile.future, strikes, smile.volatility(strikes), smile.years, call=False)
    chance_below = np.diff(puts) / np.diff(strikes)
    findings = []
    impossible = np.abs(chance_below - 0.5) > 0.5 + _LEAST_ARBITRAGE
    if impossible.any():
        findings.append(
            f"spread arbitrage at {_term(smile)}: an option costs more than one that always pays"
            f" more, {_where(strikes[1:][impossible])}"
        )
    chances = np.diff(chance_below)
    if -chances[chances < 0].sum() > _LEAST_ARBITRAGE:
        negative = chances < -_LEAST_ARBITRAGE / _CHECKED_STRIKES
        findings.append(
            f"butterfly arbitrage at {_term(smile)}: the implied density is negative"
            f" {_where(strikes[1:-1][negative])}"
        )
    return findings


def _checked_strikes(smile: Smile) -> Floats:
    reach = np.exp(_CHECKED_DEVIATIONS * np.sqrt(_variance(smile, np.asarray(1.0))))
    low = max(min(smile.strikes), float(smile.future / reach))
    high = min(max(smile.strikes), float(smile.future * reach))
    return np.linspace(low, high, _CHECKED_STRIKES if high > low else 0)


def _variance(smile: Smile, moneyness: Floats) -> Floats:
    return smile.volatility(moneyness * smile.future) ** 2 * smile.years


def _term(smile: Smile) -> str:
    return f"{smile.years * DAYS_IN_YEAR:.0f} days"


def _where(strikes: Floats) -> str:
    if len(strikes) == 1:
        return f"at a strike of {strikes[0]:.6g}"
    return f"at strikes from {strikes[0]:.6g} to {strikes[-1]:.6g}"

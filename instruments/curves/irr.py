"""The internal rate of return of dated flows."""

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Floats, as_days, years_between
from instruments.errors import InputError

WIDEST = 200.0
"""The search covers continuous rates within this of zero: doubling every 31 hours."""


def irr(dates: object, amounts: ArrayLike, per_year: int | None = 1) -> float:
    """The rate at which ``amounts``, paid (negative) and received on ``dates``, are worth nothing.

    It compounds ``per_year`` times a year on actual/365, or continuously for ``None``. The default
    is a spreadsheet's XIRR. Flows with no such rate, or with several, are refused.
    """
    days, flows = np.atleast_1d(as_days(dates)), np.atleast_1d(np.asarray(amounts, float))
    if days.shape != flows.shape or np.isnat(days).any() or not np.isfinite(flows).all():
        raise InputError("an internal rate of return needs one date and one amount for each flow")
    if per_year is not None and per_year < 1:
        raise InputError(f"a rate cannot compound {per_year} times a year; use 1 or more, or None")
    days, slot = np.unique(days, return_inverse=True)
    net = np.bincount(slot.ravel(), flows.ravel())
    due = np.abs(net) > 1e-14 * np.bincount(slot.ravel(), np.abs(flows).ravel())
    days, net = days[due], net[due]
    if not (net > 0).any() or not (net < 0).any():
        raise InputError(
            "these flows have no internal rate of return: money must be paid (negative) "
            "on one date and received on another"
        )
    roots: Floats = np.array(_roots(years_between(days[0], days), net.astype(float)))
    rates = roots if per_year is None else per_year * np.expm1(roots / per_year)
    if len(rates) == 0:
        raise InputError("these flows have no internal rate of return: no rate makes them worth 0")
    if len(rates) > 1:
        raise InputError(
            f"these flows have {len(rates)} internal rates of return "
            f"({', '.join(f'{rate:.4%}' for rate in rates)}); value them on a curve instead"
        )
    return float(rates[0])


def _roots(years: Floats, amounts: Floats) -> list[float]:
    """The continuous rates at which the flows' value changes sign, lowest first."""
    from scipy.optimize import brentq

    def value(rate: float) -> float:
        exponents = -rate * years
        return float(amounts @ np.exp(exponents - exponents.max()))  # scaled not to overflow

    # Flows that change sign once have one root. Others are searched a basis point at a time
    # near zero, and more coarsely further out.
    once = np.count_nonzero(np.diff(np.sign(amounts))) == 1
    reach = np.arcsinh(WIDEST / 0.1)
    grid = 0.1 * np.sinh(np.linspace(-reach, reach, 2 if once else 16_000))
    above = np.array([value(rate) > 0 for rate in grid])
    return [
        float(brentq(value, grid[at], grid[at + 1], xtol=1e-15, maxiter=500))
        for at in np.flatnonzero(np.diff(above))
    ]

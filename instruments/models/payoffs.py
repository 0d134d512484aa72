"""What the models price: options on dated cash flows.

A bond option, a caplet and a swaption are all the right to enter a set of flows, so a model needs
one formula and knows no contract. Each array has a row for each day of the curve that it is priced
on; on a curve of one day, the rows may be different options. Times are years from the row's day.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Bools, Floats
from instruments.curves import Curve
from instruments.errors import InputError


@dataclass(frozen=True, eq=False)
class FlowOption:
    """The right, at ``expiry`` only, to enter flows whose sign changes once along the dates."""

    expiry: Floats
    """(n,)"""
    times: Floats
    """(n, m): in order, and none before expiry."""
    amounts: Floats
    """(n, m): positive if the holder receives it. The strike is one of them."""

    @classmethod
    def of(cls, expiry: ArrayLike, times: ArrayLike, amounts: ArrayLike) -> Self:
        """From numbers or arrays that broadcast to those shapes."""
        first, dates, flows = np.broadcast_arrays(
            np.reshape(np.asarray(expiry, float), (-1, 1)),
            np.asarray(times, float),
            np.asarray(amounts, float),
        )
        if (first < 0).any() or (np.diff(dates, prepend=first[:, :1]) < 0).any():
            raise InputError("an option's times must run in order: today, expiry, then its flows")
        return cls(first[:, 0], dates, flows)

    @classmethod
    def on_zero(cls, expiry: float, maturity: float, strike: float, *, call: bool = True) -> Self:
        """An option on one rand due at ``maturity``."""
        return cls.of(expiry, [expiry, maturity], np.array([-strike, 1.0]) * (1 if call else -1))

    def present_values(self, curve: Curve) -> Floats:
        return self.amounts * curve.discount(self.times)


@dataclass(frozen=True, eq=False)
class AmericanOption:
    """The right to buy or sell a bond on any one of many dates, each at its own strike."""

    call: bool
    exercise: Floats
    """(n, e): in order. One that has passed is negative, and the last is the expiry."""
    settle: Floats
    """(n, e): when the strike is paid."""
    strikes: Floats
    """(e,): all-in prices."""
    times: Floats
    """(n, m): the bond's coupons and redemption."""
    amounts: Floats
    """(n, m): positive."""
    delivered: Bools
    """(e, m): whether a buyer who exercises on that date gets that flow."""

    def european(self) -> FlowOption:
        """The same option with only its last date."""
        kept = self.delivered[-1]
        strike = np.full((len(self.amounts), 1), -self.strikes[-1])
        return FlowOption.of(
            self.exercise[:, -1],
            np.hstack([self.settle[:, -1:], self.times[:, kept]]),
            np.hstack([strike, self.amounts[:, kept]]) * (1 if self.call else -1),
        )

    def exercised_today(self, curve: Curve) -> Floats:
        """(n,): what exercise on the row's own day is worth; 0 if that is not allowed."""
        today = self.exercise == 0
        date = today.argmax(axis=1)
        bond = (self.amounts * curve.discount(self.times) * self.delivered[date]).sum(axis=1)
        settle = np.take_along_axis(self.settle, date[:, None], axis=1)
        gain = bond - self.strikes[date] * curve.discount(settle)[:, 0]
        return np.where(today.any(axis=1), gain if self.call else -gain, 0.0)

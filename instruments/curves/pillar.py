"""One quoted instrument, as the condition that it puts on each day's curve."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Bools, Days, Floats, Ints, as_days, years_between
from instruments.curves.curve import Curve


@dataclass(frozen=True, eq=False)
class Pillar:
    """Flows, the price among them, that are worth nothing in all on a curve that fits the quote.

    Arrays have a row for each day. A row with fewer flows is padded with zero amounts at time 0.
    """

    code: str
    years: Floats
    """(n, m): when each flow is paid."""
    amounts: Floats
    """(n, m): positive when received. NaN, or nothing at all, on a day with no quote."""
    accrual: tuple[Floats, Floats] | None = None
    """(n, m) twice: each amount first grows at the curve's own rate between these two times."""

    @staticmethod
    def from_flows(
        code: str,
        days: object,
        dates: object,
        amounts: ArrayLike,
        price: ArrayLike,
        settle: object | None = None,
    ) -> "Pillar":
        """``amounts`` on ``dates``, each (m,) or (n, m), bought for ``price`` on ``settle``.

        ``price`` and ``settle`` are one value or (n,); without ``settle`` it is paid on the day.
        Flows on or before settlement are left out, and so is a day whose price is NaN.
        """
        today: Days = np.atleast_1d(as_days(days))[:, None]
        paid = today if settle is None else as_days(settle).reshape(-1, 1)
        start = np.broadcast_to(years_between(today, paid), today.shape)
        years = years_between(today, as_days(dates))
        flows = np.where(years > start, np.asarray(amounts, float), 0.0)
        cost = np.where(flows.any(axis=1, keepdims=True), np.reshape(price, (-1, 1)), np.nan)
        return Pillar(
            code, np.hstack([start, np.where(flows != 0, years, 0.0)]), np.hstack([-cost, flows])
        )

    @cached_property
    def maturity(self) -> Floats:
        """(n,): the last time on the curve that the quote depends on; infinite without a quote."""
        last = np.max([np.asfortranarray(years).max(axis=1) for _, years in self.legs], axis=0)
        return np.where((last > 0) & np.isfinite(np.einsum("ij->i", self.amounts)), last, np.inf)

    @property
    def legs(self) -> tuple[tuple[int, Floats], ...]:
        """The times whose growth discounts each flow (1), and those whose growth swells it (-1)."""
        if self.accrual is None:
            return ((1, self.years),)
        return ((1, self.years), (1, self.accrual[0]), (-1, self.accrual[1]))

    @property
    def spans(self) -> Floats:
        """(n, m): the years for which each flow is exposed to a parallel shift."""
        return self.across(lambda years: years)

    def across(self, growth: Callable[[Floats], Floats]) -> Floats:
        """A measure of growth, added up over each flow's legs."""
        if self.accrual is None:
            return growth(self.years)
        return growth(self.years) + (growth(self.accrual[0]) - growth(self.accrual[1]))

    def present_values(self, growth: Callable[[Floats], Floats]) -> Floats:
        return self.amounts * np.exp(-self.across(growth))

    def miss(self, curve: Curve) -> Floats:
        """(n,): the parallel shift of ``curve`` that would price the quote, or NaN.

        It is positive when the quote yields more than the curve.
        """
        return solve_exponent(self.present_values(curve.growth), self.spans)

    def plus(self, spread: Floats) -> "Pillar":
        """The pillar of a curve that is higher by each day's continuous ``spread``."""
        return replace(self, amounts=self.amounts * np.exp(spread[:, None] * self.spans))

    def without(self, days: Bools) -> "Pillar":
        """With no quote on the days marked."""
        if not days.any():
            return self
        return replace(self, amounts=np.where(days[:, None], np.nan, self.amounts))

    def rows(self, index: Ints | slice) -> "Pillar":
        accrual = self.accrual and (self.accrual[0][index], self.accrual[1][index])
        return Pillar(self.code, self.years[index], self.amounts[index], accrual)


def add_up(values: Floats) -> Floats:
    """Sums of the last axis, taken in order so that padding cannot change a single bit."""
    if values.size < 300 * values.shape[-1]:
        return values.cumsum(axis=-1)[..., -1]
    total = values[..., 0].copy()  # the same additions, but quicker when there are many rows
    for column in range(1, values.shape[-1]):
        total += values[..., column]
    return total


def solve_exponent(values: Floats, slopes: Floats, rest: Floats | float = 0.0) -> Floats:
    """For each row, the x at which ``rest + sum(values * exp(-slopes * x))`` is 0, or NaN.

    Newton's method from 0. A row stops as soon as it has converged, whatever the others do.
    """
    roots = np.full(len(values), np.nan)
    rows, x = np.arange(len(values)), np.zeros(len(values))
    rest = np.broadcast_to(rest, x.shape)
    values, slopes = np.asfortranarray(values), np.asfortranarray(slopes)  # for sums along rows
    longest = np.abs(slopes).max(axis=1, initial=0.0)
    with np.errstate(all="ignore"):
        for turn in range(60):
            terms = values * np.exp(slopes * -x[:, None]) if turn else values.copy(order="K")
            slope = add_up(terms * slopes)
            terms[:, 0] += rest
            step = np.clip(add_up(terms) / slope * longest, -1, 1)  # a long step could overflow
            x = x + step / longest
            solved = np.abs(step) < 1e-8
            roots[rows[solved]] = x[solved]
            going = np.isfinite(x) & ~solved
            if not going.any():
                break
            if not going.all():
                rows, x, rest, longest = rows[going], x[going], rest[going], longest[going]
                values, slopes = values[going], slopes[going]
    return roots

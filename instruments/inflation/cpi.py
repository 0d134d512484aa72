"""The consumer price index by month, its base, and the daily reference CPI."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from instruments.arrays import ONE_MONTH, Bools, Floats, as_days
from instruments.errors import InputError

Months: TypeAlias = NDArray[np.datetime64]
"""Months, always as ``datetime64[M]``."""

LAG = 4 * ONE_MONTH
"""On the first of a month, the reference CPI is the index of this many months before."""

# Prices have never moved 8% in a month, and no rebasing has moved the index by less than 13%.
_LARGEST_MOVE = 0.08
_FASTEST_MONTHLY_RISE = 0.02
_SLOWEST_YEARLY_RISE = 0.01
_LAST_DIGIT = 0.1
_HIGHEST_RATE = 25


def as_months(dates: object) -> Months:
    return as_days(dates).astype("datetime64[M]")


def month_range(first: Months, last: Months) -> Months:
    """Every month from `first` to `last`, both included."""
    return first + np.arange(int((last - first).astype(np.int64)) + 1) * ONE_MONTH


def reference_cpi(dates: object, index_of: Callable[[Months], Floats]) -> Floats:
    """From the index of month M-4 on the 1st towards that of M-3, by the days of month M."""
    days, month = as_days(dates), as_months(dates)
    gone = (days - as_days(month)) / (as_days(month + ONE_MONTH) - as_days(month))
    start, end = index_of(month - LAG), index_of(month - LAG + ONE_MONTH)
    # The first of the month needs no second figure.
    return np.where(gone == 0, start, start + gone * (end - start))[()]


@dataclass(frozen=True, eq=False)
class CpiIndex:
    """Headline CPI on one base. Build it with `CpiIndex.of`."""

    months: Months
    values: Floats
    base: int | None
    """The year whose December is 100; None if neither the figures nor the user say."""
    origin: str
    """Where the figures came from, for messages."""

    @staticmethod
    def of(
        months: object,
        values: ArrayLike,
        base: int | None = None,
        where: Callable[[int], str] = lambda _: "the data",
    ) -> "CpiIndex":
        """One figure for each month, oldest first. Any day of a month stands for that month.

        `where` gives the file and line of a figure, by its position.
        """
        when, index = np.atleast_1d(as_months(months)), np.array(values, np.float64, ndmin=1)
        if when.shape != index.shape or not index.size:
            raise InputError("CPI needs one figure for each month, and at least one month")
        _check_figures(when, index, where)
        origin = where(0).partition(", line ")[0]
        return CpiIndex(when, index, _base(when, index, base, where), origin)

    def at(self, months: Months) -> Floats:
        """The figures of these months; NaN for one that is missing."""
        place = np.minimum(np.searchsorted(self.months, months), len(self.months) - 1)
        return np.where(self.months[place] == months, self.values[place], np.nan)

    def reference(self, dates: object) -> Floats:
        """The reference CPI of one date or many, unrounded."""
        values = reference_cpi(dates, self.at)
        if np.any(np.isnan(values)):
            raise InputError(self.why_missing(as_days(dates)[np.isnan(values)].flat[0]))
        return values

    def why_missing(self, day: object) -> str:
        """The message for a date whose reference CPI cannot be worked out."""
        needed = as_months([day]) - LAG
        if as_days(day) != as_days(as_months(day)):
            needed = np.append(needed, needed + ONE_MONTH)
        missing = " and ".join(str(month) for month in needed[np.isnan(self.at(needed))])
        return f"{self.origin} has no CPI for {missing}, which the reference CPI of {day} needs"

    def why_no_base(self) -> str:
        """The message for an index whose base is not known."""
        decembers = month_range(self.months[0], self.months[-1])
        decembers = decembers[decembers.astype(np.int64) % 12 == 11]
        levels = np.interp(decembers.astype(np.int64), self.months.astype(np.int64), self.values)
        lost = decembers[(np.abs(levels - 100) < 1) & np.isnan(self.at(decembers))]
        lacks = f"CPI for {lost[0]}" if len(lost) else "one December in which CPI reads 100"
        return (
            f"{self.origin} has no {lacks}, so its base is not known; give the base year "
            "(--base-year, or base_year under [cpi] in a scenario)"
        )

    def rebased(self, year: int) -> "CpiIndex":
        """The same index, unrounded, with December of `year` at 100."""
        return replace(self, values=self.values / self.rebasing_factor(year), base=year)

    def rebasing_factor(self, year: int) -> float:
        """What a figure or a base CPI is divided by, to restate it on December of `year`."""
        december = float(self.at(as_months(f"{year}-12")))
        if np.isnan(december):
            raise InputError(f"{self.origin} has no CPI for {year}-12, which the new base needs")
        return december / 100


def _check_figures(months: Months, values: Floats, where: Callable[[int], str]) -> None:
    for at in np.flatnonzero(~(np.isfinite(values) & (values > 0))).tolist():
        raise InputError(
            f"{where(at)}: CPI for {months[at]} is {values[at]:g}; give the index, which is above "
            "zero, and not the rate of inflation"
        )
    gaps = np.diff(months).astype(np.int64)
    for at in np.flatnonzero(gaps <= 0).tolist():
        raise InputError(
            f"{where(at + 1)}: CPI for {months[at + 1]} comes after that for {months[at]}; give "
            "one figure a month, oldest first, dated in the month that it measures"
        )
    jumps = _jumps(months, values)
    if jumps.sum() > 1 and values.max() < _HIGHEST_RATE:
        raise InputError(
            f"{where(0)}: CPI lies between {values.min():g} and {values.max():g}, which looks "
            "like the rate of inflation; give the index, which is 100 in its base month"
        )
    faults = [
        f"{where(at + 1)}: CPI goes from {values[at]:g} in {months[at]} to {values[at + 1]:g} in "
        f"{months[at + 1]}, which looks like a change of base; supply every month of the index "
        "on one base, as in Stats SA's table of its history"
        for at in np.flatnonzero(jumps)[:5].tolist()
    ]
    if faults:
        raise InputError(*faults)


def _jumps(months: Months, values: Floats) -> Bools:
    """For each figure but the last, whether the next cannot be on the same base."""
    gaps, moves = np.diff(months).astype(np.int64), np.diff(np.log(values))
    allowed = _LARGEST_MOVE + _LAST_DIGIT / values[1:]
    jumps = (moves < -allowed) | (moves > allowed + _FASTEST_MONTHLY_RISE * (gaps - 1))
    # Over a long gap, the inflation that is missing can hide the drop to a new base.
    return np.asarray(jumps | (gaps > 12) & (moves < _SLOWEST_YEARLY_RISE * gaps / 12))


def _base(
    months: Months, values: Floats, stated: int | None, where: Callable[[int], str]
) -> int | None:
    """The December that reads 100. A stated base must agree with the figures."""
    years, month = np.divmod(months.astype(np.int64), 12)
    years, december = years + 1970, month == 11
    hundred = np.abs(values - 100) < 1e-6
    found = years[december & hundred].tolist()
    if stated is None:
        return int(found[0]) if len(found) == 1 else None
    for at in np.flatnonzero(december & (years == stated) & ~hundred).tolist():
        raise InputError(
            f"{where(at)}: the base is given as December {stated} = 100, but CPI for that month "
            f"is {values[at]:g}; correct the base, or supply CPI on that base"
        )
    if found and stated not in found:
        at = int(np.argmax(december & hundred))
        raise InputError(
            f"{where(at)}: the base is given as December {stated} = 100, but CPI reads 100 in "
            f"December {found[0]}; correct the base, or supply CPI on that base"
        )
    if not found:
        base = as_months(f"{stated}-12")
        place = int(np.searchsorted(months, base))
        jumps = _jumps(np.insert(months, place, base), np.insert(values, place, 100))
        for at in np.flatnonzero(jumps).tolist():
            raise InputError(
                f"{where(at)}: the base is given as December {stated} = 100, but CPI for "
                f"{months[at]} is {values[at]:g}, too far from that; correct the base, or supply "
                "CPI on that base"
            )
    return stated

"""Names for the arrays that pass between the packages."""

from datetime import date
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Days: TypeAlias = NDArray[np.datetime64]
"""Dates, always as ``datetime64[D]``."""

ONE_DAY = np.timedelta64(1, "D")
ONE_MONTH = np.timedelta64(1, "M")
DAYS_IN_YEAR = 365
BUSINESS_DAYS_IN_YEAR = 250
BASIS_POINT = 1e-4


def as_days(dates: object) -> Days:
    """One date or many, in any form that NumPy reads, as ``datetime64[D]``."""
    return np.asarray(dates, dtype="datetime64[D]")


def span_of(days: Days) -> tuple[Days, Ints] | None:
    """Every day from the first to the last, with each one's place there; None unless that is
    much shorter than `days`, so that work on dates is worth doing once for each."""
    if days.size < 1000:
        return None
    numbers = days.view(np.int64)
    first, last = int(numbers.min()), int(numbers.max())
    if 2 * (last - first + 1) > days.size:  # as it is if any date is NaT
        return None
    return as_days(np.arange(first, last + 1)), numbers - first


def years_between(start: date | Days, end: date | Days) -> Floats:
    """Time on the market's actual/365 count."""
    return (as_days(end) - as_days(start)).astype(np.float64) / DAYS_IN_YEAR


def day_before(values: Floats) -> Floats:
    """Each day's value as it was the day before; NaN on the first."""
    return np.concatenate([[np.nan], values[:-1]])

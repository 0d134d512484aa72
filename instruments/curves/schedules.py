"""The interest periods of deposits, FRAs and swaps, for one deal date or many."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from instruments.arrays import Days, Floats, Ints, as_days, years_between
from instruments.conventions import Calendar

OIS_PAYMENT_LAG = 2
"""Business days from the end of an overnight index swap's period to its payment."""


@dataclass(frozen=True, eq=False)
class Periods:
    """Each array has the deal dates' shape and one more axis, which runs over the periods."""

    starts: Days
    ends: Days
    pays: Days

    @property
    def years(self) -> Floats:
        return years_between(self.starts, self.ends)


def deposit_periods(calendar: Calendar, deal: date | Days, months: int) -> Periods:
    """JIBAR or an NCD: one period from the deal date."""
    return swap_periods(calendar, deal, months, every=months)


def fra_periods(calendar: Calendar, deal: date | Days, start: int, end: int) -> Periods:
    """A ``start`` x ``end`` FRA. Its end counts from its own start, when it is also settled."""
    starts = calendar.add_months(as_days(deal)[..., None], start)
    return Periods(starts, calendar.add_months(starts, end - start), starts)


def swap_periods(
    calendar: Calendar, deal: date | Days, months: int, every: int = 3, forward: int = 0
) -> Periods:
    """A swap that starts ``forward`` months on and runs for ``months``, paid in arrears.

    Every date counts from the deal date. Any short period comes first.
    """
    deals = as_days(deal)[..., None]
    steps = forward + np.r_[0, np.arange(months, 0, -every)[::-1]]
    dates = np.where(steps == 0, deals, _months_on(calendar, deals, steps))
    return Periods(dates[..., :-1], dates[..., 1:], dates[..., 1:])


def ois_periods(calendar: Calendar, deal: date | Days, months: int, forward: int = 0) -> Periods:
    """A ZARONIA swap: one period up to a year, annual ones beyond, each paid two days late."""
    periods = swap_periods(calendar, deal, months, every=12, forward=forward)
    pays = calendar.add_business_days(periods.ends, OIS_PAYMENT_LAG)
    return Periods(periods.starts, periods.ends, pays)


def _months_on(calendar: Calendar, deals: Days, steps: Ints) -> Days:
    """``add_months``. A long history's dates recur, so they are read from a table of them."""
    if deals.size * steps.size < 20_000:
        return calendar.add_months(deals, steps)
    months = deals.astype("datetime64[M]")
    january = as_days(months.min().astype("datetime64[Y]"))  # which has every day of the month
    since = (months - january.astype("datetime64[M]")).astype(np.int64)
    ahead = np.arange(since.max() + steps.max() + 1)
    table = calendar.add_months(january + np.arange(31)[:, None], ahead)
    day_of_month = (deals - as_days(months)).astype(np.int64)
    return as_days(table.take(day_of_month * len(ahead) + since + steps))

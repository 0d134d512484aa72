"""The second leg of a carry (a buy/sell-back)."""

from collections.abc import Callable

import numpy as np

from instruments.arrays import Days, Floats, years_between
from instruments.bonds.schedule import Schedule
from instruments.conventions import Compounding, growth


def forward_price(
    dates: Schedule,
    payment: Callable[[Days], Floats | float],
    first_price: Floats,
    first: Days,
    second: Days,
    rate: Floats,
    compounding: Compounding,
) -> Floats:
    """An all-in price carried from one settlement date to another, forwards or backwards.

    The buyer keeps each coupon whose books close after the first leg and on or before the
    second, so its value at the second leg comes off the price. `payment` gives the coupon per
    R100 that is due on each date.
    """

    def to_second(start: Days) -> Floats:
        years = years_between(start, second)
        factor = growth(rate, np.abs(years), compounding)
        return np.where(years >= 0, factor, 1 / factor)

    start = np.searchsorted(dates.books_closed, first, side="right")
    stop = np.searchsorted(dates.books_closed, second, side="right")
    passed = np.abs(stop - start)
    forward = first_price * to_second(first)
    for count in range(int(np.max(passed, initial=0))):
        due = dates.coupons[np.minimum(np.minimum(start, stop) + count, len(dates.coupons) - 1)]
        kept = np.sign(stop - start) * payment(due) * to_second(due)
        forward = forward - np.where(count < passed, kept, 0.0)
    return forward[()]

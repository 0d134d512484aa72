"""The repeating-yield model of dividends (West 6.6 and 6.7), as each day sees it.

A known dividend is a part of the forward price on its last day to trade, found from today's
price alone. The latest year's regular dividends recur on their anniversaries, as the same parts.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from instruments.arrays import Bools, Days, Floats, as_days, years_between
from instruments.conventions import months_on
from instruments.equity.actions import Dividend
from instruments.equity.settings import Equities
from instruments.equity.underlying import interest
from instruments.market import Market

_A_YEARS_DIVIDENDS = 320
"""A regular dividend this many days before another is last year's, and does not recur."""
_SAME_DIVIDEND = np.timedelta64(60, "D")
"""A forecast gives way to a declared dividend this near to it."""


@dataclass(frozen=True, eq=False)
class DividendOutlook:
    """Each array is (days, dividends), with only as many columns as the busiest day needs."""

    days: Days
    last_days: Days
    """The last day to trade."""
    parts: Floats
    """Its simple yield: the part of the price that it takes."""
    ahead: Bools
    """Whether it is known as an amount, and has yet to go ex."""
    repeats: Bools

    def retained(self, until: date) -> Floats:
        end = as_days(until)
        years = (end.astype("datetime64[Y]") - self.last_days.astype("datetime64[Y]")).astype(int)
        again = np.maximum(years - (months_on(self.last_days, 12 * years) >= end), 0)
        times = self.repeats * again + (self.ahead & (self.last_days < end))
        retained: Floats = np.prod(np.maximum(1 - self.parts, 0) ** times, axis=1)
        return retained

    def schedule(self, row: int, until: date) -> tuple[Days, Floats, Bools]:
        """One day's dividends to `until`, in order: last days, parts, and which are amounts."""
        turns = np.arange(until.year - self.days[row].item().year + 2)[:, None]
        days = months_on(self.last_days[row], 12 * turns)
        due = np.where(turns == 0, self.ahead[row], self.repeats[row]) & (days < as_days(until))
        turn, column = np.nonzero(due)
        order = np.argsort(days[due], kind="stable")
        return days[due][order], self.parts[row, column[order]], turn[order] == 0


def outlook(
    market: Market, dividends: Sequence[Dividend], amounts: Floats, spot: Floats
) -> DividendOutlook:
    """`dividends` are in order, and `amounts` has each one for a share of each day."""
    today = market.days[:, None]
    last = as_days([one.last_day_to_trade for one in dividends])
    pays = as_days([one.pay for one in dividends])
    special = np.array([one.special for one in dividends], dtype=bool)
    known = _known(market, dividends, last, special)
    ahead, recent = known & (last >= today), known & (months_on(last, 12) >= today)

    values = np.where(recent, amounts * np.exp(-interest(market, years_between(today, pays))), 0)
    coming, gone = np.where(ahead, values, 0), np.where(ahead, 0, values)
    # What today's price would be had nothing gone ex since, or with all that goes ex sooner gone.
    cum = spot[:, None] + np.cumsum(gone[:, ::-1], axis=1)[:, ::-1]
    cum = cum - (np.cumsum(coming, axis=1) - coming)
    parts = np.where(values == 0, 0.0, values / np.maximum(cum, values + (values == 0)))

    regular = recent & ~special
    age = (today - last).astype(np.float64)
    youngest = age.min(axis=1, keepdims=True, where=regular, initial=np.inf)
    repeats = regular & (age < youngest + _A_YEARS_DIVIDENDS)
    used = ahead | repeats
    columns = np.argsort(~used, axis=1, kind="stable")[:, : used.sum(axis=1).max()]
    kept = np.arange(len(used))[:, None], columns
    return DividendOutlook(market.days, last[columns], parts[kept], ahead[kept], repeats[kept])


def _known(market: Market, dividends: Sequence[Dividend], last: Days, special: Bools) -> Bools:
    notice = market.calendar.add_business_days(last, -market.setting(Equities).notice_days)
    forecasts = np.array([one.forecast for one in dividends], dtype=bool)
    declared = as_days([one.declared for one in dividends])
    declared = np.where(
        np.isnat(declared), np.where(forecasts, as_days(date.min), notice), declared
    )
    known = market.days[:, None] >= declared
    for column, one in enumerate(dividends):
        if one.forecast:
            newer = ~forecasts | (declared > declared[column])
            same = (abs(last - last[column]) <= _SAME_DIVIDEND) & (special == one.special) & newer
            known[:, column] &= ~(market.days[:, None] >= declared[same]).any(axis=1)
    return known

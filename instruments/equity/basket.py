"""An index's level from its members, continuous through splits and reselections (West 6.2)."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from instruments.arrays import Floats, day_before
from instruments.equity.actions import RightsIssue
from instruments.equity.share import Share, share_of
from instruments.errors import InputError, suggestion
from instruments.market import Market
from instruments.marks import Quotes, Source


@dataclass(frozen=True, eq=False)
class Basket:
    """Arrays have a row for each of the run's days, and are NaN before the base date."""

    shares: list[Share]
    counts: Floats
    """(days, members): the shares that count."""
    values: Floats
    """(days, members): their worth, in rand."""
    growth: Quotes
    """The level, for a base of 1."""
    paid: Floats
    """The dividends that go ex each morning, as a part of the last close's level."""


def basket_of(market: Market, code: str, selections: Mapping[date, Mapping[str, float]]) -> Basket:
    """The earliest selection is the base. Later ones set only the counts that they name."""
    base = min(selections)
    reach = max(len(market.calendar.business_days(base, market.dates[0])) - 1, 0)
    past = market.earlier(reach) if reach else market
    names = dict.fromkeys(name for members in selections.values() for name in members)
    shares = [_member(market, code, name) for name in names]
    counts = np.column_stack([_counts(past, share, selections) for share in shares])
    inside, first = counts > 0, min(past.row(base), len(past.days) - 1)

    def weighed(each: list[Floats]) -> Floats:
        return np.where(inside, counts * np.column_stack(each), 0)

    marks, ratios = [past.marks(one) for one in shares], [one.ratios_by_day(past) for one in shares]
    values = weighed([one.price for one in marks])
    total = np.where(inside.any(axis=1), values.sum(axis=1), np.nan)
    # The new basket at the last close's prices must give the last close's level.
    opening = weighed([day_before(one.price) / by for one, by in zip(marks, ratios, strict=True)])
    changed = np.r_[False, (counts[1:] != counts[:-1]).any(axis=1)]
    changed[: first + 1] = False
    steps = np.where(changed, opening.sum(axis=1) / day_before(total), 1.0)
    growth = total / (total[first] * np.cumprod(steps))
    paid = weighed([one.paid_by_day(past) / by for one, by in zip(shares, ratios, strict=True)])
    source = np.where(inside, np.column_stack([one.source for one in marks]), 0).max(axis=1)
    source = np.where(np.isnan(growth), Source.MISSING, source).astype(np.int8)

    def why(row: int) -> str:
        row += reach
        if past.dates[row] < base:
            return f"{code} is needed on {past.dates[row]}, before its base date, {base}"
        breaks = np.flatnonzero(np.isnan(steps[: row + 1]))[:1].tolist()
        for day in [first, *(one - 1 for one in breaks), row]:
            needed = inside[day] | (inside[day + 1] if day + 1 in breaks else False)
            for member in np.flatnonzero(needed).tolist():
                if np.isnan(marks[member].price[day]):
                    return f"{marks[member].why(day)} (it is a member of {code})"
        return f"{code} has no members on {past.dates[row]}"

    parts = paid.sum(axis=1) / np.where(np.isnan(total), np.nan, opening.sum(axis=1))
    level = Quotes(growth[reach:], source[reach:], why)
    return Basket(shares, counts[reach:], values[reach:], level, parts[reach:])


def _member(market: Market, index: str, code: str) -> Share:
    share = share_of(market, code)
    if share is None:
        hint = suggestion(code, Share.known_codes(market)) or "; list it under [equities] shares"
        raise InputError(f"{code} is a member of {index}, but is not a share{hint}")
    market.marks(share)  # so that a suspect move is noted in this run's report
    return share


def _counts(market: Market, share: Share, selections: Mapping[date, Mapping[str, float]]) -> Floats:
    """A count follows splits and rights, until a selection sets it anew."""
    issued = share.ratios_by_day(market)
    for ex, action in share.actions(market):
        row = market.row(ex)
        if isinstance(action, RightsIssue) and row < len(issued) and issued[row] > 1:
            issued[row] = 1 + action.ratio
    counts = np.zeros(len(issued))
    for day, members in sorted(selections.items()):
        row = market.row(day)
        if share.code in members and row < len(counts):
            counts[row:] = members[share.code] * np.cumprod(np.r_[1, issued[row + 1 :]])
    return counts

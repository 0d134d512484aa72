"""A share's actions in order, and what they do to its last price."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from instruments.arrays import Floats, as_days
from instruments.equity.actions import Action, Dividend, RightsIssue, Split
from instruments.equity.jumps import in_other_units, likely_cause
from instruments.errors import InputError
from instruments.market import Market
from instruments.marks import Quotes, Source

Timeline: TypeAlias = Sequence[tuple[date, Action]]
"""Each action with its ex day. On one day, dividends come first."""

_SUSPECT_MOVE = 1.4
_MOST_NOTES = 5
_PLAUSIBLE_DIVIDEND = 0.0005, 0.1
"""As parts of the price. The usual 1% to 3% falls well outside, if taken in the wrong unit."""


def in_order(code: str, actions: Iterable[Action], market: Market) -> Timeline:
    ordered = sorted(actions, key=lambda one: (one.last_day_to_trade, one.kind))
    seen = set()
    for one in ordered:
        if isinstance(one, Dividend):
            key = one.last_day_to_trade, one.special, one.forecast and (one.declared or True)
            if key in seen:
                raise InputError(
                    f"{code} has two dividends with {key[0]} as their last day to trade; remove "
                    "one, or mark it as special"
                )
            seen.add(key)
    changes = [one for one in ordered if not isinstance(one, Dividend)]
    for first, second in pairwise(changes):
        ends = first.closes if isinstance(first, RightsIssue) else first.last_day_to_trade
        if second.last_day_to_trade <= ends:
            raise InputError(
                f"{code} has two splits or rights issues under way on {second.last_day_to_trade}; "
                "remove one, or give them as one"
            )
    last_days = as_days([one.last_day_to_trade for one in ordered])
    return list(zip(market.calendar.add_business_days(last_days, 1).tolist(), ordered, strict=True))


def is_paid(action: Action) -> bool:
    """False for a forecast, which changes nothing when its day comes."""
    return not (isinstance(action, Dividend) and action.forecast)


def restate_stale(
    market: Market,
    code: str,
    quotes: Quotes,
    changes: Iterable[tuple[date, Callable[[Floats], Floats]]],
) -> Quotes:
    """A quote that is carried past an ex day is a cum price, and has to go ex too."""
    stale = np.flatnonzero(quotes.source == Source.STALE)
    if not stale.size:
        return quotes
    quoted, days, values = market.observations(code)[0], market.days[stale], quotes.values.copy()
    quoted = quoted[market.calendar.is_business_day(quoted)]
    since = quoted[np.searchsorted(quoted, days) - 1] if quoted.size else days
    for ex, restated in changes:
        rows = stale[(since < as_days(ex)) & (days >= as_days(ex))]
        values[rows] = restated(values[rows])
    return replace(quotes, values=values)


def change_ratios(
    market: Market, code: str, timeline: Timeline, quotes: Floats
) -> dict[date, float]:
    """By ex day, the shares after a split or rights issue that are worth one before it."""
    ratios = {}
    for ex, action in timeline:
        if isinstance(action, Split):
            ratios[ex] = float(action.ratio)
        elif isinstance(action, RightsIssue):
            row = market.row(ex)
            if 0 < row < len(quotes):
                cum = quotes[row - 1 : row]
            else:
                days, values = market.observations(code)
                cum = values[days < as_days(ex)][-1:]
            for day, other in timeline:
                if day == ex and isinstance(other, Dividend) and not other.forecast:
                    cum = other.restated(cum)
            ratios[ex] = float((cum / action.restated(cum))[0]) if cum.size else np.nan
    return ratios


def note_jumps(market: Market, code: str, quotes: Floats, restated: Floats) -> None:
    """Flag a move that the recorded actions do not explain."""
    moves = quotes / restated
    for row in np.flatnonzero((moves > _SUSPECT_MOVE) | (moves < 1 / _SUSPECT_MOVE))[:_MOST_NOTES]:
        before = f"{quotes[row - 1]:g}"
        if restated[row] != quotes[row - 1]:
            before += f" ({restated[row]:g} after that day's recorded actions)"
        market.note(
            f"{where_quoted(market, code, row)}: {code} moves from {before} to {quotes[row]:g} on "
            f"{market.dates[row]}{likely_cause(float(moves[row]))}. Check its prices and actions; "
            "prices must be as traded, and not adjusted for splits."
        )


def note_odd_dividend(market: Market, code: str, timeline: Timeline, quotes: Floats) -> None:
    """Flag the first that is tiny, or large with no fall in the price to match."""
    least, most = _PLAUSIBLE_DIVIDEND
    for ex, one in timeline:
        if isinstance(one, Dividend) and is_paid(one) and 0 < (row := market.row(ex)) < len(quotes):
            cum, fall = quotes[row - 1], quotes[row - 1] - quotes[row]
            if one.amount < least * cum or one.amount > max(most * cum, 2 * fall):
                market.note(
                    f"{code}'s dividend of {one.amount:g}, with last day to trade "
                    f"{one.last_day_to_trade}, is {one.amount / cum:.2%} of its price of {cum:g}, "
                    "which looks like cents mixed with rand. Check the unit of its dividends."
                )
                return


def note_odd_rights(market: Market, code: str, timeline: Timeline, quotes: Floats) -> None:
    for ex, one in timeline:
        if isinstance(one, RightsIssue) and 0 < (row := market.row(ex)) < len(quotes):
            cum = quotes[row - 1]
            if in_other_units(one.price, cum):
                market.note(
                    f"{code}'s rights of {one.last_day_to_trade} are at {one.price:g}, when its "
                    f"price is {cum:g}, which looks like cents mixed with rand. Check their unit."
                )


def where_quoted(market: Market, code: str, row: int) -> str:
    index = int(np.searchsorted(market.observations(code)[0], market.days[row], side="right")) - 1
    return market.where(code, index) if index >= 0 else "the data"

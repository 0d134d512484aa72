"""Daily log returns from the data's first day, so that no estimate depends on a run's start."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from instruments.arrays import Bools, Days, Floats, as_days, day_before
from instruments.discovery import subclasses
from instruments.errors import InputError, suggestion
from instruments.instrument import Instrument
from instruments.market import Market, Release
from instruments.marks import Quotes, Source

_REACH = 1000
"""Business days. Reaching back by whole multiples lets many series share one earlier market."""


@dataclass(frozen=True, eq=False)
class Returns:
    """Of one or more codes, between the days on which all had a fresh value."""

    days: Days
    values: Floats
    """(codes, days). A return over n business days is divided by the root of n."""
    live: Bools
    """By the run's row: whether every code has a value, even a stale one."""

    def by_row(self, market: Market, figures: Floats) -> Floats:
        """Figures that have an entry for each return, as they stand on each of the run's days."""
        seen = np.searchsorted(self.days, market.days, side="right") * self.live
        return np.concatenate([np.full((1, *figures.shape[1:]), np.nan), figures])[seen]


def returns_of(market: Market, codes: Sequence[str], *, priced: bool = False) -> Returns:
    """A price is restated for payments and splits. What trades on a rate gives that rate's
    returns, unless `priced`."""

    def work() -> Returns:
        past = market.earlier(max(_reach(market, code) for code in codes))
        quotes, moves = zip(*(_moves(past, code, priced) for code in codes), strict=True)
        fresh = np.all([(one.source != Source.STALE) & (one.values > 0) for one in quotes], axis=0)
        rows = np.flatnonzero(fresh)
        heights, gaps = np.nancumsum(moves, axis=1), np.isnan(moves).any(axis=0).cumsum()
        whole = np.diff(gaps[rows]) == 0
        values = np.diff(heights[:, rows], axis=1) / np.sqrt(np.diff(rows))
        live = np.all([one.values[-len(market.days) :] > 0 for one in quotes], axis=0)
        return Returns(past.days[rows[1:]][whole], values[:, whole], live)

    return market.keep(("returns", *codes, priced), work)


def why_unknown(market: Market, codes: Sequence[str], row: int, what: str, least: int) -> str:
    day = market.dates[row]
    for code in codes:
        quotes = _moves(market, code, priced=False)[0]
        if np.isnan(quotes.values[row]):
            return quotes.why(row)
        if quotes.values[row] <= 0:
            return f"{what} is of log returns, but {code} is not above zero on {day}"
    seen = int(np.searchsorted(returns_of(market, codes).days, market.days[row], side="right"))
    if seen >= least:
        return f"{what} cannot be estimated on {day}: the prices do not move, or the fit fails"
    return (
        f"{what} needs {least} daily returns, and there are {seen} by {day}; add earlier data, "
        "or start later"
    )


def _reach(market: Market, code: str) -> int:
    if code not in market.names and market.find(code) is None:
        raise InputError(f"{code} is not in the data{suggestion(code, market.names)}")
    if any(kind.covers(code) for kind in subclasses(Release, "instruments")):
        raise InputError(f"{code} moves only when it is released, so it has no daily returns")
    first = min([market.dates[0], *market.observations(code)[0][:1].tolist()])
    days = len(market.calendar.business_days(first, market.dates[0]))
    return (days // _REACH + 1) * _REACH


def _moves(market: Market, code: str, priced: bool) -> tuple[Quotes, Floats]:
    """A code's values, and each day's log return."""
    instrument = market.find(code)
    if instrument is None:
        quotes = market.quotes(code)
        before = day_before(quotes.values)
    else:
        marks, on_rate = market.marks(instrument), instrument.quoted_as_rate and not priced
        quotes = Quotes(marks.quote if on_rate else marks.price, marks.source, marks.why)
        before = day_before(marks.quote) if on_rate else _restated(instrument, market)
    usable = (quotes.values > 0) & (before > 0)
    return quotes, np.log(np.where(usable, quotes.values, np.nan) / np.where(usable, before, 1.0))


def _restated(instrument: Instrument, market: Market) -> Floats:
    """The last close's price, as each morning's payments and conversions leave it."""
    before = np.append(day_before(market.marks(instrument).price), np.nan)
    for flow in instrument.flows(market):
        days, day = (market.days, flow.ex) if flow.ex else (instrument.settles(market), flow.record)
        before[np.searchsorted(days, as_days(day))] -= flow.amount
    for conversion in instrument.conversions(market):
        before[market.row(conversion.day)] = conversion.prices.get(instrument.code, np.nan)
    return before[:-1]

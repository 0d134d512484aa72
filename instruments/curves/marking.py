"""Marking a bond that has no quote, from a curve at the bond's last spread over it."""

import numpy as np

from instruments.arrays import Floats, Ints, as_days
from instruments.bonds import Bond
from instruments.bonds.formula import YIELD_DECIMALS
from instruments.conventions import round_half_away
from instruments.curves.named import build
from instruments.curves.pillar import add_up
from instruments.curves.quotes import bond_pillar
from instruments.curves.selection import fixed_coupon
from instruments.curves.settings import CurveSettings, curve_settings
from instruments.errors import InputError, suggestion
from instruments.instrument import Instrument
from instruments.market import Market
from instruments.marks import Quotes, Source


def mark_from_curve(
    settings: CurveSettings, bond: Instrument, market: Market, quotes: Quotes
) -> Quotes:
    """``quotes``, with a modelled yield on each day that has none, if the curve marks this bond.

    The curve is built without the bond, both for the spread and for the mark. Otherwise the
    spread would always be nothing, and the mark would jump when the bond left the curve.
    """
    listed = market.keep(("marked by", settings.name), lambda: _listed(settings, market))
    if type(bond) is not Bond or not (settings.marks is True or bond.code in listed):
        return quotes
    alive = bond.settles(market) < as_days(bond.maturity)
    gaps = np.flatnonzero(np.isnan(quotes.values) & alive)
    if not len(gaps):
        return quotes

    # Each gap's anchor is the last day with a fresh quote, or -1 if that is before the run.
    fresh = np.where(quotes.source == Source.QUOTED, np.arange(len(market.days)), -1)
    anchor = np.maximum.accumulate(fresh)
    anchors = np.unique(anchor[gaps][anchor[gaps] >= 0])
    last = _spreads(settings, bond, market, anchors)
    opening = _opening_spread(settings, bond, market) if anchor[gaps[0]] < 0 else _none("")
    at_anchor = np.full(len(market.days) + 1, np.nan)
    at_anchor[anchors], at_anchor[-1] = last.values, opening.values[0]
    rows = gaps[~np.isnan(at_anchor[anchor[gaps]])]
    yields = _yields(settings, bond, market, rows, at_anchor[anchor[rows]])

    def why(row: int) -> str:
        if not alive[row]:
            return quotes.why(row)
        if row in rows:
            cause = yields.why(int(np.searchsorted(rows, row)))
        elif anchor[row] < 0:
            cause = opening.why(0)
        else:
            cause = last.why(int(np.searchsorted(anchors, anchor[row])))
        return f"{bond.code} has no quote on {market.days[row]}, nor a mark from a curve: {cause}"

    modelled = np.full(len(market.days), np.nan)
    modelled[rows] = yields.values
    return quotes.filled(modelled, why)


def _yields(
    settings: CurveSettings, bond: Bond, market: Market, rows: Ints, spreads: Floats
) -> Quotes:
    """The bond's yield on each of ``rows``, at a spread over the other quotes' curve."""
    if not len(rows):
        return _none("")
    named = build(market, settings, rows, without=bond.code)
    flows = bond_pillar(bond, market.days[rows], np.zeros(len(rows)), market.calendar)
    factors = named.curve.discount(flows.years) * np.exp(-spreads[:, None] * flows.years)
    all_in = add_up(flows.amounts[:, 1:] * factors[:, 1:]) / factors[:, 0]
    solved = bond.period(bond.settles(market)[rows]).solve(all_in)
    return named.quotes(round_half_away(solved, YIELD_DECIMALS), flows.maturity)


def _spreads(settings: CurveSettings, bond: Bond, market: Market, rows: Ints) -> Quotes:
    """The parallel shift of the other quotes' curve that prices the bond on each of ``rows``."""
    if not len(rows):
        return _none("")
    named = build(market, settings, rows, without=bond.code)
    yields = market.quotes(bond.code, rate=True).values[rows]
    pillar = bond_pillar(bond, market.days[rows], yields, market.calendar)
    return named.quotes(pillar.miss(named.curve), pillar.maturity)


def _opening_spread(settings: CurveSettings, bond: Bond, market: Market) -> Quotes:
    """The spread at the last quote before the run; failing that, the one that the table gives."""
    days, _ = market.observations(bond.code, rate=True)
    days = days[(days < market.days[0]) & market.calendar.is_business_day(days)]
    if len(days):
        back = np.busday_count(days[-1], market.days[0], busdaycal=market.calendar.busdays)
        return _spreads(settings, bond, market.earlier(int(back)), np.array([0]))
    if bond.code in settings.spreads:
        return _none("").filled(np.array([settings.spreads[bond.code]]))
    return _none(
        f"it has not been quoted yet, so it has no spread; give one in the {settings.name} "
        f"curve's table, as spreads = {{ {bond.code} = 0.5 }}",
    )


def _none(why: str) -> Quotes:
    return Quotes(np.array([np.nan]), np.array([Source.MISSING], dtype=np.int8), lambda _: why)


def _listed(settings: CurveSettings, market: Market) -> frozenset[str]:
    curve_settings(market, settings.name)  # which refuses two tables of one name
    codes = [*(() if isinstance(settings.marks, bool) else settings.marks), *settings.spreads]
    known = [*Bond.known_codes(market), *market.defined]
    faults = [
        f"curve {settings.name} cannot mark {code}, which is not a fixed-coupon bond"
        + suggestion(code, set(known) - {code})
        for code in codes
        if not fixed_coupon(market, code)
    ]
    if faults:
        raise InputError(*faults)
    return frozenset(codes)

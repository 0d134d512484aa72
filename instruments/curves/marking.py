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
from instruments.curves.settings import CurveSettings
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

    fresh = np.where(quotes.source == Source.QUOTED, np.arange(len(market.days)), -1)
    anchors, gap_anchor = np.unique(np.maximum.accumulate(fresh)[gaps], return_inverse=True)
    inside = _spreads(settings, bond, market, anchors[anchors >= 0])
    before = _opening_spread(settings, bond, market) if anchors[0] < 0 else None
    spreads = np.r_[before.values if before else [], inside.values][gap_anchor]

    named = build(market, settings, gaps, without=bond.code)
    days = market.days[gaps]
    flows = bond_pillar(bond, days, np.zeros(len(gaps)), market.calendar)
    factors = named.curve.discount(flows.years) * np.exp(-spreads[:, None] * flows.years)
    all_in = add_up(flows.amounts[:, 1:] * factors[:, 1:]) / factors[:, 0]
    solved = bond.period(bond.settles(market)[gaps]).solve(all_in)
    yields = named.quotes(round_half_away(solved, YIELD_DECIMALS), flows.maturity)

    def why(row: int) -> str:
        gap = int(np.searchsorted(gaps, row))
        if gap == len(gaps) or gaps[gap] != row:
            return quotes.why(row)
        if not np.isnan(spreads[gap]):
            cause = yields.why(gap)
        elif before and gap_anchor[gap] == 0:
            cause = before.why(0)
        else:
            cause = inside.why(int(gap_anchor[gap]) - bool(before))
        return f"{bond.code} has no quote on {days[gap]}, nor a mark from a curve: {cause}"

    modelled = np.full(len(market.days), np.nan)
    modelled[gaps] = yields.values
    return quotes.filled(modelled, why)


def _spreads(settings: CurveSettings, bond: Bond, market: Market, rows: Ints) -> Quotes:
    """The parallel shift of the other quotes' curve that prices the bond on each of ``rows``."""
    if not len(rows):
        return _constant(np.empty(0), "")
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
    return _constant(
        np.array([settings.spreads.get(bond.code, np.nan)]),
        f"it has not been quoted yet, so it has no spread; give one in the {settings.name} "
        f"curve's table, as spreads = {{ {bond.code} = 0.5 }}",
    )


def _constant(values: Floats, why: str) -> Quotes:
    return Quotes(values, np.full(len(values), Source.MODELLED, dtype=np.int8), lambda _: why)


def _listed(settings: CurveSettings, market: Market) -> frozenset[str]:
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

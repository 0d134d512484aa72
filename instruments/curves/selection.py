"""Which quotes go into a named curve on each day."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from instruments.arrays import DAYS_IN_YEAR, Bools, Floats, Ints, as_days
from instruments.bonds import Bond
from instruments.curves.codes import OVERNIGHT, tenor_of
from instruments.curves.curve import Curve
from instruments.curves.jibar import Jibar
from instruments.curves.pillar import Pillar
from instruments.curves.quotes import not_a_quote, quote_pillars
from instruments.curves.settings import CurveSettings
from instruments.errors import InputError, suggestion
from instruments.market import Market
from instruments.marks import Source

CROWDED = 7.5 / DAYS_IN_YEAR
"""Two nodes closer than this would turn a small difference in rates into a spike."""


@dataclass(frozen=True, eq=False)
class Selection:
    """A curve's quotes on some of a market's days. Arrays are (days, quotes)."""

    pillars: list[Pillar]
    rates: Floats
    """As quoted; NaN where the quote is not used."""
    sources: NDArray[np.int8]


def select(
    market: Market, settings: CurveSettings, rows: Ints, discount: Curve | None, without: str
) -> Selection:
    own, borrowed = (list(settings.quotes), []) if settings.quotes else _standard(market, settings)
    check_quotes(market, settings)
    for code in own:
        if code not in market.names:  # a bond, which may simply not have been issued yet
            market.note(
                f"The {settings.name} curve leaves out {code}, which the data never quotes."
            )
    codes = [code for code in own + borrowed if code != without]
    bonds = [bond for code in codes if not tenor_of(code) and (bond := fixed_coupon(market, code))]
    days = market.days[rows]
    rates = np.empty((len(rows), len(codes)))
    sources = np.empty(rates.shape, dtype=np.int8)
    for column, code in enumerate(codes):
        quotes = market.quotes(code, rate=True)
        rates[:, column], sources[:, column] = quotes.values[rows], quotes.source[rows]
    alive = np.ones(rates.shape, dtype=bool)
    for bond in bonds:
        alive[:, codes.index(bond.code)] = days <= as_days(bond.last_trade(market))
    rates[~alive] = np.nan
    lapsed = alive & np.isnan(rates) & np.maximum.accumulate(~np.isnan(rates))

    stand_in = np.isin(codes, borrowed)
    spread = market.setting(Jibar).fallback_spread if borrowed else 0.0
    if stand_in.any():
        rates[stand_in & ~_wanted(codes, ~np.isnan(rates) & ~stand_in)] = np.nan
    sources[:, stand_in] = Source.MODELLED
    given = rates - spread * (stand_in & (settings.name == "zaronia"))
    by_code = dict(zip(codes, given.T, strict=True))
    pillars = quote_pillars(days, by_code, market.calendar, bonds, discount)
    for column in np.flatnonzero(stand_in & (settings.name == "swap")).tolist():
        pillars[column] = pillars[column].plus(spread / (1 + rates[:, column] / 4))

    crowded = _crowded(pillars, exact=settings.method != "nss")
    for (kept, column), out in crowded.items():
        rates[out, column] = np.nan
        pillars[column] = pillars[column].without(out)
        if codes[column] not in OVERNIGHT and not without:
            market.note(
                f"The {settings.name} curve leaves out {codes[column]} on days when it ends "
                f"within a week of {codes[kept]}."
            )
    if not without:
        for column in np.flatnonzero(lapsed.any(axis=0) & ~stand_in).tolist():
            market.note(
                f"The {settings.name} curve leaves out {codes[column]} on days when its last quote "
                f"is too old, the first being {days[lapsed[:, column].argmax()]}."
            )
        if len(borrowing := days[(~np.isnan(rates[:, stand_in])).any(axis=1)]):
            other = "JIBAR quotes less" if settings.name == "zaronia" else "ZARONIA swaps plus"
            market.note(
                f"The {settings.name} curve is modelled, from {other} {spread:.4%}, on days "
                f"with no swaps of its own, the first being {borrowing[0]}."
            )
    return Selection(pillars, rates, sources)


def fixed_coupon(market: Market, code: str) -> Bond | None:
    """The bond of that code, if it is one whose yield is a nominal rate."""
    found = market.find(code)
    return found if type(found) is Bond else None


def _standard(market: Market, settings: CurveSettings) -> tuple[list[str], list[str]]:
    """A standard curve's codes in the data, the preferred first; and those that can stand in."""
    tenors = {code: tenor for code in market.names if (tenor := tenor_of(code))}

    def of(*kinds: str) -> list[str]:
        found = [code for code, tenor in tenors.items() if tenor.kind in kinds]
        return sorted(found, key=lambda c: (kinds.index(tenors[c].kind), tenors[c].years, c))

    overnight = [code for code in OVERNIGHT if code in tenors]
    jibar = [code for code in of("swap", "fra", "deposit") if not code.startswith("NCD")]
    if settings.name == "swap":
        return overnight + jibar, of("ois")
    if settings.name == "zaronia":
        three_month = [code for code in jibar if code == "JIBAR3M" or "JIBAR" not in code]
        return [code for code in overnight if code == "ZARONIA"] + of("ois"), three_month
    government = sorted(code for code in market.names if re.fullmatch(r"R\d{3,4}", code))
    bonds = [bond for code in government if (bond := fixed_coupon(market, code))]
    bonds.sort(key=lambda bond: bond.maturity)
    return overnight + of("bill") + [bond.code for bond in bonds], []


def _wanted(codes: Sequence[str], own: Bools) -> Bools:
    """Where the other index's quotes stand in: on days with no swap, beyond the last own quote."""
    tenors = [tenor for code in codes if (tenor := tenor_of(code))]
    years = np.array([tenor.years for tenor in tenors])
    reach = np.where([tenor.kind in ("swap", "ois") for tenor in tenors], np.inf, years)
    return np.asarray(years > np.where(own, reach, 0.0).max(axis=1, keepdims=True))


def check_quotes(market: Market, settings: CurveSettings) -> None:
    codes, faults = settings.quotes or _standard(market, settings)[0], []
    for code in codes:
        if tenor_of(code):
            if code not in market.names:
                faults.append(f"the data has no series {code}{suggestion(code, market.names)}")
        elif not fixed_coupon(market, code):
            faults.append(str(not_a_quote(code, [*Bond.known_codes(market), *market.defined])))
    faults += [
        f"{code} has a weight, but is not among its quotes{suggestion(code, codes)}"
        for code in settings.weights
        if code not in codes and not fixed_coupon(market, code)
    ]
    if faults:
        raise InputError(*(f"curve {settings.name}: {fault}" for fault in faults))


def _crowded(pillars: Sequence[Pillar], exact: bool) -> dict[tuple[int, int], Bools]:
    """For a quote and one listed after it, the days on which the second must give way."""
    ends = [np.where(np.isinf(pillar.maturity), np.nan, pillar.maturity) for pillar in pillars]
    crowded = {}
    for first, second in combinations(range(len(pillars)), 2):
        if exact or {pillars[first].code, pillars[second].code} <= set(OVERNIGHT):
            gap = np.abs(ends[first] - ends[second])
            out = (gap == 0) | ((gap < CROWDED) & (ends[second] > 7 * CROWDED))
            if out.any():
                crowded[first, second] = out
                ends[second] = np.where(out, np.nan, ends[second])
    return crowded

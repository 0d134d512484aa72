"""The curve that a market's data suits, for a user who names none."""

import numpy as np

from instruments.curves.codes import tenor_of
from instruments.curves.selection import fixed_coupon
from instruments.curves.settings import CurveSettings
from instruments.market import Market


def quoted_codes(market: Market, stale: bool = False) -> list[str]:
    """The codes that a curve could use and that have a value on some day, the shortest first."""
    rates = sorted((tenor.years, code) for code in market.names if (tenor := tenor_of(code)))
    bonds = sorted(
        (bond.maturity, code)
        for code in market.names
        if code.isalnum() and not tenor_of(code) and (bond := fixed_coupon(market, code))
    )
    codes = [code for _, code in (*rates, *bonds)]
    return [c for c in codes if stale or np.isfinite(market.quotes(c, rate=True).values).any()]


def suited_curve(market: Market) -> CurveSettings:
    """Swaps if there are any; else bonds, with whatever money-market rates there are."""
    for codes in (quoted_codes(market), quoted_codes(market, stale=True)):
        kinds = {code: tenor.kind if (tenor := tenor_of(code)) else "bond" for code in codes}
        present = set(kinds.values())
        if "swap" in present:
            break
        if present & {"bond", "bill"} or any(code.startswith("NCD") for code in codes):
            return CurveSettings("bond", tuple(code for code in codes if kinds[code] != "ois"))
        if "ois" in present:
            return CurveSettings("zaronia")
        if present & {"deposit", "fra"}:
            break
    return CurveSettings("swap")

"""Where a bond's daily profit came from."""

from typing import TYPE_CHECKING

import numpy as np

from instruments.arrays import Floats, as_days
from instruments.market import Market

if TYPE_CHECKING:
    from instruments.bonds.bond import Bond


def explain_bond(bond: "Bond", market: Market) -> dict[str, Floats]:
    """Reprice at yesterday's yield for today's settlement, and then at today's yield."""
    marks = market.marks(bond)
    settles = bond.settles(market)
    period = bond.period(settles)
    gone_ex = np.zeros(len(settles) + 1)
    for flow in bond.flows(market):
        gone_ex[np.searchsorted(settles, as_days(flow.record))] += flow.amount
    before = np.concatenate([[np.nan], marks.quote[:-1]])
    aged = np.where(settles >= as_days(bond.maturity), 0.0, period.price(before).all_in / 100)
    level = period.sensitivities(before).delta / 100 * (marks.quote - before)
    return {
        "carry": aged + gone_ex[:-1] - np.concatenate([[np.nan], marks.price[:-1]]),
        "level": level,
        "convexity": marks.price - aged - level,
    }

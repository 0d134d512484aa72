"""Where a bond's daily profit came from, by repricing it at one yield after another.

The curve here is that of the quoted yields themselves, against years to maturity. It needs no
fitting, cannot fail on a bad day, and does not jump when a bond is first quoted.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from instruments.arrays import Floats, as_days, day_before, years_between
from instruments.market import Market

if TYPE_CHECKING:
    from instruments.bonds.bond import Bond

_SHORTEST = 1.0
"""Years. A shorter bond's yield is too noisy to speak for the curve."""
_ROLL = 1.0
"""The slope is taken over this many years down the curve."""
_NOMINAL = 3_000_000
"""Rand that a split divides evenly."""


def explain_bond(bond: "Bond", market: Market) -> dict[str, Floats]:
    """Age the bond at yesterday's yield, and then move that yield to today's.

    The exchange's rounding and the third-order cross terms are left over.
    """
    settles = bond.settles(market)
    period, years = bond.period(settles), years_between(settles, bond.maturity)
    gone_ex = np.zeros(len(settles) + 1)
    for flow in bond.flows(market):
        gone_ex[np.searchsorted(settles, as_days(flow.record))] += flow.amount

    def worth(yields: Floats) -> Floats:
        return np.where(years <= 0, 0.0, period.unrounded(yields) / 100)

    today = _yields(bond, market)
    before = day_before(today)
    carry = worth(before) + gone_ex[:-1] - day_before(worth(today))
    return {"carry": carry, **explain_move(bond, market, worth, before, today)}


def explain_move(
    bond: "Bond", market: Market, worth: Callable[[Floats], Floats], start: Floats, end: Floats
) -> dict[str, Floats]:
    """For a bond or a contract on it: roll its yield down yesterday's curve, then move the curve.

    Level and shape are each half the gap between a move and its mirror image, and convexity is
    what the whole move and its mirror image have in common.
    """

    def one_way(move: Floats) -> Floats:
        return (worth(rolled + move) - worth(rolled - move)) / 2

    curve = market.keep("yield curve", lambda: _YieldCurve.of(market))
    rolled = start + market.keep(
        ("roll-down", bond.code),
        lambda: curve.roll(years_between(bond.settles(market), bond.maturity)),
    )
    move = end - rolled
    level = np.where(np.isnan(curve.level), move, curve.level)
    return {
        "roll_down": worth(rolled) - worth(start),
        "level": one_way(level),
        "shape": one_way(move - level),
        "convexity": (worth(rolled + move) + worth(rolled - move)) / 2 - worth(rolled),
    }


def _yields(bond: "Bond", market: Market) -> Floats:
    """Its marks; but on the day that it splits, the yield at which it is worth its new bonds."""
    yields = market.marks(bond).quote.copy()
    for split in bond.conversions(market):
        if 0 < (row := market.row(split.day)) < len(yields):
            legs = split.into(_NOMINAL).items()
            worth = sum(
                size * market.marks(market.instrument(code)).price[row] for code, size in legs
            )
            period = bond.period(bond.settles(market)[row : row + 1])
            yields[row] = period.solve(np.array([100 * worth / _NOMINAL]))[0]
    return yields


@dataclass(frozen=True)
class _YieldCurve:
    """Arrays are (days, points), from the shortest to the longest; NaN where there is none."""

    years: Floats
    yields: Floats
    level: Floats
    """(days,): the mean change in its bonds' yields, beyond their roll down the curve."""

    @staticmethod
    def of(market: Market) -> "_YieldCurve":
        bonds, overnight = _points(market)
        years = np.zeros((len(market.days), 1 + len(bonds)))
        yields = np.full(years.shape, np.nan)
        for code in reversed(overnight):
            rate = market.quotes(code, rate=True).values
            yields[:, 0] = np.where(np.isnan(rate), yields[:, 0], 2 * np.expm1(rate / 2))
        for column, bond in enumerate(bonds, start=1):
            years[:, column] = years_between(bond.settles(market), bond.maturity)
            quotes = market.quotes(bond.code, rate=True).values
            yields[:, column] = np.where(years[:, column] >= _SHORTEST, quotes, np.nan)
        curve = _YieldCurve(years, yields, np.full(len(years), np.nan))
        total, count = np.zeros(len(years)), np.zeros(len(years))
        for term, quotes in zip(years.T[1:], yields.T[1:], strict=True):
            move = quotes - day_before(quotes) - curve.roll(term)
            total, count = total + np.nan_to_num(move), count + ~np.isnan(move)
        np.divide(total, count, out=curve.level, where=count > 0)
        return curve

    def roll(self, years: Floats) -> Floats:
        """Each day's change in the yield of a bond with this term, had the curve stood still."""
        return day_before(self._slope(years)) * (years - day_before(years))

    def _slope(self, years: Floats) -> Floats:
        """The rise in yield for each year, up to `years`; zero where the curve has none."""
        span = np.clip(years, 1e-9, _ROLL)
        return np.nan_to_num((self._at(years) - self._at(years - span)) / span)

    def _at(self, years: Floats) -> Floats:
        """Straight between the day's points, and flat beyond them."""
        known, rows = ~np.isnan(self.yields), np.arange(len(years))
        shorter = known & (self.years <= years[:, None])
        longer = known & ~shorter
        below = known.shape[1] - 1 - shorter[:, ::-1].argmax(axis=1)
        above = np.where(longer.any(axis=1), longer.argmax(axis=1), below)
        below = np.where(shorter.any(axis=1), below, above)
        start, gap = self.years[rows, below], self.years[rows, above] - self.years[rows, below]
        share = np.divide(years - start, gap, out=np.zeros(len(years)), where=gap > 0)
        low = self.yields[rows, below]
        found: Floats = low + share * (self.yields[rows, above] - low)
        return found


def _points(market: Market) -> tuple[list["Bond"], list[str]]:
    """The bonds and overnight rates of the scenario's bond curve; by default, all in the data."""
    # Both need this module.
    from instruments.bonds.bond import Bond
    from instruments.curves.codes import OVERNIGHT
    from instruments.curves.settings import curve_settings

    codes = curve_settings(market, "bond").quotes or (*Bond.known_codes(market), *OVERNIGHT)
    quoted = [code for code in codes if code in market.names]
    found = [market.find(code) for code in quoted if code not in OVERNIGHT]
    bonds = sorted((one for one in found if type(one) is Bond), key=lambda one: one.maturity)
    return bonds, [code for code in quoted if code in OVERNIGHT]

"""A total-return index of bonds, in the manner of the GOVI."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import ClassVar, Literal

import numpy as np

from instruments.arrays import Bools, Days, Floats, Ints, as_days
from instruments.bonds import Bond
from instruments.conventions import months_on
from instruments.curves.pillar import add_up
from instruments.errors import InputError
from instruments.instrument import EVERY_DAY, Instrument, Rows, Venue
from instruments.market import Market, Study
from instruments.marks import Marks, Source
from instruments.rates.bond_future import BondFuture
from instruments.risk import Risk


@dataclass(frozen=True)
class BondIndex(Instrument, Study):
    """100 on a run's first day. It holds bonds at their all-in prices for t+3.

    A coupon is reinvested across the index on the day that its bond goes ex. As a study, it is
    its level. A book may also hold it, as a fund with no costs whose unit costs that level.
    """

    kind: ClassVar[str] = "index"
    venue: ClassVar[Venue] = "OTC"
    table: ClassVar[str] = "bond_index"

    code: str
    weights: Mapping[str, float] = field(hash=False)
    """By bond, in any unit."""
    by: Literal["nominal", "value"] = "nominal"
    """Whether the weights are nominal amounts, such as those in issue, or shares of value."""
    changes: Mapping[date, Mapping[str, float]] = field(default_factory=dict, hash=False)
    """New weights, each set from the close of its date."""
    shortest_months: int = 12
    """At each reweighting, a bond with no more than this to run drops out."""

    def __post_init__(self) -> None:
        for weights in (self.weights, *self.changes.values()):
            if not any(weights.values()) or not all(0 <= w < np.inf for w in weights.values()):
                raise InputError(f"weights of {self.code} must be zero or more, and not all zero")
        if self.by not in ("nominal", "value"):
            raise InputError(f'by is "{self.by}"; use "nominal" or "value"')
        if self.shortest_months < 0:
            raise InputError("shortest_months cannot be negative")

    @property
    def codes(self) -> list[str]:
        """Every bond that it ever holds."""
        return sorted(set(self.weights).union(*self.changes.values()))

    def over(self, market: Market) -> Floats:
        marks = market.marks(self)
        if (gaps := np.flatnonzero(np.isnan(marks.price))).size:
            raise InputError(marks.why(int(gaps[0])))
        return marks.price

    def holdings(self, market: Market) -> Floats:
        """(days, codes): the nominal of each bond behind one rand of the index, after the close."""
        return market.keep(("holdings", self.code), lambda: self._holdings(market))

    def marks(self, market: Market) -> Marks:
        held, prices = self.holdings(market), self._prices(market)
        coupons = np.column_stack([_gone_ex(bond, market) for bond in self._bonds(market)])
        growth = _total(held[:-1], (prices + coupons)[1:])
        level = 100 * np.cumprod(np.r_[1.0, growth]) + 0 * _total(held, prices)
        needed = (held != 0) | np.vstack([held[:1] != 0, held[:-1] != 0])

        def why(row: int) -> str:
            first = int(np.flatnonzero(np.isnan(level))[0])
            for bond, lacks in zip(self._bonds(market), np.isnan(prices[first]), strict=True):
                if lacks and self._needs(market, bond, first):
                    return f"the index {self.code} has no level: {market.marks(bond).why(first)}"
            return f"no bond is left in the index {self.code} on {market.dates[first]}; add changes"

        sources = np.column_stack([market.marks(bond).source for bond in self._bonds(market)])
        source = np.where(np.isnan(level), Source.MISSING, (sources * needed).max(axis=1))
        return Marks(level, level, source.astype(np.int8), why)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return quotes

    def risk(self, market: Market) -> Risk:
        return Risk(market.key_rates(self).sum(axis=1))

    def key_rates(self, market: Market) -> Floats:
        each = np.stack([market.key_rates(bond) for bond in self._bonds(market)], axis=-1)
        return _total(self._nominal(market)[:, None], each)

    def explain(self, market: Market) -> dict[str, Floats]:
        nominal, parts = self._nominal(market)[:-1], dict[str, Floats]()
        for bond, held in zip(self._bonds(market), nominal.T, strict=True):
            for name, part in bond.explain(market).items():
                parts[name] = parts.get(name, 0) + np.r_[0, np.where(held != 0, held * part[1:], 0)]
        return parts

    def _bonds(self, market: Market) -> list[Bond]:
        bonds = [market.instrument(code) for code in self.codes]
        if faults := [bond.code for bond in bonds if type(bond) is not Bond]:
            raise InputError(f"{self.code} holds fixed-coupon bonds, not {', '.join(faults)}")
        return [bond for bond in bonds if isinstance(bond, Bond)]

    def _prices(self, market: Market) -> Floats:
        return np.column_stack([market.marks(bond).price for bond in self._bonds(market)])

    def _nominal(self, market: Market) -> Floats:
        return self.holdings(market) * market.marks(self).price[:, None]

    def _needs(self, market: Market, bond: Bond, row: int) -> bool:
        weights = self._weights(market)[max(row - 1, 0) : row + 1]
        return bool(weights[:, self.codes.index(bond.code)].any())

    def _resets(self, market: Market) -> Bools:
        """Each month's first Thursday, each change, and the last day of a bond that is leaving."""
        months = {(day.year, day.month) for day in market.dates}
        days = [BondFuture.close_out_day(*month, market) for month in months]
        days += [*self.changes, *(bond.last_trade(market) for bond in self._bonds(market))]
        rows = [0, *(market.row(day) for day in days)]
        return np.isin(np.arange(len(market.days)), rows)

    def _last_reset(self, market: Market) -> Ints:
        return np.maximum.accumulate(np.arange(len(market.days)) * self._resets(market))

    def _weights(self, market: Market) -> Floats:
        """(days, codes): those that were set at the latest reweighting."""
        days, starts = market.days[self._last_reset(market)], sorted(self.changes)
        sets = [self.weights, *(self.changes[start] for start in starts)]
        table = np.array([[weights.get(code, 0.0) for code in self.codes] for weights in sets])
        horizon = months_on(days, self.shortest_months)
        stays = [
            (horizon < as_days(bond.maturity)) & (days < as_days(bond.last_trade(market)))
            for bond in self._bonds(market)
        ]
        weights: Floats = table[np.searchsorted(as_days(starts), days, "right")]
        return weights * np.column_stack(stays)

    def _holdings(self, market: Market) -> Floats:
        nominal, prices = self._weights(market), self._prices(market)
        if self.by == "value":
            nominal = np.where(nominal != 0, nominal / prices[self._last_reset(market)], 0.0)
        value = _total(nominal, prices)
        return nominal / np.where(value > 0, value, np.nan)[:, None]


def _total(nominal: Floats, each: Floats) -> Floats:
    """Over the bonds that are held; the others may have no figure."""
    return add_up(np.where(nominal != 0, nominal * each, 0.0))


def _gone_ex(bond: Bond, market: Market) -> Floats:
    paid, settles = np.zeros(len(market.days) + 1), bond.settles(market)
    for flow in bond.flows(market):
        paid[np.searchsorted(settles, as_days(flow.record))] += flow.amount
    return paid[:-1]

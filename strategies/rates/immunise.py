"""Holds bonds against a schedule of liabilities."""

from collections.abc import Mapping

import numpy as np

from instruments.arrays import Floats
from instruments.bonds.government import SPLITS
from instruments.errors import InputError
from instruments.rates import Liability
from simulator import Desk
from strategies.steps import Hedge, at_least

_HEAVY = 100.0  # the weight that makes least squares treat a row as a condition
_DAYS_TO_CASH = 5  # a sale that is ordered today fills tomorrow, and settles at t+3


class Immunise(Hedge):
    """Buys bonds with the liabilities' value and rand per point, and key rates as near as can be.

    It is never short, and keeps in cash what falls due before it could next sell. A fund in
    deficit spends what it has, on longer bonds.
    """

    bonds: tuple[str, ...]
    """Those that it may hold. One that has no mark, or is about to mature, is passed over.
    One that has split is replaced by its legs."""
    every: int = 21
    lot: int = 1

    def on_start(self, desk: Desk) -> None:
        at_least(1, lot=self.lot)
        at_least(0, ratio=self.ratio)
        if len(set(self.bonds)) < max(len(self.bonds), 2):
            raise InputError("bonds must name at least two, each once, to match value and risk")
        for code in self.bonds:
            desk.market.instrument(code)
        self._found = False

    def on_close(self, desk: Desk) -> None:
        owed = {
            liability: -held
            for code, held in desk.positions(self.books(desk), ordered=True).items()
            if isinstance(liability := desk.market.instrument(code), Liability) and held < 0
        }
        self._found |= bool(owed)
        if not self._found:
            raise InputError(
                'there is no [[liability]] to immunise; hold one from the start, with use = "hold" '
                "and a position of -1"
            )
        value = sum(units * desk.price(liability.code) for liability, units in owed.items())
        if value > 0:
            desk.record("funding_ratio", 1 + desk.nav / value)
            if self.is_due(desk):
                self._rebalance(desk, owed, value)

    def _bonds(self, desk: Desk) -> list[str]:
        splits = [SPLITS[code] for code in self.bonds if code in SPLITS]
        legs = [leg for split in splits if desk.today >= split.day for leg in split.legs]
        return list(dict.fromkeys([*self.bonds, *legs]))

    def _rebalance(self, desk: Desk, owed: Mapping[Liability, int], value: float) -> None:
        soon = desk.market.calendar.add_business_days(desk.today, self.every + _DAYS_TO_CASH)
        due = sum(
            units * amount
            for liability, units in owed.items()
            for day, amount in zip(liability.dates, liability.amounts, strict=True)
            if desk.today < desk.market.calendar.following(day) <= soon
        )
        codes = [
            c for c in self._bonds(desk) if desk.tradable(c) and desk.today < desk.last_trade(c)
        ]
        if not codes:
            raise InputError(f"none of {', '.join(self.bonds)} can be dealt on {desk.today}")
        # What it holds and can no longer sell is neither cash to spend nor risk to buy again.
        kept = {code: held for code, held in desk.positions().items() if code not in codes}
        tied_up = sum(held * desk.price(code) for code, held in kept.items())
        budget = max(min(self.ratio * value, desk.nav + value) - due - tied_up, 0.0)
        key_rates = self.ratio * np.sum(
            [units * desk.unit_key_rates(one.code) for one, units in owed.items()], axis=0
        )
        key_rates -= sum(held * desk.unit_key_rates(code) for code, held in kept.items())
        prices = np.array([desk.price(code) for code in codes])
        each = np.column_stack([desk.unit_key_rates(code) for code in codes])
        held = np.array([desk.position(code) for code in codes])
        wanted = _match(prices, each, budget, key_rates)
        if abs((each @ wanted - key_rates).sum()) > 0.05 * key_rates.sum():
            desk.note("at times the bonds cannot match the liabilities' rand per point within 5%.")
        needs_cash = due > 0 and held @ prices > budget
        if needs_cash or np.abs(wanted - held) @ prices > self.band * budget:
            for code, quantity in zip(codes, wanted, strict=True):
                desk.target(code, int(quantity / self.lot) * self.lot, cut_to=self.lot)


def _match(prices: Floats, each: Floats, budget: float, key_rates: Floats) -> Floats:
    """The nominal that meets the budget first, then the total risk, and then the key rates."""
    from scipy.optimize import nnls

    total = key_rates.sum()
    if not budget or total <= 0:
        return np.zeros(len(prices))
    risks = each / prices * budget / total  # of the whole budget in each bond, over the target's
    rows = np.vstack([_HEAVY**2 * np.ones(len(prices)), _HEAVY * risks.sum(axis=0), risks])
    shares: Floats = nnls(rows, np.r_[_HEAVY**2, _HEAVY, key_rates / total])[0]
    nominal: Floats = shares / shares.sum() * budget / prices
    return nominal

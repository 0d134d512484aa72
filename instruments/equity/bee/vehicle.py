"""The company that holds a scheme's shares and owes its debt.

The same rules run along many simulated paths, and along the one path of history.
"""

from dataclasses import dataclass

import numpy as np

from instruments.arrays import Bools, Floats
from instruments.equity.bee.terms import Terms


@dataclass(eq=False)
class Vehicle:
    """Each step gives its payments as (parties, paths): the lenders', and last the partner's.

    Once wound up it has no shares and no debt, so that later steps pay nothing.
    """

    terms: Terms
    shares: Floats
    """(paths,)"""
    debts: Floats
    """(tranches, paths), in rand."""

    @staticmethod
    def new(terms: Terms) -> "Vehicle":
        debts = np.array([[one.debt] for one in terms.tranche], dtype=np.float64)
        return Vehicle(terms, np.array([terms.shares], dtype=np.float64), debts)

    def on(self, paths: int) -> "Vehicle":
        """Copies of one path's state."""
        return Vehicle(self.terms, self.shares.repeat(paths), self.debts.repeat(paths, axis=1))

    def receive(self, dividend: Floats, price: Floats) -> Floats:
        """A dividend on each share, whose price is now ex."""
        terms, cash = self.terms, self.shares * dividend
        trickle = terms.trickle * cash
        if terms.trickle_cover is not None:
            trickle *= self.shares * price >= terms.trickle_cover * self.debts.sum(axis=0)
        cash -= trickle
        if terms.reinvest:
            self.shares += cash / np.where(price > 0, price, np.inf)
            cash *= price <= 0
        paid = self._repay(cash)
        if not terms.early_repayment:
            self.debts[-1] -= paid[-1]
            paid[-2] += paid[-1]
            paid[-1] = 0
        paid[-1] += trickle
        return paid

    def cleared(self) -> Bools:
        return np.asarray(self.terms.early_repayment & (self.debts[-1] <= 0) & (self.shares > 0))

    def test(self, price: Floats) -> tuple[Floats, Bools]:
        """Sell what the covenants demand, the senior first. Also gives where the scheme ends."""
        paid, ends = self._nothing(), np.zeros(len(price), dtype=bool)
        for rank, tranche in enumerate(self.terms.tranche):
            if tranche.cover is None:
                continue
            worth, debt = self.shares * price, self.debts[: rank + 1].sum(axis=0)
            breach = (worth < tranche.cover * debt) & (self.debts[rank] > 0) & ~ends
            ends |= breach & ((worth <= debt) | (tranche.on_breach == "unwind"))
            if (breach := breach & ~ends).any():
                target = tranche.restore or tranche.cover
                sold = breach * (target * debt - worth) / (target - 1)
                self.shares -= sold / np.where(breach, price, 1.0)
                paid += self._repay(sold)
        if self.terms.exit_cover is not None:
            covered = self.shares * price >= self.terms.exit_cover * self.debts.sum(axis=0)
            ends |= covered & (self.shares > 0)
        return paid, ends

    def wind_up(self, price: Floats, where: Bools) -> Floats:
        """The shares repay what they can, and the partner walks away from the rest."""
        if not where.any():
            return self._nothing()
        paid = self._nothing()
        left = self.shares * price * where
        for rank, debt in enumerate(self.debts):
            paid[rank] = np.minimum(debt * where, left)
            left -= paid[rank]
        kickers = [one.kicker for one in self.terms.tranche]
        paid += np.outer([*kickers, 1 - sum(kickers)], left)
        self.shares *= ~where
        self.debts *= ~where
        return paid

    def _repay(self, cash: Floats) -> Floats:
        paid = self._nothing()
        for rank, debt in enumerate(self.debts):
            paid[rank] = np.minimum(np.maximum(debt, 0), cash)
            debt -= paid[rank]
            cash = cash - paid[rank]
        paid[-1] = cash
        return paid

    def _nothing(self) -> Floats:
        return np.zeros((len(self.debts) + 1, len(self.shares)))

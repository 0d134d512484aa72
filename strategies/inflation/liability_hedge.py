"""Offsets the other books' exposure to real yields and to CPI, and records the funding ratio."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from instruments.arrays import Floats
from instruments.errors import InputError
from instruments.inflation import CpiDelta
from simulator import Desk
from strategies.steps import Hedge, at_least, nearest_lots

_MEASURES = ("real_yield", "cpi")
# Matching both risks with instruments of like duration would take huge offsetting positions.
_LEAST_DIFFERENCE = 0.02


class LiabilityHedge(Hedge):
    instruments: tuple[str, ...]
    """Linkers, or swaps such as ``REALZC20Y``. Two or more match both risks."""
    match: Literal["real_yield", "cpi"] = "real_yield"
    """The risk that is matched when one instrument cannot match both."""
    every: int = 21
    lot: int = 1

    def on_start(self, desk: Desk) -> None:
        at_least(1, lot=self.lot)
        if not self.instruments or len(set(self.instruments)) < len(self.instruments):
            raise InputError("instruments must name one or more linkers or swaps, each once")
        if self.match not in _MEASURES:
            raise InputError(f'match is "{self.match}"; use "real_yield" or "cpi"')
        for code in self.instruments:
            if code.endswith(" futures"):
                raise InputError(
                    f"instruments: {code} would need rolling, which this hedge does not do; name "
                    "the linker, a swap, or one contract such as R202-NOV23"
                )
            if desk.tradable(code) and not _risks(desk, {code: 1}).all():
                raise InputError(
                    f"instruments: {code} is not inflation-linked, so it cannot hedge an indexed "
                    "liability; name a linker such as R202, or a swap such as REALZC20Y"
                )

    def on_close(self, desk: Desk) -> None:
        exposed = desk.positions(self.books(desk), ordered=True)
        if self.is_due(desk):
            self._rebalance(desk, -self.ratio * _risks(desk, exposed))
        owed = -sum(
            units * desk.price(code)
            for code, units in desk.positions(self.books(desk)).items()
            if desk.market.instrument(code).kind == "liability"
        )
        if owed > 0:
            # The account's value is already net of what it owes.
            desk.record("funding_ratio", (desk.nav + owed) / owed)

    def _rebalance(self, desk: Desk, wanted: Floats) -> None:
        alive = [code for code in self.instruments if desk.today < desk.last_trade(code)]
        codes = [code for code in alive if desk.tradable(code)]
        if not codes:
            if alive:
                desk.price(alive[0])  # stops the run, saying why it has no mark
            if wanted.any():
                desk.note("every instrument has matured, so the liability is no longer hedged")
            return
        held = _risks(desk, desk.positions(ordered=True))
        each = np.column_stack([_risks(desk, {code: 1}) for code in codes])
        # Scaled by instrument and by risk, the smallest trades that close the gap favour none.
        sizes = np.abs(each[1])
        scales = np.abs(each / sizes).max(axis=1)
        shapes = each / sizes / scales[:, None]
        both = np.linalg.matrix_rank(shapes, tol=_LEAST_DIFFERENCE) == 2
        if not both and len(self.instruments) > 1:
            desk.note(f"its instruments could not always match both risks, only {self.match}")
        matched = [0, 1] if both else [_MEASURES.index(self.match)]
        if not any(self.strays(held[risk], wanted[risk]) for risk in matched):
            return
        gap = ((wanted - held) / scales)[matched]
        trades = np.linalg.lstsq(shapes[matched], gap, rcond=None)[0] / sizes
        # Sales come first, since they pay for the purchases.
        for units, code in sorted(zip(trades.tolist(), codes, strict=True)):
            desk.order(code, nearest_lots(units, self.lot), cut_to=self.lot)


def _risks(desk: Desk, positions: Mapping[str, int]) -> Floats:
    """Real rand per point, and the rand that would move as CPI does."""
    total = np.zeros(2)
    for code, units in positions.items():
        if real := desk.unit_risk(code, "real_rand_per_point"):
            total += units * np.array([real, desk.market.study(CpiDelta(code))])
    return total

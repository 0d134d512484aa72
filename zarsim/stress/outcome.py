"""What one run says about cash, from the chosen day on. Amounts are whole cents."""

from collections import Counter
from functools import cached_property
from typing import Any

import numpy as np

from instruments.arrays import Days, Ints
from market_replay.replay import Replay
from simulator import Result
from simulator.journal import CASH
from simulator.results.record import Record

_ACCOUNT_WIDE = {
    "initial_margin": "Initial margin",
    "interest": "Interest",
    "margin_interest": "Interest",
    "transfer": "Transfers",
}


class Outcome:
    """Each array begins with the chosen day. `extra_credit` is what the run was lent to see it
    through, and counts for nothing in `headroom`."""

    def __init__(self, result: Result, row: int, extra_credit: int = 0) -> None:
        assert isinstance(result.origin, Record)
        self.result, self.record = result, result.origin
        daily = {name: column[row:] for name, column in result.table("daily").items()}
        self.days: Days = daily["date"]
        self.nav: Ints = daily["nav"]
        self.cash: Ints = daily["cash"]
        self.margin: Ints = daily["initial_margin"]
        self.line: Ints = daily["credit_line"] - extra_credit * (np.arange(len(self.days)) > 0)
        self._row = row
        self.events = [event for event in self.record.account.events if event[0] > row]

    def first(self, kind: str) -> str | None:
        """The date of the first such event after the chosen day."""
        if kind == "ruin":  # which is logged once a run, perhaps before the day
            below = np.flatnonzero(self.nav[1:] < 0)
            return str(self.days[below[0] + 1]) if len(below) else None
        rows = (row for row, its_kind, *_ in self.events if its_kind == kind)
        return next((str(self.days[row - self._row]) for row in rows), None)

    def same_as(self, other: "Outcome") -> bool:
        """Whether value, cash, margin and the credit line agree on every day, to the cent."""
        mine, theirs = ([one.nav, one.cash, one.margin, one.line] for one in (self, other))
        return np.array_equal(mine, theirs)

    @property
    def series_used(self) -> frozenset[str]:
        assert isinstance(self.record.market, Replay)
        return frozenset(self.record.market.used)

    @property
    def hampered(self) -> bool:
        """Whether want of cash brought a call, or kept an order from being dealt."""
        return any(
            kind in ("margin_call", "close_out")
            or (kind == "order_refused" and detail.endswith("short"))
            for _, kind, detail, _ in self.events
        )

    @property
    def headroom(self) -> Ints:
        """Cash and unused credit; negative beyond the line."""
        return self.cash + self.line

    @property
    def slack(self) -> int:
        """How much less the account could have had, with its line unbroken and no ruin."""
        return int(min(self.headroom[1:].min(), self.nav[1:].min()))

    @property
    def survives(self) -> bool:
        return not self.hampered and self.slack >= 0

    @cached_property
    def need(self) -> Ints:
        """Cash paid out since the chosen day's close, less cash received.

        What ``fund_longs`` borrows overnight meets the need, and does not lessen it.
        """
        borrowed = np.zeros(len(self.days), dtype=np.int64)
        for carry in self.record.venues.carries.all:
            if carry.reason == "fund" and carry.row >= self._row:
                borrowed[carry.row - self._row] += carry.first_cash
        own = self.cash - borrowed
        return np.asarray(own[0] - own)

    @property
    def peak(self) -> int:
        """The place of the greatest need; 0 if cash never falls."""
        return int(self.need.argmax())

    def ladder(self) -> dict[str, Ints]:
        """Each day's net payment, by cause. Their running total is the `need`."""
        flows = self._flows()
        parts = {}
        for kind in ("variation_margin", "initial_margin"):
            chosen = flows["kind"] == kind
            parts[kind] = np.zeros(len(self.days), dtype=np.int64)
            np.subtract.at(parts[kind], flows["row"][chosen] - self._row, flows["amount"][chosen])
        margin = parts["variation_margin"] + parts["initial_margin"]
        return {**parts, "other": np.diff(self.need, prepend=0) - margin}

    def drivers(self) -> dict[str, int]:
        """What each position had taken by the day of the peak, most first. They add up to it."""
        flows, taken = self._flows(), Counter[str]()
        early = flows["row"] <= self._row + self.peak
        columns = (flows[name][early].tolist() for name in ("kind", "code", "amount"))
        for kind, code, amount in zip(*columns, strict=True):
            taken[code or _ACCOUNT_WIDE.get(kind, "Other")] -= amount
        for carry in self.record.venues.carries.all:  # the borrowing that `need` leaves out
            if carry.reason == "fund":
                sign = (carry.row == self._row + self.peak) - (carry.row == self._row)
                taken[carry.holding.line.code] += sign * carry.first_cash
        return {name: cents for name, cents in taken.most_common() if cents}

    def _flows(self) -> dict[str, Any]:
        entries = self.record.entries
        moved = (entries["debit"] == CASH) & (entries["row"] > self._row)
        return {name: column[moved] for name, column in entries.items()}

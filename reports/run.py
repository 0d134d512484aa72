"""A result as the reports read it. Amounts are rand."""

from functools import cached_property
from typing import Any

import numpy as np

from instruments.arrays import Days, Floats, Ints, years_between
from reports.attribution import Attribution
from reports.hedging import Hedge, hedges_of
from reports.metrics import Metrics, daily_returns, measure, metrics
from reports.page import day
from reports.trust import instrument_groups
from simulator import Result
from simulator.results.benchmark import call_account
from simulator.results.returns import unit_values, while_invested
from simulator.results.tables import ANALYSIS, Table, labelled

FUNDING_RATIO = "funding_ratio"
"""The measure that marks a fund with liabilities, whose value is only its surplus."""


class Run:
    def __init__(self, result: Result, analysis: bool = True) -> None:
        self.result, self.table = result, result.table
        self.has_analysis = analysis and result.has_analysis
        for name in ANALYSIS if self.has_analysis else ():
            result.table(name)  # before the summary, since working them out may add a note
        self.summary, self.daily = result.summary, result.table("daily")
        self.days: Days = self.daily["date"]
        self.nav: Floats = self.daily["nav"] / 100
        self.opening: float = self.summary["opening_nav"]
        self.transfers: Floats = self.daily["transfers"] / 100
        self.profit: Floats = np.diff(self.nav, prepend=self.opening) - self.transfers
        self.growth = unit_values(self.daily, self.opening)
        self.years = float(years_between(self.days[0], self.days[-1]))
        self.title = str(self.summary["scenario"].get("title") or "")
        self.books: list[str] = [one["name"] for one in self.summary["strategies"]]

    @property
    def period(self) -> str:
        return f"{day(self.days[0])} to {day(self.days[-1])}"

    @cached_property
    def metrics(self) -> Metrics:
        return metrics(self.result)

    @cached_property
    def returns(self) -> Floats | None:
        return None if self.growth is None else daily_returns(self.growth)

    @cached_property
    def yardsticks(self) -> dict[str, Floats]:
        """The growth of one rand in the benchmark, if there is one, and last in cash."""
        name, found = self.summary["benchmark"], {}
        if name:
            found["Benchmark" if name == "Cash" else name] = self.daily["benchmark"]
        found["Cash"] = call_account(self.days, self.daily["cash_rate"])
        if self.growth is None:
            return found
        return {name: while_invested(levels, self.daily) for name, levels in found.items()}

    @cached_property
    def yardstick_metrics(self) -> dict[str, Metrics]:
        cash = self.yardsticks["Cash"]
        return {
            name: measure(self.days, values, cash=cash, resolution=1e-9)
            for name, values in self.yardsticks.items()
        }

    @cached_property
    def attribution(self) -> Attribution | None:
        return Attribution(self.result) if self.has_analysis else None

    @cached_property
    def hedges(self) -> list[Hedge]:
        return hedges_of(self.result, self.attribution) if self.attribution else []

    @cached_property
    def funding(self) -> Table | None:
        """The funding ratio's rows of the measures, from the first strategy that records one."""
        table = self.table("measures")
        rows = select(table, (table["name"] == FUNDING_RATIO) & np.isfinite(table["value"]))
        return select(rows, rows["strategy"] == rows["strategy"][0]) if len(rows["date"]) else None

    def grouped(self, table: Table) -> tuple[list[str], Ints]:
        """A table's instruments, with a family's contracts as one, and each row's place."""
        groups = instrument_groups(self.result)
        codes, places = labelled(table["instrument"])
        names, merged = labelled(np.array([groups.get(c, c) for c in codes], dtype=object))
        return names, merged[places]

    def events(self, *kinds: str) -> Table:
        events = self.table("events")
        return select(events, np.isin(events["kind"], kinds))

    def closing(self, name: str) -> Table:
        """A table's rows for the last day."""
        table = self.table(name)
        return select(table, table["date"] == self.days[-1])

    def period_ends(self, unit: str) -> tuple[Days, Ints]:
        """Each month (M) or year (Y), and the row of its last close."""
        periods = self.days.astype(f"datetime64[{unit}]")
        ends = np.flatnonzero(np.r_[periods[1:] != periods[:-1], True])
        return periods[ends], ends


def select(table: Table, rows: Any) -> Table:
    return {name: column[rows] for name, column in table.items()}


def period_returns(growth: Floats, ends: Ints) -> Floats:
    """From each end to the next; NaN where a period began with nothing."""
    before = np.r_[1.0, growth[ends[:-1]]]
    returns: Floats = growth[ends] / np.where(before > 0, before, np.nan) - 1
    return returns

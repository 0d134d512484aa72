"""A finished run, fresh from the simulator or opened from its folder."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

from instruments.discovery import subclasses
from simulator.results.tables import Table, to_frame

if TYPE_CHECKING:
    import pandas as pd


class Origin(Protocol):
    has_analysis: bool

    def summary(self, daily: Table) -> dict[str, Any]: ...

    def table(self, name: str) -> Table: ...


class View(ABC):
    """How a notebook shows a result. The reports supply it, and are found by being there."""

    @abstractmethod
    def html(self, result: "Result") -> str: ...


class Result:
    """Each table is a DataFrame, worked out when first asked for. Amounts are rand."""

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self._tables: dict[str, Table] = {}

    def __repr__(self) -> str:
        summary = self.summary
        return f"Result({summary['start']} to {summary['end']}, final_nav={self.final_nav:,.2f})"

    def _repr_html_(self) -> str:
        return subclasses(View, "reports")[0]().html(self)  # type: ignore[type-abstract]

    @property
    def has_analysis(self) -> bool:
        """Whether it has risk, attribution and suspects, which ``--no-report`` does not save."""
        return self.origin.has_analysis

    def table(self, name: str) -> Table:
        """A table as plain arrays, with money in whole cents."""
        if name not in self._tables:
            self._tables[name] = self.origin.table(name)
        return self._tables[name]

    @property
    def summary(self) -> dict[str, Any]:
        """The contents of ``summary.json``."""
        return self.origin.summary(self.table("daily"))

    @property
    def final_nav(self) -> float:
        return int(self.table("daily")["nav"][-1]) / 100

    @cached_property
    def daily(self) -> "pd.DataFrame":
        """Value, cash and margin at each close, indexed by date."""
        return self._frame("daily").set_index("date")

    @cached_property
    def cashflows(self) -> "pd.DataFrame":
        """Every movement of cash after the opening capital."""
        return self._frame("cashflows")

    @cached_property
    def events(self) -> "pd.DataFrame":
        return self._frame("events")

    @cached_property
    def trades(self) -> "pd.DataFrame":
        return self._frame("trades")

    @cached_property
    def carries(self) -> "pd.DataFrame":
        return self._frame("carries")

    @cached_property
    def positions(self) -> "pd.DataFrame":
        return self._frame("positions")

    @cached_property
    def journal(self) -> "pd.DataFrame":
        return self._frame("journal")

    @cached_property
    def pending(self) -> "pd.DataFrame":
        """Settlements and payments that fall after the last day."""
        return self._frame("pending")

    @cached_property
    def measures(self) -> "pd.DataFrame":
        """The figures that strategies recorded."""
        return self._frame("measures")

    @cached_property
    def risk(self) -> "pd.DataFrame":
        return self._frame("risk")

    @cached_property
    def attribution(self) -> "pd.DataFrame":
        return self._frame("attribution")

    @cached_property
    def instruments(self) -> "pd.DataFrame":
        """The kind, family and venue of all that was held."""
        return self._frame("instruments")

    @cached_property
    def suspects(self) -> "pd.DataFrame":
        """Prints that look wrong, in the series that the run read."""
        return self._frame("suspects")

    def _frame(self, name: str) -> "pd.DataFrame":
        return to_frame(name, self.table(name))

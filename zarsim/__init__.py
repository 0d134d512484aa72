"""zarsim: an event-driven simulator and backtester for South African markets."""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from instruments import Bond, Calendar, Funding, Futures, InputError, Percent
    from reports.metrics import metrics
    from simulator import (
        Benchmark,
        Desk,
        Execution,
        Margin,
        MarginChange,
        Result,
        Strategy,
        Transfer,
        open_run,
    )
    from zarsim.api import backtest, run
    from zarsim.output import save

__all__ = [
    "Benchmark",
    "Bond",
    "Calendar",
    "Desk",
    "Execution",
    "Funding",
    "Futures",
    "InputError",
    "Margin",
    "MarginChange",
    "Percent",
    "Result",
    "Strategy",
    "Transfer",
    "backtest",
    "metrics",
    "open_run",
    "run",
    "save",
]

_HOMES = ("instruments", "simulator", "zarsim.api", "zarsim.output", "reports.metrics")


def __getattr__(name: str) -> Any:
    """Import on first use, so that a quick command does not wait for the simulator."""
    for home in _HOMES if name in __all__ else ():
        found = getattr(importlib.import_module(home), name, None)
        if found is not None and not isinstance(found, ModuleType):
            return found
    raise AttributeError(f"module 'zarsim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

"""The SimPy clock, the venues, margin, the journal, the strategy's desk and the result."""

from simulator.backtest import Backtest
from simulator.bank import Transfer
from simulator.desk import Desk
from simulator.execution import Execution
from simulator.margin import Margin, MarginChange
from simulator.results.benchmark import Benchmark
from simulator.results.result import Result
from simulator.results.saved import open_run
from simulator.strategy import Strategy

__all__ = [
    "Backtest",
    "Benchmark",
    "Desk",
    "Execution",
    "Margin",
    "MarginChange",
    "Result",
    "Strategy",
    "Transfer",
    "open_run",
]

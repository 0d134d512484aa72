"""Portfolio insurance and index arbitrage."""

from strategies.equity.cash_and_carry import CashAndCarry
from strategies.equity.synthetic_put import SyntheticPut

__all__ = ["CashAndCarry", "SyntheticPut"]

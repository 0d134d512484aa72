"""Strategies that a term-structure model drives."""

from strategies.relative_value.model_hedge import ModelHedge
from strategies.relative_value.rich_cheap import RichCheap

__all__ = ["ModelHedge", "RichCheap"]

"""Metrics, attribution, charts, HTML and Excel, from a finished result. Nothing here prices."""

from reports.hedging import hedges
from reports.metrics import measure

__all__ = ["hedges", "measure"]

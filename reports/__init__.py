"""Metrics, attribution, charts, HTML and Excel, from a finished result. Nothing here prices."""

from reports.hedging import hedges

__all__ = ["hedges"]

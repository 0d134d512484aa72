"""Metrics, attribution, charts, HTML and Excel, from a finished result. Nothing here prices."""

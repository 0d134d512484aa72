"""Several runs side by side."""

from reports.comparison.overview import comparison_page

__all__ = ["comparison_page"]

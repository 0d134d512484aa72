"""Several runs side by side."""

from reports.comparison.overview import comparison_page as comparison_page

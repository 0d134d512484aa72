"""The report of a stress, from the contents of its ``stress.json``."""

from reports.stress.answer import stress_summary
from reports.stress.page import stress_page

__all__ = ["stress_page", "stress_summary"]

"""The report of a stress, from the contents of its ``stress.json``."""

from reports.stress.answer import stress_summary as stress_summary
from reports.stress.page import stress_page as stress_page

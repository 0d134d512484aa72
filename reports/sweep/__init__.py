"""The report of a sweep, from the contents of its ``sweep.json``."""

from reports.sweep.answer import sweep_summary as sweep_summary
from reports.sweep.page import sweep_page as sweep_page

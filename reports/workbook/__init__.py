"""A run as an Excel workbook, with real dates and numbers."""

from reports.workbook.contents import write_workbook as write_workbook

"""Bounds on what is read, well above real use, so that a wrong file is refused at once."""

FILE_BYTES = 500_000_000
UNPACKED_BYTES = 1_000_000_000
"""What the parts of one xlsx workbook may unpack to."""
CELLS = 50_000_000
"""Rows times columns in one file, empty cells included."""
COLUMNS = 20_000
FILES = 20_000
"""Files in one folder or pattern."""
WORKBOOK_SECONDS = 120
TITLE_ROWS = 200
"""Rows that may stand above a table's headings."""

"""The parts that every report is made of: the page, its blocks, charts and number formats.

Pass plain text everywhere. It is escaped when the page is written.
"""

from reports.page.blocks import (
    Block,
    Bullets,
    Cell,
    Figure,
    Figures,
    Fold,
    Note,
    Row,
    Table,
    Text,
    bar_chart,
    heat_map,
)
from reports.page.charts import Band, Line, column_chart, line_chart, scatter_chart
from reports.page.formats import (
    NOT_DEFINED,
    count,
    day,
    listed,
    number,
    percent,
    rand,
    short_rand,
    words,
)
from reports.page.page import Page, Section
from reports.page.scales import NUMBER, PERCENT, RAND, Unit

__all__ = [
    "NOT_DEFINED",
    "NUMBER",
    "PERCENT",
    "RAND",
    "Band",
    "Block",
    "Bullets",
    "Cell",
    "Figure",
    "Figures",
    "Fold",
    "Line",
    "Note",
    "Page",
    "Row",
    "Section",
    "Table",
    "Text",
    "Unit",
    "bar_chart",
    "column_chart",
    "count",
    "day",
    "heat_map",
    "line_chart",
    "listed",
    "number",
    "percent",
    "rand",
    "scatter_chart",
    "short_rand",
    "words",
]

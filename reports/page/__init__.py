"""The parts that every report is made of: the page, its blocks, charts and number formats.

Pass plain text everywhere. It is escaped when the page is written.
"""

from reports.page.blocks import Block as Block
from reports.page.blocks import Bullets as Bullets
from reports.page.blocks import Cell as Cell
from reports.page.blocks import Figure as Figure
from reports.page.blocks import Figures as Figures
from reports.page.blocks import Fold as Fold
from reports.page.blocks import Note as Note
from reports.page.blocks import Row as Row
from reports.page.blocks import Table as Table
from reports.page.blocks import Text as Text
from reports.page.blocks import bar_chart as bar_chart
from reports.page.blocks import heat_map as heat_map
from reports.page.charts import Band as Band
from reports.page.charts import Line as Line
from reports.page.charts import column_chart as column_chart
from reports.page.charts import line_chart as line_chart
from reports.page.charts import scatter_chart as scatter_chart
from reports.page.formats import NOT_DEFINED as NOT_DEFINED
from reports.page.formats import count as count
from reports.page.formats import day as day
from reports.page.formats import listed as listed
from reports.page.formats import number as number
from reports.page.formats import percent as percent
from reports.page.formats import rand as rand
from reports.page.formats import short_rand as short_rand
from reports.page.formats import words as words
from reports.page.page import Page as Page
from reports.page.page import Section as Section
from reports.page.scales import NUMBER as NUMBER
from reports.page.scales import PERCENT as PERCENT
from reports.page.scales import RAND as RAND
from reports.page.scales import Unit as Unit

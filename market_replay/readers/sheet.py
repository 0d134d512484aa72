"""A grid of cells, which is what text files and workbooks both come down to."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TypeAlias

import numpy as np

from instruments.arrays import Ints

Cell: TypeAlias = str | float | date
"""Text, or what a workbook holds as a number or a date. An empty cell is ``""``."""

_MISSING = re.compile(
    r"|-+|\.+|\?|n\.?/?a\.?|n\.?v\.?t\.?|nan|nat|null|none|nil|<na>|\\n|no data"
    r"|#n/a.*|#na|#(?:value|ref|div/0|num|null|spill|calc|error)!|#name\?",
    re.IGNORECASE,
)
_TYPOGRAPHY = {
    **dict.fromkeys([0x2010, 0x2011, 0x2012, 0x2013, 0x2014, 0x2212], "-"),
    **dict.fromkeys([0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF], ""),
    0x2019: "'",
    0xD7: "x",
}


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, all of one width."""

    source: str
    """The file, and its sheet if it has several, as messages name them."""
    rows: Sequence[Sequence[Cell]]
    lines: Sequence[int]
    """Each row's line in the file, or its row in the workbook, from 1."""
    delimiter: str = ""
    """Empty for a workbook."""
    name: str = ""
    short: Mapping[int, int] = field(default_factory=dict)
    """The number of cells on each line of text that had fewer than the widest."""

    def where(self, line: int) -> str:
        return f"{self.source}, line {line}"


def text_of(cell: Cell) -> str:
    """A cell as plain text, with no padding, hard spaces or typographic dashes."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if not isinstance(cell, str):
        return cell.isoformat()
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY)
    if cell.startswith('="') and cell.endswith('"'):  # how exports stop Excel converting a cell
        cell = cell[2:-1]
    return " ".join(cell.split())


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and _MISSING.fullmatch(text_of(cell)) is not None


def heading_key(cell: Cell) -> str:
    """A heading without its case, spacing, punctuation or bracketed unit."""
    text = re.sub(r"(?<=.)[(\[][^()\[\]]*[)\]]", "", text_of(cell))
    return re.sub(r"[\W_]+", "", text.casefold())


def distinct(cells: Sequence[Cell]) -> tuple[list[Cell], Ints]:
    """The different cells and each cell's place among them, so that each is parsed only once."""
    places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
    return list(places), np.fromiter(map(places.__getitem__, cells), np.int64, len(cells))

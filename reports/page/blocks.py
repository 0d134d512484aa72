"""What a section holds. Each block is drawn by the macro of its name in ``blocks.html``."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from reports.page.formats import NOT_DEFINED, percent, short_rand

_FIGURE = re.compile(rf"[-+]?R?[\d,.]+(%|k|m|bn|x| bp| days?)?|{NOT_DEFINED}|")
_DATE = re.compile(r"\d\d? \w{3} \d{4}")


class Block:
    @property
    def macro(self) -> str:
        return type(self).__name__.lower()


@dataclass(frozen=True)
class Text(Block):
    """A paragraph."""

    text: str


@dataclass(frozen=True)
class Note(Block):
    """Small print: a method or a limit."""

    text: str


@dataclass(frozen=True)
class Bullets(Block):
    items: Sequence[str]
    title: str = ""


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    note: str = ""
    bad: bool = False
    """Whether it is shown as a warning."""


@dataclass(frozen=True)
class Figures(Block):
    """Key figures, as tiles."""

    figures: Sequence[Figure]


@dataclass(frozen=True)
class Cell:
    """A table's cell that is more than text."""

    text: str
    shade: float = 0.0
    """From -1, the deepest red, to 1, the deepest blue."""
    strong: bool = False
    link: str = ""
    """A path from the report's own folder, such as ``2008/report.html``."""


@dataclass(frozen=True)
class Table(Block):
    """A column that holds only figures is set to the right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    title: str = ""
    total: Sequence[str] = ()
    """A last row, in bold."""
    note: str = ""
    grid: bool = False
    """Whether it is a tight grid of equal columns."""

    @property
    def cells(self) -> list[list[Cell]]:
        return [[c if isinstance(c, Cell) else Cell(str(c)) for c in row] for row in self.rows]

    @property
    def styles(self) -> list[str]:
        """Each column's class: figures, dates, a short word, prose, or text such as a hash."""
        styles = []
        for index, column in enumerate(zip(*self.cells, strict=True)):
            others = [cell.text for cell in column if not _DATE.fullmatch(cell.text)]
            if not others:
                styles.append("date")
            elif index and all(map(_FIGURE.fullmatch, others)):
                styles.append("num")
            elif any(len(word) > 32 for cell in column for word in cell.text.split()):
                styles.append("unbroken")
            else:
                styles.append("prose" if any(len(cell.text) > 22 for cell in column) else "word")
        return styles or ["word"] * len(self.header)


@dataclass(frozen=True)
class Bars(Block):
    title: str
    bars: Sequence[tuple[str, str, float, float, bool]]
    """Label, figure, left edge and width in percent, and whether it is negative."""
    zero: float
    total: str
    note: str


class Row(Block):
    """Blocks side by side, or one above the other on a phone. None is left out."""

    def __init__(self, *blocks: Block | None) -> None:
        self.blocks = [block for block in blocks if block]


class Fold(Block):
    """Detail that opens on a click."""

    def __init__(self, summary: str, *blocks: Block | None) -> None:
        self.summary, self.blocks = summary, [block for block in blocks if block]


def bar_chart(
    title: str,
    values: Mapping[str, float],
    text: Callable[[float], str] = short_rand,
    *,
    total: bool = False,
    costs: bool = False,
    note: str = "",
) -> Bars:
    """Signed, labelled bars, in the order given. Red is below zero, or above it for `costs`."""
    known = [0.0, *(value for value in values.values() if math.isfinite(value))]
    low, span = min(known), (max(known) - min(known)) / 100 or 1.0
    bars = []
    for label, value in values.items():
        size = value if math.isfinite(value) else 0.0
        red = size > 0 if costs else size < 0
        bars.append((label, text(value), (min(size, 0) - low) / span, abs(size) / span, red))
    return Bars(title, bars, -low / span, text(sum(known)) if total else "", note)


def heat_map(
    title: str,
    rows: Sequence[str],
    columns: Sequence[str],
    values: Any,
    text: Callable[[float], str] = percent,
    *,
    corner: str = "",
    centre: float = 0.0,
    note: str = "",
) -> Table:
    """`values`, (rows, columns), shaded blue above `centre` and red below. NaN is a blank."""
    grid = np.asarray(values, dtype=np.float64)
    body = [
        [
            name,
            *(Cell(text(v), s) if math.isfinite(v) else "" for v, s in zip(one, tint, strict=True)),
        ]
        for name, one, tint in zip(rows, grid.tolist(), shades(grid - centre).tolist(), strict=True)
    ]
    return Table([corner, *columns], body, title, note=note, grid=True)


def shades(values: Any) -> Any:
    """From -1 to 1. The largest twentieth share the deepest shade, so one cannot pale the rest."""
    sizes = np.abs(values[np.isfinite(values)])
    deepest = float(np.quantile(sizes, 0.95)) if sizes.size else 0.0
    return np.clip(np.nan_to_num(values) / (deepest or 1.0), -1, 1)

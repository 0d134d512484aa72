"""Charts as a stretchable SVG under HTML labels.

A plotting library's picture shrinks its text with its width, which a phone makes unreadable.
Here only the lines stretch, so one chart serves a desk, a phone and paper.
"""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from instruments.arrays import Floats, as_days
from reports.page.blocks import Block
from reports.page.formats import day
from reports.page.paths import between, points, telling_rows, through
from reports.page.scales import NUMBER, RAND, Axis, Unit, date_axis, value_axis

COLOURS = {
    "navy": "#16406b",
    "orange": "#d9822b",
    "teal": "#2a9d8f",
    "purple": "#8860b0",
    "sky": "#62a8dc",
    "olive": "#93962f",
    "pink": "#d2739f",
    "brown": "#7d5a44",
    "grey": "#8a939e",
    "red": "#b83a32",
    "black": "#1c2530",
}


@dataclass(frozen=True)
class Line:
    name: str
    """For the legend; a line with none stays out of it."""
    values: Any
    """NaN leaves a gap."""
    colour: str = ""
    """One of `COLOURS`; by default the next in turn."""
    style: Literal["solid", "thin", "faint", "dashed", "area"] = "solid"
    """A faint line is drawn behind the others."""


@dataclass(frozen=True)
class Band:
    """A shaded range. Bands that overlap deepen, which makes a fan."""

    name: str
    low: Any
    high: Any
    colour: str = "navy"


@dataclass(frozen=True)
class Shape:
    name: str
    colour: str
    style: str
    path: str


@dataclass(frozen=True)
class Chart(Block):
    title: str
    x: Axis
    y: Axis
    shapes: Sequence[Shape]
    note: str = ""
    x_title: str = ""
    tall: bool = False
    flags: Sequence[tuple[float, str]] = ()
    readout: str = ""
    """JSON for the pointer: places along the axis, their headings, and each series' figures."""


def line_chart(
    title: str,
    x: Any,
    lines: Sequence[Line],
    unit: Unit = RAND,
    *,
    bands: Sequence[Band] = (),
    flags: Sequence[tuple[Any, str]] = (),
    zero: bool = False,
    tall: bool = False,
    x_title: str = "",
    note: str = "",
) -> Chart:
    """Lines over `x`, which is ascending dates or numbers. `flags` label a few places on it."""
    dated = np.asarray(x).dtype.kind not in "iuf"
    xs = as_days(x).astype(np.float64) if dated else np.asarray(x, dtype=np.float64)
    across = date_axis(as_days(x)) if dated else value_axis(xs, NUMBER, whole=not (xs % 1).any())
    given = [*(one.values for one in lines), *(e for one in bands for e in (one.low, one.high))]
    every = np.array([np.broadcast_to(one, xs.shape) for one in given], dtype=np.float64)
    up = value_axis(every, unit, zero or any(line.style == "area" for line in lines))
    places, heights = across.place(xs), up.place(every)
    shapes, series = [], []
    for band, row in zip(bands, range(len(lines), len(every), 2), strict=True):
        rows = telling_rows(every[row : row + 2])
        path = between(places[rows], heights[row, rows], heights[row + 1, rows])
        shapes.append(Shape(band.name, COLOURS[band.colour], "band", path))
    kept = telling_rows(every[:1])
    for index, line in enumerate(lines):
        colour, rows = _colour(line.colour, index), telling_rows(every[index : index + 1])
        along, high = places[rows], heights[index, rows]
        if line.style == "area":
            floor = np.full(len(rows), up.place(0.0))
            shapes.append(Shape("", colour, "band", between(along, floor, high)))
        shapes.append(Shape(line.name, colour, line.style, through(along, high)))
        if line.name or len(lines) == 1:
            series.append((line.name, colour, _texts(every[index, kept], unit)))
    headings = [
        day(one) if dated else f"{x_title} {NUMBER.text(one)}" for one in np.asarray(x)[kept]
    ]
    marks = [
        (round(float(across.place(as_days(at) if dated else at)) * 100, 2), text)
        for at, text in flags
    ]
    readout = _readout(places[kept], headings, series)
    return Chart(title, across, up, shapes, note, x_title, tall, marks, readout)


def column_chart(
    title: str,
    labels: Sequence[str],
    series: Mapping[str, Any],
    unit: Unit = RAND,
    *,
    x_title: str = "",
    note: str = "",
) -> Chart:
    """Columns, stacked either way from zero. A lone series is red where it is negative."""
    values = np.nan_to_num(np.array(list(series.values()), dtype=np.float64))
    ends = np.where(values < 0, values.clip(max=0).cumsum(0), values.clip(min=0).cumsum(0))
    shown = range(0, len(labels), math.ceil(len(labels) / 8))
    across = Axis(-0.5, len(labels) - 0.5, list(shown), [labels[place] for place in shown])
    up, places = value_axis(ends, unit, zero=True), across.place(np.arange(len(labels)))
    half = min(0.36 / len(labels), 0.06)

    def columns(row: int, chosen: Any) -> str:
        tops, feet = up.place(ends[row]), up.place(ends[row] - values[row])
        return "".join(
            between(places[i] + np.array([-half, half]), feet[[i, i]], tops[[i, i]])
            for i in np.flatnonzero(chosen)
        )

    shapes = [Shape(n, _colour("", i), "fill", columns(i, values[i])) for i, n in enumerate(series)]
    texts = [(s.name, s.colour, _texts(row, unit)) for s, row in zip(shapes, values, strict=True)]
    if len(shapes) == 1:
        signs = (("navy", values[0] > 0), ("red", values[0] < 0))
        shapes = [Shape("", COLOURS[colour], "fill", columns(0, on)) for colour, on in signs]
    return Chart(title, across, up, shapes, note, x_title, readout=_readout(places, labels, texts))


def scatter_chart(
    title: str,
    x: Any,
    y: Any,
    unit: Unit = RAND,
    *,
    fit: tuple[float, float] | None = None,
    x_title: str = "",
    note: str = "",
) -> Chart:
    """Dots, with both axes in `unit`. `fit` is a line's slope and intercept."""
    xs, ys = np.asarray(x, dtype=np.float64), np.asarray(y, dtype=np.float64)
    xs, ys = (one[np.isfinite(xs + ys)] for one in (xs, ys))
    across, up = value_axis(xs, unit), value_axis(ys, unit)
    dots = dict.fromkeys(points(across.place(xs), up.place(ys)))
    shapes = [Shape("", COLOURS["navy"], "dots", "".join(f"M{dot}h.1" for dot in dots))]
    if fit and len(xs):
        ends = np.array([xs.min(), xs.max()])
        path = through(across.place(ends), up.place(fit[0] * ends + fit[1]))
        shapes.append(Shape("", COLOURS["orange"], "solid", path))
    return Chart(title, across, up, shapes, note, x_title)


def _colour(name: str, index: int) -> str:
    return COLOURS[name or list(COLOURS)[index % len(COLOURS)]]


def _texts(values: Floats, unit: Unit) -> list[str]:
    return [unit.text(value) if math.isfinite(value) else "" for value in values.tolist()]


def _readout(places: Floats, headings: Sequence[str], series: Sequence[Any]) -> str:
    # Lists are joined, since each quotation mark would grow fivefold in an attribute.
    rows = [(name, colour, "\t".join(texts)) for name, colour, texts in series]
    content = [(places * 100).round(2).tolist(), "\t".join(headings), rows]
    return json.dumps(content, separators=(",", ":"))

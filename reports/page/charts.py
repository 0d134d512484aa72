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

from instruments.arrays import Floats, Ints, as_days
from reports.page.blocks import Block
from reports.page.formats import day
from reports.page.scales import NUMBER, RAND, Axis, Unit, date_axis, value_axis

SIZE = 2000
"""The side of the square that is drawn in."""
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
_BUCKETS = 300


@dataclass(frozen=True)
class Line:
    name: str
    """For the legend; a line with none stays out of it."""
    values: Any
    """NaN leaves a gap."""
    colour: str = ""
    """One of `COLOURS`; by default the next in turn."""
    style: Literal["solid", "thin", "dashed", "area"] = "solid"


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
    kept = _telling_rows(every)
    places, heights = across.place(xs[kept]), up.place(every[:, kept])
    shapes = [
        Shape(band.name, COLOURS[band.colour], "band", _between(places, *heights[row : row + 2]))
        for band, row in zip(bands, range(len(lines), len(every), 2), strict=True)
    ]
    series = []
    for index, line in enumerate(lines):
        colour = _colour(line.colour, index)
        if line.style == "area":
            floor = np.full(len(places), up.place(0.0))
            shapes.append(Shape("", colour, "band", _between(places, floor, heights[index])))
        shapes.append(Shape(line.name, colour, line.style, _path(places, heights[index])))
        if line.name or len(lines) == 1:
            series.append((line.name, colour, _texts(every[index, kept], unit)))
    headings = [
        day(one) if dated else f"{x_title} {NUMBER.text(one)}" for one in np.asarray(x)[kept]
    ]
    marks = [
        (round(float(across.place(as_days(at) if dated else at)) * 100, 2), text)
        for at, text in flags
    ]
    readout = _readout(places, headings, series)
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
            _between(places[i] + np.array([-half, half]), feet[[i, i]], tops[[i, i]])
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
    dots = dict.fromkeys(_points(across.place(xs), up.place(ys)))
    shapes = [Shape("", COLOURS["navy"], "dots", "".join(f"M{dot}h.1" for dot in dots))]
    if fit and len(xs):
        ends = np.array([xs.min(), xs.max()])
        path = _path(across.place(ends), up.place(fit[0] * ends + fit[1]))
        shapes.append(Shape("", COLOURS["orange"], "solid", path))
    return Chart(title, across, up, shapes, note, x_title)


def _colour(name: str, index: int) -> str:
    return COLOURS[name or list(COLOURS)[index % len(COLOURS)]]


def _telling_rows(series: Floats) -> Ints:
    """Enough rows to draw a long history: the ends, and each stretch's highs and lows."""
    length = series.shape[1]
    if length <= 3 * _BUCKETS:
        return np.arange(length)
    width = math.ceil(length / _BUCKETS)
    stretches = np.pad(series, ((0, 0), (0, -length % width)), "edge").reshape(
        len(series), -1, width
    )
    starts = np.arange(stretches.shape[1]) * width
    highs = np.nan_to_num(stretches, nan=-np.inf).argmax(axis=2) + starts
    lows = np.nan_to_num(stretches, nan=np.inf).argmin(axis=2) + starts
    return np.unique(np.r_[0, highs.ravel(), lows.ravel(), length - 1].clip(max=length - 1))


def _points(places: Floats, heights: Floats) -> list[str]:
    xs, ys = (np.rint(one * SIZE).astype(np.int64).tolist() for one in (places, 1 - heights))
    return [f"{x},{y}" for x, y in zip(xs, ys, strict=True)]


def _runs(values: Floats) -> list[Ints]:
    known = np.flatnonzero(np.isfinite(values))
    return np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if len(known) else []


def _path(places: Floats, heights: Floats) -> str:
    # The tiny step makes a lone point show as a dot.
    return "".join(f"M{' '.join(_points(places[r], heights[r]))}h.1" for r in _runs(heights))


def _between(places: Floats, low: Floats, high: Floats) -> str:
    edges = (
        _points(places[r], high[r]) + _points(places[r], low[r])[::-1] for r in _runs(low + high)
    )
    return "".join(f"M{' '.join(edge)}z" for edge in edges)


def _texts(values: Floats, unit: Unit) -> list[str]:
    return [unit.text(value) if math.isfinite(value) else "" for value in values.tolist()]


def _readout(places: Floats, headings: Sequence[str], series: Sequence[Any]) -> str:
    # Lists are joined, since each quotation mark would grow fivefold in an attribute.
    rows = [(name, colour, "\t".join(texts)) for name, colour, texts in series]
    content = [(places * 100).round(2).tolist(), "\t".join(headings), rows]
    return json.dumps(content, separators=(",", ":"))

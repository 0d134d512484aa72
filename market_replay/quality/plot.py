"""Draws each series in a panel of its own, with its suspect prints ringed."""

import io
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from instruments.arrays import as_days
from instruments.codes import is_rate
from instruments.errors import InputError
from market_replay.history import History
from market_replay.quality.summary import as_written
from market_replay.quality.suspects import Suspect

PANELS = 24
_FORMATS = (".png", ".svg", ".pdf")


def plot_history(history: History, suspects: Sequence[Suspect], path: Path) -> None:
    """Where there are more series than panels, those with suspect prints come first."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a plot's name must end in {', '.join(_FORMATS)}")
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
    from matplotlib.figure import Figure

    flagged = {suspect.series for suspect in suspects}
    drawn = set(sorted(history, key=lambda name: name not in flagged)[:PANELS])
    names = [name for name in history if name in drawn]
    across = 1 if len(names) <= 3 else 2 if len(names) <= 8 else 3
    down = math.ceil(len(names) / across)
    figure = Figure((8 + 2 * across, 1.5 + 2 * down), layout="constrained")
    part = f"{len(names)} of {len(history):,} series. " if len(names) < len(history) else ""
    figure.suptitle(part + ("Suspect prints are ringed" if suspects else "No suspect prints"))
    for place, name in enumerate(names, 1):
        series, values = history[name], as_written(name, history[name])
        axes = figure.add_subplot(down, across, place)
        # The line breaks at a gap, so that it does not pass for data.
        steps = np.diff(series.days).astype(np.int64)
        gaps = np.flatnonzero(steps > max(7, 1.5 * np.median(steps) if len(steps) else 0)) + 1
        axes.plot(
            np.insert(series.days, gaps, series.days[gaps]),
            np.insert(values, gaps, np.nan),
            linewidth=0.8,
            marker="." if len(values) < 50 else "",
        )
        at = np.searchsorted(series.days, as_days([s.day for s in suspects if s.series == name]))
        axes.plot(series.days[at], values[at], "o", color="tab:red", fillstyle="none", ms=9)
        title = name + (", %" if is_rate(name) else "") + (series.label and f" ({series.label})")
        axes.set_title(title[:60], loc="left", fontsize=10, parse_math=False)
        locator = AutoDateLocator(minticks=3, maxticks=7)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
    image = io.BytesIO()
    figure.savefig(image, format=path.suffix[1:].lower())
    path.write_bytes(image.getvalue())

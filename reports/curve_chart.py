"""A picture of one day's curve."""

from io import BytesIO
from pathlib import Path

import numpy as np

from instruments.curves import Fit
from instruments.errors import InputError

_FORMATS = ("png", "svg", "pdf")


def draw_curve(fit: Fit, title: str, path: Path) -> None:
    """The first day's zero and forward rates, with a dot where each quote ends."""
    from matplotlib.figure import Figure

    kind = path.suffix.lower().lstrip(".")
    if kind not in _FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    curve, ends = fit.curve.rows(0), fit.maturities()[0]
    ends = ends[np.isfinite(ends)]
    years = np.linspace(0, ends.max(), 2000, endpoint=False)

    figure = Figure(figsize=(9, 5), layout="constrained")
    axes = figure.subplots()
    axes.plot(years, 100 * curve.forward(years)[0], "#d08a2e", lw=1, label="Instantaneous forward")
    axes.plot(years, 100 * curve.zero(years)[0], "#1f4e79", lw=2, label="Zero rate")
    axes.plot(ends, 100 * curve.zero(ends)[0], "o", color="#1f4e79", ms=4, label="A quote ends")
    axes.set_title(title, loc="left", parse_math=False)
    axes.set(xlabel="Years", ylabel="Percent, continuous")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    picture = BytesIO()  # drawn whole before the file is touched
    figure.savefig(picture, format=kind, dpi=120)
    path.write_bytes(picture.getvalue())

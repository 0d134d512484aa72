"""A picture of how well a model fits."""

from io import BytesIO
from pathlib import Path
from typing import Any

from instruments.errors import InputError
from instruments.models.calibration import Calibration

_FORMATS = ("png", "svg", "pdf")
_UNITS = {"rate": "percent", "premium": "per R100", "deviations": "standard deviations"}


def draw_calibration(fit: Calibration[Any], title: str, path: Path) -> None:
    """What was observed beside what the model gives, with the misses underneath."""
    from matplotlib.figure import Figure

    if (kind := path.suffix.lower().lstrip(".")) not in _FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    scale, places = 100 if fit.unit == "rate" else 1, range(len(fit.labels))
    figure = Figure(figsize=(9, 6), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    separate = fit.unit == "premium"  # options have no order, so no line joins them
    top.plot(
        places,
        scale * fit.fitted,
        "_" if separate else "-",
        color="#1f4e79",
        ms=24,
        mew=2,
        label="Model",
    )
    top.plot(places, scale * fit.observed, "o", color="#d08a2e", label="Observed")
    top.set_title(title, loc="left", parse_math=False, color="#b3261e" if fit.faults else "black")
    top.set_ylabel(f"{fit.measure.capitalize()} ({_UNITS[fit.unit]})")
    top.legend(frameon=False)
    bottom.bar(places, scale * (fit.fitted - fit.observed), width=0.5, color="#1f4e79")
    bottom.set_ylabel("Model less observed")
    bottom.set_xticks(places, fit.labels, rotation=20 * separate, parse_math=False)
    for axes in (top, bottom):
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
    picture = BytesIO()  # drawn whole before the file is touched
    figure.savefig(picture, format=kind, dpi=120)
    path.write_bytes(picture.getvalue())

"""What the commands about inflation share: a market from files or a scenario, and its caveats."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from instruments.arrays import Floats
from instruments.curves import CurveSettings
from instruments.errors import InputError
from instruments.inflation import Linker, RealCurve, is_real_rate
from market_replay.replay import Replay
from zarsim.commands.curve import market_of

Files = Annotated[
    list[Path], typer.Argument(help="Files of CPI, real and nominal yields; or one scenario.")
]
Nominal = Annotated[
    str | None, typer.Option(help="The nominal curve: swap, bond, zaronia or a scenario's own.")
]


def market_between(
    files: list[Path],
    start: date | None,
    end: date | None,
    series: Sequence[str] = (),
    **real_curve: Any,
) -> Replay:
    """`series` chooses the curves' quotes. `real_curve` overrides that table, where not None."""
    market = market_of(files, start, end)
    if not len(market.days):
        if start is not None and start == end:
            raise InputError(f"--date {start} is {market.calendar.why_shut(start)}")
        raise InputError("there is no business day from the start to the end; check the dates")
    changes = {key: value for key, value in real_curve.items() if value is not None}
    settings = [one for one in market.settings if not isinstance(one, RealCurve)]
    codes = [code for code in " ".join(series).upper().replace(",", " ").split() if code != "CPI"]
    real = [c for c in codes if is_real_rate(c) or isinstance(market.defined.get(c), Linker)]
    if real:
        changes["quotes"] = tuple(real)
    if others := tuple(code for code in codes if code not in real):
        settings.append(CurveSettings("chosen", others))
        changes["nominal"] = "chosen"
    settings.append(replace(market.setting(RealCurve), **changes))
    first, last, own = market.dates[0], market.dates[-1], market.defined.values()
    # CPI and nominal yields often reach years beyond the real yields.
    quoted = [one.days for name, one in market.history.items() if is_real_rate(name)]
    if quoted:
        inside = np.clip(np.concatenate(quoted), market.days[0], market.days[-1])
        first, last = start or inside.min().item(), end or inside.max().item()
    return Replay(market.history, first, last, settings, own, market.stale_days)


def terms(option: str, years: Sequence[float]) -> Floats:
    if not all(0 < term <= 60 for term in years):
        raise InputError(f"{option} must be in years, above 0 and at most 60")
    return np.unique(np.array(years, dtype=np.float64))


def caveats(market: Replay) -> dict[str, str]:
    """The data's labels, such as ``synthetic``, and what was assumed."""
    labels = sorted({series.label for series in market.history.values() if series.label})
    found = {"data": ", ".join(labels), "notes": " ".join(market.notes)}
    return {key: text for key, text in found.items() if text}

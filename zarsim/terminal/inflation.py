"""What the commands about inflation share: the choice of the real and nominal curves."""

from dataclasses import replace
from datetime import date
from typing import Annotated, Any

import numpy as np
import typer

from instruments.curves import CurveSettings
from instruments.inflation import Linker, RealCurve
from instruments.inflation.linker import is_real_rate
from market_replay.replay import Replay
from zarsim.terminal.curves import listed
from zarsim.terminal.markets import with_settings

NominalCurve = Annotated[
    str | None, typer.Option(help="swap, bond, zaronia or a scenario's own curve.")
]


def with_curves(market: Replay, series: str = "", **real_curve: Any) -> Replay:
    """`series` chooses the curves' quotes. `real_curve` overrides that table, where not None."""
    changes = {key: value for key, value in real_curve.items() if value is not None}
    settings = [one for one in market.settings if not isinstance(one, RealCurve)]
    codes = [code for code in listed(series) if code != "CPI"]
    real = [c for c in codes if is_real_rate(c) or isinstance(market.defined.get(c), Linker)]
    if real:
        changes["quotes"] = tuple(real)
    if others := tuple(code for code in codes if code not in real):
        settings.append(CurveSettings("chosen", others))
        changes["nominal_curve"] = "chosen"
    settings.append(replace(market.setting(RealCurve), **changes))
    return with_settings(market, settings, market.dates[0], market.dates[-1])


def within_real_rates(market: Replay, start: date | None, end: date | None) -> Replay:
    """CPI and nominal yields often reach years beyond the real yields, which set the default."""
    quoted = [one.days for name, one in market.history.items() if is_real_rate(name)]
    if not quoted:
        return market
    inside = np.clip(np.concatenate(quoted), market.days[0], market.days[-1])
    first, last = start or inside.min().item(), end or inside.max().item()
    return with_settings(market, market.settings, first, last)

"""What the commands on shares and their volatility share: options, and a market from them."""

import math
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from instruments.conventions import Calendar
from instruments.equity import Share
from instruments.errors import InputError, suggestion
from instruments.funding import Funding
from instruments.instrument import Instrument
from instruments.settings import Settings
from market_replay import History, Series
from market_replay.corporate_actions import CorporateActions
from market_replay.readers import read_history
from market_replay.readers.names import code_of
from market_replay.replay import Replay
from zarsim.terminal.arguments import business_day, rate_argument

Spot = Annotated[float, typer.Option(help="The share's price, in the unit of its dividends.")]
CarryRate = Annotated[float, typer.Option("--carry-rate", help="Continuous, in percent.")]
Actions = Annotated[Path | None, typer.Option(help="A file of dividends, splits and rights.")]
DataFiles = Annotated[list[Path], typer.Argument(help="Files of closing prices or rates.")]
SeriesName = Annotated[str | None, typer.Option(help="Needed if the data has several.")]

_LONGEST_GAP = 25
"""Business days: monthly data still gives returns."""


def share_market(
    code: str, day: date, spot: float, rate: float, actions: Path | None, *contracts: Instrument
) -> Replay:
    """One day's market of one share."""
    if not 0 < spot < math.inf:
        raise InputError(f"--spot is {spot:g}; it must be above zero")
    history = History({code: Series(np.array([business_day("--date", day)]), np.array([spot]))})
    settings: list[Settings] = [Funding(carry_rate=rate_argument("--carry-rate", rate))]
    settings += [CorporateActions(actions)] if actions else []
    market = Replay(history, day, day, settings, [Share(code), *contracts])
    if actions and not Share(code).actions(market):
        raise InputError(f"{actions} has no row for {code}")
    outlook = Share(code).outlook(market)
    # A past dividend as large as today's price was half of the price before it went ex.
    if np.any(outlook.parts[outlook.repeats] >= 0.5):
        raise InputError(
            f"--spot is {spot:g}, too little for {code}'s dividends in {actions}; give both in "
            "one unit, rand or cents"
        )
    return market


def past_market(
    files: list[Path],
    names: list[str | None],
    start: date | None,
    end: date | None,
    actions: Path | None,
) -> tuple[Replay, list[str]]:
    """The market on the last day of the named series, with those series' codes."""
    history = read_history(*files)
    codes = [_chosen(history, name) for name in names]
    first, last = np.datetime64(start or date.min), np.datetime64(end or date.max)
    calendar, cut = Calendar(), {}
    for code in codes:
        one = history[code]
        keep = (one.days >= first) & (one.days <= last) & calendar.is_business_day(one.days)
        if not keep.any():
            raise InputError(f"{code} has no business day from --start to --end")
        for at in np.flatnonzero(keep & (one.values <= 0))[:1].tolist():
            raise InputError(f"{one.where(at)}: {code} is not above zero, so it has no log return")
        lines = None if one.lines is None else one.lines[keep]
        cut[code] = Series(one.days[keep], one.values[keep], one.origin, one.label, lines)
    day = min(one.days[-1] for one in cut.values()).item()
    settings = [CorporateActions(actions)] if actions else []
    shares = [Share(code) for code in codes] if actions else []
    market = Replay(History(cut), day, day, settings, shares, stale_days=_LONGEST_GAP)
    if actions and not any(share.actions(market) for share in shares):
        raise InputError(f"{actions} has no row for {codes[0]}")
    return market, codes


def about_the_data(market: Replay, code: str) -> dict[str, Any]:
    """A jump in the data would swamp an estimate, so any that looks wrong is shown beside it."""
    from market_replay.quality import suspect_prints

    figures: dict[str, Any] = {}
    if label := market.history[code].label:
        figures["data"] = label
    share = market.defined.get(code)
    recorded = share.ratios(market) if isinstance(share, Share) else {}
    suspects = [
        {"date": one.day, "suspect": f"{one.series} {one.reason}"}
        for one in suspect_prints(market.history)
        if one.kind in ("jump", "spike") and one.day not in recorded
    ]
    return figures | ({"suspects": suspects} if suspects else {})


def _chosen(history: History, name: str | None) -> str:
    code = next(iter(history)) if name is None and len(history) == 1 else code_of(name or "")
    if code not in history:
        hint = suggestion(code, history) or f"; it has {', '.join(list(history)[:12])}"
        raise InputError(f"the data has no series {code}{hint}" if name else f"give --series{hint}")
    return code

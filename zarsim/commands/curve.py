"""``zarsim curve``."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from instruments.arrays import BASIS_POINT, DAYS_IN_YEAR, ONE_DAY
from instruments.curves.named import NamedCurve
from instruments.curves.suited import quoted_codes
from instruments.marks import Source
from instruments.settings import from_percent
from market_replay.replay import Replay
from zarsim.terminal.curves import Codes, CurveName, Method, chosen_curve
from zarsim.terminal.markets import Day, Files, labels, market_on
from zarsim.terminal.tables import AsJson, show


def command(
    files: Files,
    day: Day,
    method: Method = None,
    name: CurveName = None,
    codes: Codes = None,
    interpolator: Annotated[
        str | None, typer.Option(help="minimalist or quartic, for perfect_fit and best_decency.")
    ] = None,
    tolerance: Annotated[
        float | None, typer.Option(help="The most that best_decency may miss by, in percent.")
    ] = None,
    discount: Annotated[
        str | None, typer.Option(help="The curve that discounts swaps, such as zaronia.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw it in this PNG, SVG or PDF file.")] = None,
    as_json: AsJson = False,
) -> None:
    """One day's zero curve: continuous rates in percent, at each quote's maturity."""
    market = market_on(day, files)
    named = chosen_curve(
        market,
        name,
        codes,
        method=method,
        interpolator=interpolator,
        tolerance=None if tolerance is None else from_percent(tolerance),
        discount=discount,
    )
    named.required()
    nodes = _nodes(market, named)
    used = {node["code"] for node in nodes}
    figures = {
        "date": day,
        "curve": named.settings.name,
        "method": named.settings.method,
        "source": Source(named.source[0]).name.lower(),
        **labels(market, (pillar.code for pillar in named.fit.pillars)),
        "discounted_on": named.settings.discount,
        "left_out": [code for code in quoted_codes(market) if code not in used],
        "notes": " ".join(market.notes),
        "nodes": nodes,
    }
    if plot:
        from reports.curve_chart import draw_curve

        caveats = [figures.get("data"), figures["source"] != "quoted" and figures["source"]]
        title = f"The {named.settings.name} curve on {day}, {named.settings.method}"
        draw_curve(named.fit, title + "".join(f" ({word})" for word in caveats if word), plot)
    show({key: value for key, value in figures.items() if value}, as_json)


def _nodes(market: Replay, named: NamedCurve) -> list[dict[str, Any]]:
    curve, years = named.curve, named.fit.maturities()[0]
    order = np.argsort(years, kind="stable")[: np.isfinite(years).sum()]
    misses = named.fit.misses()[0]
    nodes, before = [], 0.0
    for column in order.tolist():
        code, term = named.fit.pillars[column].code, years[column]
        days = round(term * DAYS_IN_YEAR)
        grown = np.diff(curve.growth([before, term])).item()
        nodes.append(
            {
                "code": code,
                "quote": 100 * named.rates[0, column],
                "source": Source(market.quotes(code, rate=True).source[0]).name.lower(),
                "date": market.days[0] + days * ONE_DAY,
                "days": days,
                "zero": 100 * curve.zero(term).item(),
                "forward": 100 * grown / (term - before) if term > before else None,
                "discount_factor": curve.discount(term).item(),
                "miss_bp": round(misses[column] / BASIS_POINT, 5) + 0.0,
            }
        )
        before = term
    return nodes

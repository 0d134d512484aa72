"""``zarsim curve``."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from instruments.arrays import BASIS_POINT, DAYS_IN_YEAR
from instruments.curves import CurveSettings, NamedCurve
from instruments.curves.codes import tenor_of
from instruments.curves.fitting import METHODS
from instruments.curves.named import build
from instruments.curves.selection import fixed_coupon
from instruments.curves.settings import curve_settings
from instruments.errors import InputError
from instruments.marks import Source
from instruments.settings import from_percent
from market_replay.readers import read_history
from market_replay.replay import Replay
from zarsim.terminal import AsJson, date_option, show

Files = Annotated[list[Path], typer.Argument(help="Files of quotes, or one scenario.")]
Name = Annotated[
    str | None,
    typer.Option(help="swap, zaronia, bond or a scenario's curve; by default what the data suits."),
]
Method = Annotated[str | None, typer.Option(help=f"{', '.join(METHODS)}; raw by default.")]
Codes = Annotated[
    str | None, typer.Option("--quotes", help="The codes to use, such as JIBAR3M,FRA3X6,SWAP2Y.")
]


def command(
    files: Files,
    day: Annotated[date, date_option("--date", "The day whose quotes are used.")],
    method: Method = None,
    name: Name = None,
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
    market = market_of(files, day, day)
    if not len(market.days):
        raise InputError(
            f"--date {day} is {market.calendar.why_shut(day)}; "
            f"the next business day is {market.calendar.following(day)}"
        )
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
        "data": labels(market, named),
        "discounted_on": named.settings.discount,
        "left_out": [code for code in _quoted(market) if code not in used],
        "notes": " ".join(market.notes),
        "nodes": nodes,
    }
    if plot:
        from reports.curve_chart import draw_curve

        caveats = [figures["data"], figures["source"] != "quoted" and figures["source"]]
        title = f"The {named.settings.name} curve on {day}, {named.settings.method}"
        draw_curve(named.fit, title + "".join(f" ({word})" for word in caveats if word), plot)
    show({key: value for key, value in figures.items() if value}, as_json)


def market_of(files: list[Path], start: date | None, end: date | None) -> Replay:
    """The market of a scenario or of files of quotes, over all its days unless told otherwise."""
    if all(file.suffix.lower() != ".toml" for file in files):
        history = read_history(*files)
        return Replay(history, start or history.first_day, end or history.last_day)
    if len(files) > 1:
        raise InputError("a scenario names its own data; give it alone, or give only data files")
    from zarsim.scenario import Scenario

    run = Scenario(files[0]).backtest()
    first, last = (
        start or run.start or run.history.first_day,
        end or run.end or run.history.last_day,
    )
    return Replay(run.history, first, last, run.settings, run.instruments, run.stale_days)


def chosen_curve(market: Replay, name: str | None, codes: str | None, **options: Any) -> NamedCurve:
    """The curve that the options ask for; those that are None keep the table's or the default."""
    changes = {key: value for key, value in options.items() if value is not None}
    if codes is not None:
        listed = tuple(codes.upper().replace(",", " ").split())
        if not listed:
            raise InputError("--quotes is empty; list some codes, such as JIBAR3M,SWAP2Y")
        changes["quotes"] = listed
    if name:
        settings = curve_settings(market, name)
    elif codes:
        settings = CurveSettings("custom", changes["quotes"])
    else:
        settings = next(iter(market.settings_of(CurveSettings)), None) or _suited(market)
    if changes.get("method", "nss") != "nss":
        changes["weights"] = {}
    settings = replace(settings, **changes)
    for option, methods in (
        ("interpolator", ("perfect_fit", "best_decency")),
        ("tolerance", ("best_decency",)),
    ):
        if option in changes and settings.method not in methods:
            raise InputError(f"--{option} needs --method {' or '.join(methods)}")
    return build(market, settings, np.arange(len(market.days)))


def labels(market: Replay, named: NamedCurve) -> str:
    """``synthetic`` or the like, if the curve's quotes are not the market's own."""
    series = (market.history.get(pillar.code) for pillar in named.fit.pillars)
    return ", ".join(sorted({one.label for one in series if one and one.label}))


def _quoted(market: Replay, stale: bool = False) -> list[str]:
    """The codes that a curve could use and that have a value on some day, the shortest first."""
    rates = sorted((tenor.years, code) for code in market.names if (tenor := tenor_of(code)))
    bonds = sorted(
        (bond.maturity, code)
        for code in market.names
        if code.isalnum() and not tenor_of(code) and (bond := fixed_coupon(market, code))
    )
    codes = [code for _, code in (*rates, *bonds)]
    return [c for c in codes if stale or np.isfinite(market.quotes(c, rate=True).values).any()]


def _suited(market: Replay) -> CurveSettings:
    """Swaps if there are any; else bonds, with whatever money-market rates there are."""
    for codes in (_quoted(market), _quoted(market, stale=True)):
        kinds = {code: tenor.kind if (tenor := tenor_of(code)) else "bond" for code in codes}
        present = set(kinds.values())
        if "swap" in present:
            break
        if present & {"bond", "bill"} or any(code.startswith("NCD") for code in codes):
            return CurveSettings("bond", tuple(code for code in codes if kinds[code] != "ois"))
        if "ois" in present:
            return CurveSettings("zaronia")
        if present & {"deposit", "fra"}:
            break
    return CurveSettings("swap")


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
                "date": market.days[0] + days,
                "days": days,
                "zero": 100 * curve.zero(term).item(),
                "forward": 100 * grown / (term - before) if term > before else None,
                "discount": curve.discount(term).item(),
                "miss_bp": round(misses[column] / BASIS_POINT, 5) + 0.0,
            }
        )
        before = term
    return nodes

"""A named curve over a market's days."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from instruments.arrays import Bools, Floats, Ints
from instruments.curves.codes import OVERNIGHT
from instruments.curves.curve import Curve
from instruments.curves.fitting import Fit, fit_curve
from instruments.curves.pillar import Pillar
from instruments.curves.selection import Selection, select
from instruments.curves.settings import CurveSettings, curve_settings
from instruments.errors import InputError
from instruments.market import Market
from instruments.marks import Quotes, Source

_NEEDS = {
    "swap": "JIBAR, FRA or swap quotes, such as JIBAR3M and SWAP5Y",
    "zaronia": "ZARONIA swaps, such as OIS2Y, or failing those JIBAR swaps, such as SWAP2Y",
    "bond": "government bond yields, such as R2030",
}


@dataclass(frozen=True, eq=False)
class NamedCurve:
    """A curve for each day. A day with none is NaN, and stops only a run that needs it."""

    settings: CurveSettings
    fit: Fit
    rates: Floats
    """(days, quotes): the quote behind each of the fit's pillars; NaN where it is not used."""
    source: NDArray[np.int8]
    """The worst source among each day's quotes; missing where there is no curve."""
    why: Callable[[int], str]
    """Given a row with no curve, the message that names the day and the quote."""
    why_short: Callable[[int], str]
    """Given a row, why a longer quote is absent; empty if none is."""
    discounted_on: "NamedCurve | None" = None

    @property
    def curve(self) -> Curve:
        return self.fit.curve

    @property
    def discounting(self) -> Curve:
        """The curve that discounts the flows which this one forecasts: by default, itself."""
        return (self.discounted_on or self).curve

    @cached_property
    def longest(self) -> Floats:
        """Years to the end of each day's longest quote."""
        return np.asarray(np.fmax.reduce(self.fit.maturities(), axis=1))

    def required(self) -> Curve:
        """The curve, for a use that needs every day's."""
        self.quotes(np.zeros(len(self.source))).required()
        return self.curve

    def quotes(self, values: Floats, years: Floats | float = 0.0) -> Quotes:
        """``values`` that were worked out from this curve, with its source and its faults.

        ``years`` is how far along each day's curve they reach. They become NaN where there is
        no curve, or where that is further than it may be extrapolated.
        """
        longest, extra = self.longest, self.settings.extrapolate_years
        needed = np.broadcast_to(years, longest.shape)
        too_far = needed > longest + (longest if extra is None else extra)
        source = np.where(too_far, Source.MISSING, self.source).astype(np.int8)
        behind = self.discounted_on.quotes(values, years) if self.discounted_on else None
        if behind:
            source = np.maximum(source, behind.source)

        def why(row: int) -> str:
            if self.source[row] == Source.MISSING:
                return self.why(row)
            if behind and not too_far[row]:
                return behind.why(row)
            return (
                f"on {self.curve.days[row]} the {self.settings.name} curve's quotes end at "
                f"{longest[row]:.2f} years, but it is needed to {needed[row]:.2f}: "
                + (
                    self.why_short(row)
                    or "add a longer quote, or set extrapolate_years in its table"
                )
            )

        return Quotes(np.where(source == Source.MISSING, np.nan, values), source, why)


def named_curve(market: Market, name: str) -> NamedCurve:
    """The scenario's curve of that name, or a standard one: ``swap``, ``zaronia`` or ``bond``."""

    def work() -> NamedCurve:
        named = build(market, curve_settings(market, name), np.arange(len(market.days)))
        _describe(market, named)
        return named

    return market.keep(("curve", name), work)


def build(market: Market, settings: CurveSettings, rows: Ints, without: str = "") -> NamedCurve:
    """The curve on some of the market's days, perhaps with one of its quotes left out."""
    days = market.days[rows]
    behind = _discounting(market, settings, rows)
    chosen = select(market, settings, rows, behind.curve if behind else None, without)
    codes = [pillar.code for pillar in chosen.pillars]
    used = ~np.isnan(chosen.rates)

    def why_short(row: int) -> str:
        ends = [pillar.years[row].max() for pillar in chosen.pillars]
        reach = max((end for end, there in zip(ends, used[row], strict=True) if there), default=0)
        absent = [
            (_days_from_a_quote(market, code, days[row]), -end, code)
            for code, end in zip(codes, ends, strict=True)
            if end > reach and np.isnan(market.quotes(code, rate=True).values[rows[row]])
        ]
        return market.quotes(min(absent)[2], rate=True).why(int(rows[row])) if absent else ""

    faults: dict[int, str] = {}
    for row, column in np.argwhere(np.abs(chosen.rates) >= 1).tolist():
        faults[row] = f"{codes[column]} is {chosen.rates[row, column]:.0%}; correct that quote"
    # A standard curve needs more than an overnight rate; a table's own list is taken as it is.
    bare = np.asarray(~used[:, ~np.isin(codes, () if settings.quotes else OVERNIGHT)].any(axis=1))
    unusable = bare | (behind.source == Source.MISSING if behind else False)
    unusable[list(faults)] = True
    fit = _fit(days, chosen, settings, unusable)

    def why(row: int) -> str:
        if behind and behind.source[row] == Source.MISSING:
            return behind.why(row)
        cause = faults.get(row) or fit.faults[row]
        if bare[row]:
            needs = "its quotes" if settings.quotes else _NEEDS[settings.name]
            cause = why_short(row) or f"the data needs {needs}" + (
                without and f", besides {without}"
            )
            if settings.name == "swap" and not settings.quotes and why_short(row):
                cause += ". Once JIBAR swaps have ended, add ZARONIA swaps, such as OIS1Y"
        return f"the {settings.name} curve cannot be built on {days[row]}: {cause}"

    source = np.where(used, chosen.sources, Source.QUOTED).max(axis=1, initial=0).astype(np.int8)
    if behind:
        source = np.maximum(source, behind.source)
    source[list(fit.faults)] = Source.MISSING
    return NamedCurve(settings, fit, chosen.rates, source, why, why_short, behind)


def _days_from_a_quote(market: Market, code: str, day: np.datetime64) -> float:
    quoted, _ = market.observations(code, rate=True)
    return float(np.abs((quoted - day).astype(float)).min(initial=np.inf))


def _fit(days: object, chosen: Selection, settings: CurveSettings, unusable: Bools) -> Fit:
    blank = Pillar("", np.zeros((len(unusable), 1)), np.zeros((len(unusable), 1)))
    pillars = [pillar.without(unusable) for pillar in chosen.pillars] or [blank]
    codes = {pillar.code for pillar in pillars}
    return fit_curve(
        days,
        pillars,
        settings.method,
        interpolator=settings.interpolator,
        tolerance=settings.tolerance,
        weights={code: weight for code, weight in settings.weights.items() if code in codes},
    )


def _discounting(market: Market, settings: CurveSettings, rows: Ints) -> NamedCurve | None:
    if settings.discount in ("", settings.name):
        return None
    other = curve_settings(market, settings.discount)
    if other.discount not in ("", other.name):
        raise InputError(
            f"curve {settings.name} is discounted on {other.name}, which is itself discounted on "
            f"{other.discount}; a discounting curve must stand alone"
        )
    whole = len(rows) == len(market.days)
    return named_curve(market, other.name) if whole else build(market, other, rows)


def _describe(market: Market, named: NamedCurve) -> None:
    settings = named.settings
    codes = [pillar.code for pillar in named.fit.pillars if np.isfinite(pillar.maturity).any()]
    if not codes:
        return
    discounting = f", with swaps discounted on {settings.discount}" if settings.discount else ""
    market.note(
        f"The {settings.name} curve is built each day from {', '.join(codes)}, by the "
        f"{settings.method} method{discounting}."
    )

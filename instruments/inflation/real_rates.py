"""The real zero curve of each day, from linkers and zero-coupon real-rate swaps."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from instruments.arrays import Floats, as_days, years_between
from instruments.bonds.formula import YIELD_DECIMALS
from instruments.conventions import growth, round_half_away
from instruments.curves import Pillar, fit_curve
from instruments.curves.named import NamedCurve
from instruments.curves.pillar import add_up
from instruments.curves.quotes import bond_pillar
from instruments.curves.settings import CurveSettings
from instruments.errors import InputError, suggestion
from instruments.inflation.linker import Linker, linker_codes
from instruments.instrument import Instrument
from instruments.market import Market, MarkModel
from instruments.marks import Quotes, Source
from instruments.settings import Percent

_SWAP = re.compile(r"REALZC([1-9]\d?)Y")


@dataclass(frozen=True)
class RealCurve(MarkModel):
    """How the real curve is built, and the nominal curve that it is set against."""

    table: ClassVar[str] = "real_curve"

    quotes: tuple[str, ...] = ()
    """Linkers, and swaps such as ``REALZC10Y``; by default all those in the data."""
    method: str = "raw"
    nominal_curve: str = ""
    """A curve's name; by default ``swap``, or ``bond`` if no swap is quoted on the first day."""
    extrapolate_years: float | None = None
    """How far beyond its longest quote it may be used; by default, as far again."""
    spreads: Mapping[str, Percent] = field(default_factory=dict, hash=False)
    """The linkers that it marks on days with no quote, each with its continuous spread over the
    curve until it is first quoted. After that the last spread holds."""

    def __post_init__(self) -> None:
        self.as_curve_settings()

    def as_curve_settings(self) -> CurveSettings:
        return CurveSettings(
            "real",
            tuple(self.quotes) or ("every linker",),
            self.method,
            extrapolate_years=self.extrapolate_years,
            spreads=self.spreads,
        )

    def fill(self, instrument: Instrument, market: Market, quotes: Quotes) -> Quotes:
        if not isinstance(instrument, Linker) or instrument.code not in self.spreads:
            return quotes
        # The curve leaves the bond out, or its spread would always be nothing.
        others = _build(market, without=instrument.code)
        fresh = np.where(quotes.source == Source.QUOTED, quotes.values, np.nan)
        misses = bond_pillar(instrument, market.days, fresh, market.calendar).miss(others.curve)
        last = np.maximum.accumulate(np.where(np.isnan(misses), -1, np.arange(len(misses))))
        spread = np.where(last < 0, self.spreads[instrument.code], misses[last])
        flows = bond_pillar(instrument, market.days, np.zeros(len(fresh)), market.calendar)
        factors = others.curve.discount(flows.years) * np.exp(-spread[:, None] * flows.years)
        all_in = add_up(flows.amounts[:, 1:] * factors[:, 1:]) / factors[:, 0]
        solved = instrument.period(instrument.settles(market)).solve(all_in)
        yields = others.quotes(round_half_away(solved, YIELD_DECIMALS), flows.maturity)
        return quotes.filled(
            yields.values, lambda row: f"{instrument.code} has no quote, and {yields.why(row)}"
        )


def real_curve(market: Market) -> NamedCurve:
    """Its discount factors apply to amounts in the rand of each day's reference CPI."""
    return market.keep(("curve", "real", "linkers"), lambda: _build(market))


def _build(market: Market, without: str = "") -> NamedCurve:
    settings = market.setting(RealCurve)
    codes = [code for code in _codes(market, settings) if code != without]
    if not codes:
        raise InputError(
            "the real curve needs real yields in the data, such as R202, I2038 or REALZC10Y"
            + (without and f", besides {without}")
        )
    quotes = [market.quotes(code, rate=True) for code in codes]
    pillars = [_pillar(market, code, q.values) for code, q in zip(codes, quotes, strict=True)]
    fit = fit_curve(market.days, pillars, settings.as_curve_settings().method)
    used = np.isfinite(fit.maturities())
    rates = np.where(used, np.column_stack([each.values for each in quotes]), np.nan)
    sources = np.where(used, np.column_stack([each.source for each in quotes]), Source.QUOTED)
    source = sources.max(axis=1).astype(np.int8)
    source[list(fit.faults)] = Source.MISSING

    def why_short(row: int) -> str:
        absent = [each for each in quotes if np.isnan(each.values[row])]
        return absent[-1].why(row) if absent and not used[row].any() else ""

    def why(row: int) -> str:
        cause = why_short(row) or fit.faults[row]
        return f"the real curve cannot be built on {market.dates[row]}: {cause}"

    if not without:
        market.note(
            f"The real curve is built each day from {', '.join(codes)}, by the {settings.method} "
            "method." + (" With one quote it is flat." if len(codes) == 1 else "")
        )
    return NamedCurve(settings.as_curve_settings(), fit, rates, source, why, why_short)


def _codes(market: Market, settings: RealCurve) -> list[str]:
    own = [code for code, defined in market.defined.items() if isinstance(defined, Linker)]
    linkers = {*own, *(code for code in linker_codes() if code not in market.defined)}
    usable = {name for name in market.names if name in linkers or _SWAP.fullmatch(name)}
    faults = [
        f"real_curve: {code} is not a linker or a REALZC swap that the data quotes"
        + suggestion(code, usable)
        for code in settings.quotes
        if code not in usable
    ] + [
        f"real_curve: {code} has a spread, but is not a linker{suggestion(code, linkers)}"
        for code in settings.spreads
        if code not in linkers
    ]
    if faults:
        raise InputError(*faults)
    return list(settings.quotes) or sorted(usable)


def _pillar(market: Market, code: str, yields: Floats) -> Pillar:
    if swap := _SWAP.fullmatch(code):
        ends = market.calendar.add_months(market.days, 12 * int(swap[1]))
        amounts = growth(yields, years_between(market.days, ends), "NACS")[:, None]
        price = np.where(np.isnan(yields), np.nan, 1.0)
        return Pillar.from_flows(code, market.days, ends[:, None], np.nan_to_num(amounts), price)
    bond = market.instrument(code)
    assert isinstance(bond, Linker)
    alive = market.days <= as_days(bond.last_trade(market))
    return bond_pillar(bond, market.days, np.where(alive, yields, np.nan), market.calendar)

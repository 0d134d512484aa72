"""What each series of the data is, and so how a stress may move it."""

import math
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Literal, TypeAlias

import numpy as np

from instruments.arrays import Days, Floats, as_days, years_between
from instruments.codes import is_rate
from instruments.curves.codes import tenor_of
from instruments.equity import EquityForward, EquityOption, Share
from instruments.equity.timeline import is_paid
from instruments.errors import InputError
from instruments.funding import Funding
from instruments.future import Future
from instruments.index_futures.future import INDEX, IndexFuture
from instruments.inflation.linker import is_real_rate
from instruments.instrument import Instrument
from instruments.options.option import FutureOption
from instruments.otc_options.contract import OtcOption
from instruments.rates.jibar_future import JibarFuture
from market_replay.replay import Replay

Kind: TypeAlias = Literal[
    "short", "long", "real", "price", "volatility", "shape", "margin", "other"
]
"""``short`` is the money market and ``long`` is bonds and swaps, both nominal. ``shape`` is the
skew or the smile. ``other`` is a series that nothing explains, such as a user's signal."""

NOMINAL: tuple[Kind, ...] = ("short", "long")
_Option: TypeAlias = FutureOption | OtcOption | EquityOption
_QUOTE_FIELDS = ("", "bid", "offer")
_LEAST_VOLATILITY = 0.005
"""For a premium with no time value, whose own volatility would be refused as a typing error."""
_FIELD_KINDS: dict[str, Kind] = {
    "vol": "volatility",
    "normal_vol": "volatility",
    "skew": "shape",
    "smile": "shape",
    "imr": "margin",
    "yield": "other",
    "rate": "other",
}


@dataclass(frozen=True)
class Factor:
    """A series that is live on the chosen day."""

    name: str
    kind: Kind
    level: float
    """On the chosen day, in the series' own unit."""
    years: float = 0.0
    """A rate's place on the curve. It is fixed on the chosen day."""
    unit: float = 1.0
    """100 for a rate that stands in percent because its code did not say that it is one."""
    underlying: str = ""
    """The series that a future follows."""
    expiry: date | None = None
    signed: bool = False
    """Whether a series that nothing explains has ever been zero or less."""
    actions: tuple[tuple[date, float], ...] = ()
    """A share's ex days, each with the part of its price that the action leaves."""
    per_underlying: float = 1.0
    """A future's quote for each unit of its underlying's: 0.01 where the share is in cents."""

    @property
    def code(self) -> str:
        return self.name.partition(":")[0]

    @property
    def proportional(self) -> bool:
        """Whether it moves by a share of itself. Rates move by a difference."""
        sized = self.kind in ("price", "volatility", "margin", "other")
        return sized and self.level > 0 and not self.signed

    def left_by_actions(self, days: Days) -> Floats:
        """The part of a share's price that dividends, splits and rights have left by each day."""
        left = np.ones(len(days))
        for ex, part in self.actions:
            left[days >= as_days(ex)] *= part
        return left


def find_factors(market: Replay) -> dict[str, Factor]:
    """The series that have a value on the market's one day. A lapsed quote is not revived."""
    funding, factors = market.setting(Funding), {}
    funding_rates = (funding.cash_rate, funding.overdraft_rate, funding.carry_rate)
    for name, series in market.history.items():
        code, _, field = name.partition(":")
        kind = _FIELD_KINDS.get(field)
        if kind is None and field not in _QUOTE_FIELDS:
            if field.endswith(("shift", "scale")) or not _is_daily(name, market):
                continue  # an overlay holds by itself, and an event must not be repeated
            kind = "other"
        if name == funding.credit_line:
            continue
        lasts = math.inf if kind in ("shape", "margin") or code == "PRIME" else None
        level = float(market.quotes(name, stale_days=lasts).values[0])
        if math.isnan(level):
            continue
        instrument, years = _instrument(code, market), 0.0
        expiry = instrument.expiry(market) if instrument else None
        if isinstance(instrument, EquityForward) or (expiry and expiry < market.dates[0]):
            continue
        if kind is None and isinstance(instrument, _Option):
            # A premium cannot follow its underlying; the volatility that it implies can.
            implied = _implied_volatility(instrument, market)
            if implied > 0:
                implied = max(implied, _LEAST_VOLATILITY)
                factors[f"{code}:vol"] = Factor(f"{code}:vol", "volatility", implied, expiry=expiry)
            continue
        if kind is None:
            kind, years = ("short", 0.0) if name in funding_rates else _place(code, market)
        rate = kind in (*NOMINAL, "real", "volatility", "shape") or is_rate(name)
        unit = 100.0 if rate and series.as_typed else 1.0
        follows = _underlying(instrument) if field in _QUOTE_FIELDS else ""
        signed = kind == "other" and bool(series.values.min() <= 0)
        factor = Factor(name, kind, level, years, unit, follows, expiry, signed)
        factors.setdefault(name, _with_actions(factor, market) if kind == "price" else factor)
    return factors


def _with_actions(factor: Factor, market: Replay) -> Factor:
    """A split is no fall in price: not in a past window, nor when one is due after the day."""
    share = _instrument(factor.underlying or factor.code, market)
    if not isinstance(share, Share):
        return factor
    days, prices = market.observations(share.code)
    today, actions = market.dates[0], list[tuple[date, float]]()
    for ex, action in share.actions(market):
        cum = prices[days < as_days(min(ex, today + timedelta(days=1)))][-1:]
        cum = cum * math.prod(part for day, part in actions if day > today or day == ex)
        if is_paid(action) and cum.size and (part := float((action.restated(cum) / cum)[0])) > 0:
            actions.append((ex, part))
    scale = share.rand_per_quote(market) if factor.underlying else 1.0
    return replace(factor, actions=tuple(actions), per_underlying=scale)


def _is_daily(name: str, market: Replay) -> bool:
    days = market.history[name].until(market.dates[0]).days[-3:]
    return len(days) == 3 and days[0].item() >= market.dates[0] - timedelta(days=14)


def _instrument(code: str, market: Replay) -> Instrument | None:
    try:
        return market.find(code)
    except InputError:  # a series in the data that looks like a contract, but is none
        return None


def _implied_volatility(option: _Option, market: Replay) -> float:
    if isinstance(option, EquityOption):
        return float(option.volatilities(market)[0])
    if isinstance(option, OtcOption):
        return float(option.black_volatility(market)[0])
    return float(option.valuation(market).on_skew[0])


def _place(code: str, market: Replay) -> tuple[Kind, float]:
    """The kind of a quote, and its term in years."""
    if tenor := tenor_of(code):
        return ("long" if tenor.kind in ("swap", "ois") else "short"), tenor.years
    instrument = _instrument(code, market)
    if not (instrument.quoted_as_rate if instrument else is_rate(code)):
        return ("price" if instrument or code == INDEX else "other"), 0.0
    dated = getattr(instrument, "bond", instrument)
    maturity = getattr(dated, "maturity", None)
    if isinstance(maturity, date):
        years = max(float(years_between(market.dates[0], maturity)), 0.0)
    else:
        years = getattr(instrument, "months", 0) / 12 if not isinstance(instrument, Future) else 0
    if is_real_rate(code) or getattr(dated, "table", "") == "linker":
        return "real", years
    return ("long" if years and not isinstance(instrument, JibarFuture) else "short"), years


def _underlying(instrument: Instrument | None) -> str:
    if isinstance(instrument, IndexFuture):
        return INDEX
    if isinstance(instrument, Future):
        return str(getattr(instrument, "underlying", instrument.family))
    return ""

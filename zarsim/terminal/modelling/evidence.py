"""From a command's files and options to what a model is calibrated on."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from instruments.arrays import Days, Floats, years_between
from instruments.curves.named import NamedCurve
from instruments.curves.selection import fixed_coupon
from instruments.errors import InputError, suggestion
from instruments.funding import Funding
from instruments.marks import Source
from instruments.models import Evidence, OptionQuote
from instruments.models.recalibration import Quotable, curve_evidence
from instruments.otc_options.bond_option import BondOption
from market_replay import Series
from market_replay.replay import Replay
from zarsim.terminal.modelling.parameters import read_pair, read_volatility


def one_series(market: Replay, code: str) -> tuple[Floats, Days]:
    """Its own quotes within the market's days: none is carried forward."""
    if code not in market.names:
        code = code.upper()
    if code not in market.names:
        hint = suggestion(code, market.names) or f"; it has {', '.join(sorted(market.names)[:12])}"
        raise InputError(f"--series {code} is not in the data{hint}")
    quotes = market.quotes(code, rate=True)
    fresh = quotes.source == Source.QUOTED
    if (np.abs(quotes.values[fresh]) >= 1).any():
        raise InputError(f"--series {code} reaches 100% or more, so it is not an interest rate")
    return quotes.values[fresh], market.days[fresh]


def from_curves(market: Replay, named: NamedCurve, liquid: Sequence[str], factors: int) -> Evidence:
    maturities = []
    for code in liquid:
        if (bond := fixed_coupon(market, market.instrument(code).code)) is None:
            raise InputError(f"--liquid {code} is not a fixed-coupon bond")
        if bond.maturity <= market.dates[-1]:
            raise InputError(f"--liquid {code} matured on {bond.maturity}")
        maturities.append(float(years_between(market.dates[-1], bond.maturity)))
    evidence = curve_evidence(named, 0, len(market.days) - 1)
    return replace(evidence, factors=factors, maturities=tuple(sorted(maturities)))


def option_quotes(
    market: Replay, texts: Sequence[str], carry: float | None
) -> tuple[OptionQuote, ...]:
    """On the last day. ``CODE=VOL`` gives Black's volatility; a code alone is in the data."""
    day, codes, given = market.dates[-1], [], {}
    for text in texts:
        codes.append(text.partition("=")[0].strip().upper())
        if "=" in text:
            _, percent = read_pair("--option", text, "PAYER5Y-2025-01-15@8.5=18")
            volatility = read_volatility(f"--option {codes[-1]}", percent)
            given[f"{codes[-1]}:vol"] = Series(market.days[-1:], np.array([volatility]))
    settings = [each for each in market.settings if carry is None or not isinstance(each, Funding)]
    settings += [] if carry is None else [Funding(carry_rate=carry)]
    history = market.history.updated(given)
    today = Replay(history, day, day, settings, market.defined.values(), market.stale_days)
    quotes = []
    for code in codes:
        if not isinstance(option := today.instrument(code), Quotable):
            raise InputError(f"--option {code} is not an over-the-counter option")
        if isinstance(option, BondOption) and not today.settings_of(Funding):
            raise InputError(f"--option {code} needs its bond's carry rate; give --carry-rate")
        if (quote := option.quoted(today, 0)) is None:
            raise InputError(f"--option {code} has no time left on {day}")
        quotes.append(quote)
    return tuple(quotes)

"""``zarsim price smit``."""

from typing import Annotated, Any

import numpy as np
import typer

from instruments.arrays import BASIS_POINT, years_between
from instruments.errors import InputError
from instruments.models.smit import smit
from instruments.options import implied_volatility
from instruments.options.option import FutureOption
from instruments.rates.bond_future import BondFuture
from zarsim.markets import Day, market_on
from zarsim.modelling.parameters import read_normal_volatility, read_volatility
from zarsim.modelling.pricing import NormalVol, YieldVol, only_one
from zarsim.terminal import AsJson, rate_argument, show


def command(
    code: Annotated[str, typer.Argument(metavar="CODE", help="Such as R186-NOV23-C9.15.")],
    day: Day,
    future: Annotated[float, typer.Option(help="The future's yield, in percent.")],
    yield_vol: YieldVol = None,
    normal_vol: NormalVol = None,
    as_json: AsJson = False,
) -> None:
    """An option on a bond future by Smit's model, in which the yield diffuses."""
    only_one({"--yield-vol": yield_vol, "--normal-vol": normal_vol})
    market = market_on(day, None)
    option = market.instrument(code.upper())
    if not (isinstance(option, FutureOption) and isinstance(option.future, BondFuture)):
        raise InputError(f"{code} is not an option on a bond future, like R186-NOV23-C9.15")
    delivery, years = option.future.period, float(years_between(day, option.future.close_out))
    if years < 0:
        raise InputError(f"{option.code} expired on {option.future.close_out}, before --date {day}")
    yields = rate_argument("--future", future) + BASIS_POINT * np.array([0, -1, 1])
    if yield_vol is None:
        normal, volatility = True, read_normal_volatility(normal_vol or 0.0)
    else:
        normal, volatility = False, read_volatility("--yield-vol", yield_vol)
    terms = yields, option.strike_quote, volatility, years
    premium, down, up = smit(delivery, *terms, call=option.call, normal=normal)
    forward, high, low, strike = delivery.price(np.append(yields, option.strike_quote)).all_in
    # The cheaper of the call and the put has the same volatility, and no intrinsic value to round.
    outside = smit(delivery, *terms, call=strike >= forward, normal=normal)[0]
    black = (
        implied_volatility(outside, forward, strike, years, call=strike >= forward) if years else 0
    )
    figures: dict[str, Any] = {"code": option.code, "expiry": option.future.close_out}
    figures |= {"future_price": forward, "strike_price": strike, "price": premium}
    figures["normal_vol" if normal else "yield_vol"] = 100 * volatility
    figures |= {"contract_value": option.unit_price(market, premium), "vol": 100 * black}
    show(figures | {"delta": (down - up) / (high - low)}, as_json)

"""``zarsim price smit``."""

from typing import Annotated, Any

import numpy as np
import typer

from instruments.arrays import BASIS_POINT, years_between
from instruments.errors import InputError
from instruments.models import smit
from instruments.options import FutureOption, implied_volatility
from instruments.rates import BondFuture
from zarsim.modelling.parameters import read_volatility
from zarsim.terminal import AsJson, rate_argument, show
from zarsim.valuation import Day, market_on


def command(
    code: Annotated[str, typer.Argument(metavar="CODE", help="Such as R186-NOV23-C9.15.")],
    day: Day,
    future: Annotated[float, typer.Option(help="The future's yield, in percent.")],
    vol: Annotated[float, typer.Option(help="The yield's volatility, in percent.")],
    normal: Annotated[
        bool, typer.Option("--normal", help="The yield is normal: --vol 1.2 is 120 bp a year.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """An option on a bond future by Smit's model, in which the yield diffuses."""
    market = market_on(day, None)
    option = market.instrument(code.upper())
    if not (isinstance(option, FutureOption) and isinstance(option.future, BondFuture)):
        raise InputError(f"{code} is not an option on a bond future, like R186-NOV23-C9.15")
    delivery, years = option.future.period, float(years_between(day, option.future.close_out))
    if years < 0:
        raise InputError(f"{option.code} expired on {option.future.close_out}, before --date {day}")
    yields = rate_argument("--future", future) + BASIS_POINT * np.array([0, -1, 1])
    volatility = read_volatility("--vol", vol, least=1e-4 if normal else 0.003)
    terms = yields, option.strike_quote, volatility, years
    premium, down, up = smit(delivery, *terms, call=option.call, normal=normal)
    forward, high, low, strike = delivery.price(np.append(yields, option.strike_quote)).all_in
    # The cheaper of the call and the put has the same volatility, and no intrinsic value to round.
    outside = smit(delivery, *terms, call=strike >= forward, normal=normal)[0]
    black = (
        implied_volatility(outside, forward, strike, years, call=strike >= forward) if years else 0
    )
    figures: dict[str, Any] = {"code": option.code, "expiry": option.future.close_out}
    figures |= {"future_price": forward, "strike_price": strike, "yield_vol": vol, "price": premium}
    figures |= {"contract_value": option.unit_price(market, premium), "black_vol": 100 * black}
    show(figures | {"delta": (down - up) / (high - low)}, as_json)

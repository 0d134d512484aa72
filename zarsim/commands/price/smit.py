"""``zarsim price smit``."""

from typing import Annotated, Any

import typer

from instruments.arrays import years_between
from instruments.errors import InputError
from instruments.models.smit import smit_price
from instruments.options.option import FutureOption
from instruments.rates.bond_future import BondFuture
from zarsim.terminal.arguments import rate_argument
from zarsim.terminal.markets import Day, market_on
from zarsim.terminal.modelling.parameters import read_normal_volatility, read_volatility
from zarsim.terminal.modelling.pricing import NormalVol, YieldVol, only_one
from zarsim.terminal.tables import AsJson, show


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
    quote = rate_argument("--future", future)
    if yield_vol is None:
        normal, volatility = True, read_normal_volatility(normal_vol or 0.0)
    else:
        normal, volatility = False, read_volatility("--yield-vol", yield_vol)
    terms = delivery, quote, option.strike_quote, volatility, years
    found = smit_price(*terms, call=option.call, normal=normal)
    figures: dict[str, Any] = {"code": option.code, "expiry": option.future.close_out}
    figures |= {"future_price": found.future, "strike_price": found.strike}
    figures |= {"normal_vol" if normal else "yield_vol": 100 * volatility, "price": found.premium}
    figures["contract_value"] = option.unit_price(market, found.premium)
    show(figures | {"vol": 100 * found.black_volatility, "delta": found.delta}, as_json)

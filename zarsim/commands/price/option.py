"""``zarsim price option``."""

import math
from typing import Annotated, Any

import typer

from instruments.arrays import DAYS_IN_YEAR
from instruments.errors import InputError
from instruments.options import black_greeks, implied_volatility
from instruments.options.listing import contract_size, contract_value, split_option
from instruments.options.option import FutureOption
from instruments.options.quoted import least_volatility
from instruments.options.settings import volatility_fault
from instruments.settings import from_percent
from zarsim.terminal.arguments import rate_argument
from zarsim.terminal.markets import Day, OnShare, safex_contract
from zarsim.terminal.tables import AsJson, show


def command(
    code: Annotated[
        str, typer.Argument(metavar="CODE", help="Such as ALSI-MAR20-P45000 or R186-NOV23-C9.15.")
    ],
    day: Day,
    future: Annotated[
        float, typer.Option(help="The future's quote: its level, or its yield in percent.")
    ],
    vol: Annotated[float | None, typer.Option(help="The price's volatility, in percent.")] = None,
    price: Annotated[
        float | None, typer.Option(help="A premium, to find its implied volatility.")
    ] = None,
    on_share: OnShare = False,
    as_json: AsJson = False,
) -> None:
    """A SAFEX option's premium and Greeks from its volatility, or its volatility from a premium."""
    code = code.upper()
    if split_option(code) is None:
        raise InputError(f"{code} is not an option's code; write it like ALSI-MAR20-P45000")
    market, option = safex_contract(code, day, on_share)
    if not isinstance(option, FutureOption):
        raise InputError(f"{code} is a {option.kind}, not an option on a SAFEX future")
    days = (option.future.close_out - day).days
    if days < 0:
        raise InputError(f"{code} expired on {option.future.close_out}, before --date {day}")
    if option.future.quoted_as_rate:
        future = rate_argument("--future", future)
    elif not 0 < future < math.inf:
        raise InputError(f"--future is {future:g}; it must be above zero")

    size, years = contract_size(option.future), days / DAYS_IN_YEAR
    forward = contract_value(option.future, future, market) / size
    strike = option.strike_value(market) / size
    if vol is not None and price is None:
        volatility = from_percent(vol)
        if fault := volatility_fault("--vol", volatility, least_volatility(option.future)):
            raise InputError(fault)
    elif price is not None and vol is None and math.isfinite(price):
        volatility = float(implied_volatility(price, forward, strike, years, call=option.call))
    else:
        raise InputError("give either --vol or --price, as a number")

    greeks = black_greeks(forward, strike, volatility, years, call=option.call)
    value = float(option.unit_price(market, greeks.value))
    figures: dict[str, Any] = {"code": code, "expiry": option.future.close_out, "days": days}
    figures |= {"future_price": forward, "strike_price": strike, "vol": 100 * volatility}
    figures |= {"price": value / size, "contract_value": value, "delta": greeks.delta}
    figures |= {"gamma": greeks.gamma, "vega": greeks.vega / 100}
    show(figures | {"theta": greeks.theta / DAYS_IN_YEAR}, as_json)

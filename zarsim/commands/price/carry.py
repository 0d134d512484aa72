"""``zarsim price carry``."""

from datetime import date
from typing import Annotated, get_args

import typer

from instruments.conventions import Compounding
from instruments.errors import InputError
from zarsim.commands.price.bond import (
    Code,
    Coupon,
    Maturity,
    Nominal,
    consideration,
    named_bond,
    settlement,
)
from zarsim.terminal import AsJson, business_day, date_option, rate_argument, show

_FIRST_LEG_DAYS = 2
_BASES: dict[str, Compounding] = {name.lower(): name for name in get_args(Compounding)}


def command(
    code: Code,
    quoted: Annotated[float, typer.Option("--yield", help="The first leg's, in percent.")],
    rate: Annotated[float, typer.Option(help="The carry rate, in percent.")],
    until: Annotated[date, date_option("--until", "When the second leg settles.")],
    trade: Annotated[date | None, date_option("--trade", "The first leg settles at t+2.")] = None,
    settle: Annotated[date | None, date_option("--settle", "When the first leg settles.")] = None,
    compounding: Annotated[
        str, typer.Option(help=f"The rate's basis: {', '.join(_BASES.values())}.")
    ] = "simple",
    nominal: Nominal = 1_000_000,
    coupon: Coupon = None,
    maturity: Maturity = None,
    as_json: AsJson = False,
) -> None:
    """Both legs of a carry (a buy/sell-back), per R100 and in rand."""
    bond = named_bond(code, coupon, maturity)
    first = settlement(trade, "--settle", settle, _FIRST_LEG_DAYS)
    if business_day("--until", until) <= first:
        raise InputError(f"--until {until} must be after the first leg, which settles on {first}")
    basis = _BASES.get(compounding.lower())
    if basis is None:
        raise InputError(f"--compounding is {compounding}; use one of {', '.join(_BASES.values())}")
    yields = rate_argument("--yield", quoted)
    legs = bond.carry(yields, first, until, rate_argument("--rate", rate), basis)
    if not legs.second_price > 0:
        raise InputError(f"no yield gives {bond.code} the forward price of {legs.forward:g}")
    figures = {
        "code": bond.code,
        "rate": rate,
        "compounding": basis,
        "days": (until - first).days,
        "nominal": nominal,
        "first_settle": first,
        "first_yield": quoted,
        "first_price": legs.first_price,
        "first_consideration": consideration(legs.first_price, nominal),
        "forward": legs.forward,
        "second_settle": until,
        "second_yield": 100 * legs.second_yield,
        "second_price": legs.second_price,
        "second_consideration": consideration(legs.second_price, nominal),
    }
    show(figures, as_json)

"""``zarsim price carry``."""

from datetime import date
from typing import Annotated, get_args

import typer

from instruments.bonds.terms import BondTerms
from instruments.conventions import Compounding
from instruments.errors import InputError
from zarsim.terminal import bonds as options
from zarsim.terminal.arguments import business_day, date_option, rate_argument
from zarsim.terminal.tables import AsJson, show

_FIRST_LEG_DAYS = 2
_BASES: dict[str, Compounding] = {name.lower(): name for name in get_args(Compounding)}


def command(
    code: options.Code,
    quoted: Annotated[float, typer.Option("--yield", help="The first leg's, in percent.")],
    rate: Annotated[float, typer.Option(help="The carry rate, in percent.")],
    until: Annotated[date, date_option("--until", "When the second leg settles.")],
    trade: Annotated[date | None, date_option("--trade", "The first leg settles at t+2.")] = None,
    settle: Annotated[date | None, date_option("--settle", "When the first leg settles.")] = None,
    compounding: Annotated[
        str, typer.Option(help=f"The rate's basis: {', '.join(_BASES.values())}.")
    ] = "simple",
    nominal: options.Nominal = 1_000_000,
    coupon: options.Coupon = None,
    maturity: options.Maturity = None,
    cpi_file: options.CpiFile = None,
    base_year: options.BaseYear = None,
    base_cpi: options.BaseCpi = None,
    as_json: AsJson = False,
) -> None:
    """Both legs of a carry (a buy/sell-back), per R100 and in rand."""
    first = options.settlement(trade, settle, _FIRST_LEG_DAYS)
    if business_day("--until", until) <= first:
        raise InputError(f"--until {until} must be after the first leg, which settles on {first}")
    basis = _BASES.get(compounding.lower())
    if basis is None:
        raise InputError(f"--compounding is {compounding}; use one of {', '.join(_BASES.values())}")
    bond: BondTerms
    carry_rate = rate_argument("--rate", rate)
    if cpi_file is None:
        bond = options.fixed_bond(code, coupon, maturity, base_year, base_cpi)
        legs = bond.carry(rate_argument("--yield", quoted), first, until, carry_rate, basis)
    else:
        bond = options.linked_bond(code, coupon, maturity, base_cpi)
        yields = options.real_yield_argument("--yield", quoted)
        cpi = options.read_cpi(cpi_file, base_year)
        legs = bond.indexed_carry(yields, first, until, carry_rate, cpi, basis)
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
        "first_consideration": options.consideration(legs.first_price, nominal),
        "forward": legs.forward,
        "second_settle": until,
        "second_yield": 100 * legs.second_yield,
        "second_price": legs.second_price,
        "second_consideration": options.consideration(legs.second_price, nominal),
    }
    show(figures, as_json)

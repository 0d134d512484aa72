"""``zarsim price bond``."""

import math
from dataclasses import asdict
from datetime import date
from typing import Annotated, Any

import typer

from instruments.arrays import Floats, as_days
from instruments.bonds import Bond
from instruments.bonds.terms import BondTerms
from instruments.conventions import Calendar
from instruments.conventions.rounding import to_cents
from instruments.errors import InputError
from zarsim.terminal import AsJson, business_day, date_option, rate_argument, show

Code = Annotated[str, typer.Argument(metavar="CODE", help="The bond, such as R186 or I2038.")]
Coupon = Annotated[
    float | None, typer.Option(help="The coupon in percent, for a bond that is not built in.")
]
Maturity = Annotated[date | None, date_option("--maturity", "For a bond that is not built in.")]
Nominal = Annotated[int, typer.Option(help="Rand of nominal, for the consideration.")]


def command(
    code: Code,
    quoted: Annotated[float | None, typer.Option("--yield", help="In percent.")] = None,
    price: Annotated[
        float | None, typer.Option(help="An all-in price per R100, to find its yield.")
    ] = None,
    trade: Annotated[date | None, date_option("--trade", "It settles at t+3.")] = None,
    settle: Annotated[date | None, date_option("--settle", "The settlement date.")] = None,
    nominal: Nominal = 1_000_000,
    coupon: Coupon = None,
    maturity: Maturity = None,
    as_json: AsJson = False,
) -> None:
    """A bond's price per R100 from its yield, or its yield from a price, with its risk."""
    bond = named_bond(code, coupon, maturity)
    day = settlement(trade, "--settle", settle, Bond.settlement_days)
    if quoted is not None and price is None:
        yields = rate_argument("--yield", quoted)
    elif price is not None and quoted is None:
        yields = float(bond.implied_yield(above_zero("--price", price), day))
        if abs(yields) >= 1:
            raise InputError(f"--price {price:g} means a yield of {yields:.0%}; give it per R100")
    else:
        raise InputError("give either --yield or --price")
    prices = bond.price(yields, day)
    figures: dict[str, Any] = {"code": bond.code, "settle": day, "yield": 100 * yields}
    figures |= asdict(prices)
    figures |= {
        "ex_coupon": not bond.period(as_days(day)).cum,
        "nominal": nominal,
        "consideration": consideration(prices.all_in, nominal),
    }
    show(figures | asdict(bond.sensitivities(yields, day)), as_json)


def named_bond(code: str, coupon: float | None, maturity: date | None) -> BondTerms:
    if coupon is None and maturity is None:
        try:
            return Bond.government(code.upper())
        except InputError as error:
            raise InputError(f"{error} (for another bond, give --coupon and --maturity)") from None
    if coupon is None or maturity is None:
        raise InputError("a bond that is not built in needs both --coupon and --maturity")
    return Bond(code, rate_argument("--coupon", coupon), maturity)


def settlement(trade: date | None, option: str, named: date | None, lag: int) -> date:
    """The date that `option` names, or else t+`lag`."""
    if trade is not None:
        business_day("--trade", trade)
    if named is None:
        if trade is None:
            raise InputError(f"give --trade or {option}")
        return Calendar().add_business_days(trade, lag)
    if trade is not None and named < trade:
        raise InputError(f"{option} {named} is before --trade {trade}")
    return business_day(option, named)


def above_zero(option: str, value: float) -> float:
    if not 0 < value < math.inf:
        raise InputError(f"{option} is {value:g}; it must be above zero")
    return value


def consideration(all_in: Floats, nominal: int) -> float:
    return to_cents(float(all_in) / 100 * nominal) / 100

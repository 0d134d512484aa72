"""``zarsim price bond``."""

import math
from dataclasses import asdict
from datetime import date
from typing import Annotated, Any

import typer

from instruments.arrays import as_days
from instruments.bonds import Bond
from instruments.bonds.terms import BondTerms
from instruments.errors import InputError
from zarsim.terminal import bonds as options
from zarsim.terminal.arguments import date_option, rate_argument
from zarsim.terminal.tables import AsJson, show

_IN_RAND = ("delta", "gamma", "speed", "rand_per_point")


def command(
    code: options.Code,
    quoted: Annotated[
        float | None, typer.Option("--yield", help="In percent; real, for a linker.")
    ] = None,
    price: Annotated[
        float | None, typer.Option(help="An all-in price per R100, to find its yield.")
    ] = None,
    trade: Annotated[date | None, date_option("--trade", "It settles at t+3.")] = None,
    settle: Annotated[date | None, date_option("--settle", "The settlement date.")] = None,
    nominal: options.Nominal = 1_000_000,
    coupon: options.Coupon = None,
    maturity: options.Maturity = None,
    cpi_file: options.CpiFile = None,
    base_year: options.BaseYear = None,
    base_cpi: options.BaseCpi = None,
    as_json: AsJson = False,
) -> None:
    """A bond's price per R100 from its yield, or its yield from a price, with its risk."""
    day = options.settlement(trade, settle, Bond.settlement_days)
    if (quoted is None) == (price is None):
        raise InputError("give either --yield or --price")
    bond: BondTerms
    if cpi_file is None:
        bond, ratio = options.fixed_bond(code, coupon, maturity, base_year, base_cpi), 1.0
        yields = _yield(bond, price, day) if quoted is None else rate_argument("--yield", quoted)
        prices, indexation = bond.price(yields, day), {}
    else:
        bond = options.linked_bond(code, coupon, maturity, base_cpi)
        cpi = options.read_cpi(cpi_file, base_year)
        ratio = float(bond.index_ratio(day, cpi))
        if quoted is None:
            yields = _yield(bond, price, day, ratio)
        else:
            yields = options.real_yield_argument("--yield", quoted)
        prices = bond.indexed_price(yields, day, cpi)
        indexation = {
            "reference_cpi": cpi.reference(day),
            "base_cpi": bond.base_on(cpi),
            "index_ratio": ratio,
        }
    figures: dict[str, Any] = {
        "code": bond.code,
        "settle": day,
        "yield": 100 * yields,
        **asdict(prices),
        **indexation,
        "ex_coupon": not bond.period(as_days(day)).cum,
        "nominal": nominal,
        "consideration": options.consideration(prices.all_in, nominal),
    }
    for name, value in asdict(bond.sensitivities(yields, day)).items():
        figures[name] = value * ratio if name in _IN_RAND else value
    show(figures, as_json)


def _yield(bond: BondTerms, price: float | None, day: date, ratio: float = 1.0) -> float:
    if price is None or not 0 < price < math.inf:
        raise InputError(f"--price is {price:g}; it must be above zero")
    yields = float(bond.implied_yield(price / ratio, day))
    if abs(yields) >= 1:
        raise InputError(f"--price {price:g} means a yield of {yields:.0%}; give it per R100")
    return yields

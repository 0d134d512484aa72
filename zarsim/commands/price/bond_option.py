"""``zarsim price bond-option``."""

from dataclasses import replace
from typing import Annotated, Any

import typer

from instruments.arrays import BASIS_POINT, years_between
from instruments.bonds import Bond
from instruments.conventions.compounding import growth
from instruments.errors import InputError
from instruments.otc_options import BondOptionTerms
from instruments.otc_options.bond_option import read_code
from instruments.otc_options.bond_snapshot import BondSnapshot, from_benchmark
from zarsim.terminal.arguments import rate_argument
from zarsim.terminal.bonds import Coupon, Maturity, fixed_bond
from zarsim.terminal.markets import Data, Day, labels, market_on
from zarsim.terminal.modelling.parameters import Fixed, read_pair, read_volatility
from zarsim.terminal.modelling.pricing import (
    ModelName,
    Premium,
    YieldVol,
    chosen_model,
    in_rand,
    model_figures,
    only_one,
    required_implied,
)
from zarsim.terminal.tables import AsJson, show
from zarsim.terminal.valuation import Nominal

_EXAMPLE = "R2030-2024-11-15-C10.5, with -AM if it is American"


def command(
    code: Annotated[str, typer.Argument(metavar="CODE", help=f"Such as {_EXAMPLE}.")],
    day: Day,
    quoted: Annotated[float, typer.Option("--yield", help="The bond's, in percent.")],
    carry_rate: Annotated[float, typer.Option(help="Simple, to expiry, in percent.")],
    discount_rate: Annotated[
        float | None,
        typer.Option(help="A continuous rate from --date. By default, the carry rate from t+3."),
    ] = None,
    vol: Annotated[float | None, typer.Option(help="Of the all-in price, in percent.")] = None,
    clean_vol: Annotated[float | None, typer.Option(help="For Black on clean prices.")] = None,
    yield_vol: YieldVol = None,
    benchmark: Annotated[
        str | None, typer.Option(metavar="BOND=YIELD", help="The bond that --vol is quoted for.")
    ] = None,
    price: Premium = None,
    model: ModelName = None,
    fix: Fixed = None,
    data: Data = None,
    nominal: Nominal = 1_000_000,
    coupon: Coupon = None,
    maturity: Maturity = None,
    as_json: AsJson = False,
) -> None:
    """An over-the-counter bond option struck on yield, per R100, with its volatilities."""
    given = {"--vol": vol, "--clean-vol": clean_vol, "--yield-vol": yield_vol, "--price": price}
    only_one(given | {"--model": model}, fix)
    if benchmark and vol is None:
        raise InputError("--benchmark needs that bond's --vol")
    if (parts := read_code(code.upper())) is None:
        raise InputError(f"{code} is not a bond option's code; write it like {_EXAMPLE}")
    market = market_on(day, data)
    own = market.defined.get(parts[0])
    bond = own if isinstance(own, Bond) else fixed_bond(parts[0], coupon, maturity)
    terms, yields = BondOptionTerms(bond, *parts[1:]), rate_argument("--yield", quoted)
    rate, factor = rate_argument("--carry-rate", carry_rate), None
    if discount_rate is not None:
        years = float(years_between(day, terms.delivery(market.calendar)))
        factor = 1 / growth(rate_argument("--discount-rate", discount_rate), years, "continuous")

    def at(yields: float, terms: BondOptionTerms = terms) -> BondSnapshot:
        return terms.on(day, yields, rate, discount=factor, calendar=market.calendar)

    today, formula, volatility = at(yields), "black", 0.0
    fitted = chosen_model(model, fix, market, "bond") if model else None
    if price is not None:
        volatility = required_implied(today, formula, price)
    elif clean_vol is not None:
        formula, volatility = "black_clean", read_volatility("--clean-vol", clean_vol)
    elif yield_vol is not None:
        of_yield = read_volatility("--yield-vol", yield_vol)
        volatility = float(today.volatilities(of_yield=of_yield)["all_in"][0])
    elif vol is not None:
        volatility = read_volatility("--vol", vol)
    if benchmark:
        name, level = read_pair("--benchmark", benchmark, "R186=8.7")
        other = at(
            rate_argument("--benchmark", level), replace(terms, bond=Bond.government(name.upper()))
        )
        volatility = float(from_benchmark(volatility, other, today)[0])

    premium, down, up = (
        today.premium(fitted, formula, volatility),
        at(yields - BASIS_POINT),
        at(yields + BASIS_POINT),
    )
    level = today.exact_volatility("black", premium) if fitted else volatility
    volatilities = today.volatilities(**{"clean" if clean_vol is not None else "all_in": level})
    figures: dict[str, Any] = {"code": code.upper(), "date": day, "delivery": today.delivery}
    figures |= model_figures(fitted) if fitted else {"model": formula}
    figures |= {"all_in": today.spot[0], "forward": today.forward[0]}
    figures |= {"forward_yield": 100 * today.forward_yield[0], "strike_price": today.strike_price}
    figures |= {"discount_factor": today.discount[0], "price": premium}
    if terms.american:
        figures["european_price"] = today.european().premium(fitted, formula, volatility)
    for key, basis in (("vol", "all_in"), ("clean_vol", "clean"), ("yield_vol", "of_yield")):
        figures[key] = 100 * volatilities[basis][0]
    swing = down.premium(fitted, formula, volatility) - up.premium(fitted, formula, volatility)
    figures["delta"] = swing / (down.spot[0] - up.spot[0])
    show(figures | in_rand(premium, swing, nominal) | labels(market), as_json)

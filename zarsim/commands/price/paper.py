"""``zarsim price paper``."""

from typing import Annotated, Any

import typer

from instruments.arrays import DAYS_IN_YEAR
from instruments.errors import InputError
from instruments.marks import Source
from instruments.rates.paper import NewPaper, Paper, price_paper
from zarsim.terminal.arguments import rate_argument
from zarsim.terminal.markets import Data, Day, labels, market_on
from zarsim.terminal.tables import AsJson, show
from zarsim.terminal.valuation import Nominal, contract_of, quote_of, rand

_CODE = (
    "NCD3M or TB91D; an NCD's issue and rate, NCD3M-2024-01-15@8.5; a bill's end, TB-2024-04-17."
)


def command(
    code: Annotated[str, typer.Argument(metavar="CODE", help=_CODE)],
    day: Day,
    quoted: Annotated[float | None, typer.Option("--yield", help="Simple, in percent.")] = None,
    discount_rate: Annotated[float | None, typer.Option(help="In percent.")] = None,
    data: Data = None,
    nominal: Nominal = 1_000_000,
    as_json: AsJson = False,
) -> None:
    """An NCD's or Treasury bill's price per R100, from a yield, a discount rate or a curve."""
    if (quoted is not None) + (discount_rate is not None) + bool(data) != 1:
        raise InputError("give one of --yield, --discount-rate and --data")
    market = market_on(day, data)
    paper = contract_of(market, code, "paper", "NCD3M or TB91D")
    assert isinstance(paper, Paper | NewPaper)
    years = float(paper.years_left(market)[0])
    if years <= 0:
        raise InputError(f"{paper.code} has matured by --date {day}")
    if quoted is not None:
        rate, discounted = rate_argument("--yield", quoted), False
    elif discount_rate is not None:
        rate, discounted = rate_argument("--discount-rate", discount_rate), True
    else:
        rate, discounted = quote_of(market, paper), paper.discounted
    price = price_paper(rate, years, "discount" if discounted else "simple")
    source = Source(market.marks(paper).source[0]).name.lower() if data else ""
    if isinstance(paper, NewPaper):
        paper = paper.strike(market, 0, price.simple)
    assert isinstance(paper, Paper)
    redemption = 1 + paper.interest
    figures: dict[str, Any] = {"code": paper.code, "date": day, "maturity": paper.maturity}
    figures |= {"days": round(years * DAYS_IN_YEAR), "yield": 100 * price.simple}
    figures |= {"discount_rate": 100 * price.discount, "price": 100 * redemption * price.factor}
    figures |= {"nominal": nominal, "consideration": rand(nominal * redemption * price.factor)}
    figures["redemption"] = rand(nominal * redemption)
    figures["rand_per_point"] = rand(nominal * redemption * price.per_point)
    if data:
        figures |= {"source": source} | labels(market)
    show(figures, as_json)

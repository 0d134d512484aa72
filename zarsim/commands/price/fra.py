"""``zarsim price fra``."""

from typing import Annotated

import typer

from zarsim.terminal.markets import Data, Day, market_on
from zarsim.terminal.tables import AsJson, show
from zarsim.terminal.valuation import (
    Discount,
    Nominal,
    contract_of,
    discounting,
    fixed_for_floating,
)

_CODE = "FRA3X6; or with its start and rate, FRA-2024-04-15@8.42."


def command(
    code: Annotated[str, typer.Argument(metavar="CODE", help=_CODE)],
    day: Day,
    data: Data = None,
    rate: Annotated[
        float | None, typer.Option(help="A new FRA's rate in percent; the market's by default.")
    ] = None,
    nominal: Nominal = 1_000_000,
    discount: Discount = None,
    as_json: AsJson = False,
) -> None:
    """A FRA's forward rate, value and risk, to the payer of the fixed rate."""
    market = market_on(day, data, *discounting(discount))
    fra = contract_of(market, code, "fra", "FRA3X6")
    show(fixed_for_floating(market, fra, rate, nominal, "forward_rate"), as_json)

"""``zarsim price swap``."""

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

_CODE = "SWAP5Y or OIS2Y; with its start and rate, SWAP5Y-2024-01-15@8.55; or a scenario's own."


def command(
    code: Annotated[str, typer.Argument(metavar="CODE", help=_CODE)],
    day: Day,
    data: Data = None,
    rate: Annotated[
        float | None, typer.Option(help="A new swap's fixed rate in percent; par by default.")
    ] = None,
    nominal: Nominal = 1_000_000,
    discount: Discount = None,
    as_json: AsJson = False,
) -> None:
    """A JIBAR or ZARONIA swap's par rate, value and risk, to the payer of the fixed rate."""
    market = market_on(day, data, *discounting(discount))
    swap = contract_of(market, code, "swap", "SWAP5Y")
    show(fixed_for_floating(market, swap, rate, nominal, "par_rate"), as_json)

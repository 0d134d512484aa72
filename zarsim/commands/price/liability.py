"""``zarsim price liability``."""

from typing import Annotated

import typer

from instruments.errors import InputError, suggestion
from instruments.rates import Liability
from zarsim.terminal.markets import Data, Day, market_on
from zarsim.terminal.tables import AsJson, show
from zarsim.terminal.valuation import valuation


def command(
    code: Annotated[str, typer.Argument(metavar="CODE", help="A scenario's liability.")],
    day: Day,
    data: Data = None,
    as_json: AsJson = False,
) -> None:
    """The present value and risk of a schedule of payments."""
    market = market_on(day, data)
    owed = market.defined.get(code)
    if not isinstance(owed, Liability):
        hint = suggestion(code, market.defined.keys() - {code}) or "; name its scenario with --data"
        raise InputError(f"{code} is not a [[liability]]{hint}")
    show(valuation(market, owed, 1, ""), as_json)

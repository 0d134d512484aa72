"""``zarsim price inflation``."""

from typing import Annotated, Any

import numpy as np
import typer

from instruments.errors import InputError
from instruments.inflation import Annuity
from instruments.inflation.contract import Indexed
from zarsim.terminal.markets import Data, Day, caveats, market_on
from zarsim.terminal.tables import AsJson, show
from zarsim.terminal.valuation import Nominal, rand


def command(
    code: Annotated[
        str, typer.Argument(metavar="CODE", help="Such as REALZC10Y, or a scenario's own.")
    ],
    day: Day,
    data: Data = None,
    nominal: Nominal = 1_000_000,
    as_json: AsJson = False,
) -> None:
    """An inflation swap, cap, floor, real bond option, indexed liability or annuity, in rand."""
    market = market_on(day, data)
    contract = market.instrument(code if code in market.defined else code.upper())
    if not isinstance(contract, Indexed):
        raise InputError(
            f"{code} is not an inflation swap, option or liability; for a linker, use price bond"
        )
    last = contract.last_trade(market)
    if last is not None and day > last:
        raise InputError(f"{code} has ended by {day}; its last day of trade was {last}")
    marks = market.marks(contract)
    if np.isnan(marks.price[0]):
        raise InputError(marks.why(0))
    units, risk = 1 if contract.kind == "liability" else nominal, market.risk(contract)
    figures: dict[str, Any] = {
        "code": contract.code,
        "date": day,
        "value": rand(units * marks.price[0]),
    }
    if contract.kind != "liability":  # which is valued whole
        figures["nominal"] = nominal
    if contract.quoted_as_rate:
        figures["par_rate"] = 100 * marks.quote[0]
    if isinstance(contract, Annuity):
        figures |= {"standard_error": contract.standard_error(market, 0), "paths": contract.paths}
    for name, risks in (
        ("rand_per_point", risk.rand_per_point),
        ("real_rand_per_point", risk.real_rand_per_point),
        ("cpi_delta", contract.cpi_delta(market)),
    ):
        figures[name] = 0.0 if risks is None else rand(units * risks[0])
    show(figures | caveats(market), as_json)

"""``zarsim price bee``."""

from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

from instruments.equity import BeeDeal, BeeScheme
from instruments.equity.bee.simulation import PATHS, Valuation
from instruments.errors import InputError
from zarsim.scenario.binding import Binder
from zarsim.scenario.source import Source
from zarsim.terminal.arguments import date_option
from zarsim.terminal.markets import caveats, market_on
from zarsim.terminal.tables import AsJson, show


def command(
    file: Annotated[Path, typer.Argument(help="A deal's terms, or a scenario with a scheme.")],
    day: Annotated[date | None, date_option("--date", "For a scenario: the day.")] = None,
    code: Annotated[str | None, typer.Option(help="For a scenario with several schemes.")] = None,
    paths: Annotated[int, typer.Option(help="A power of two.")] = PATHS,
    seed: Annotated[int, typer.Option(help="Another seed gives another estimate.")] = 0,
    as_json: AsJson = False,
) -> None:
    """A BEE scheme's value and its standard error, beside the naive Black-Scholes figure."""
    source = Source(file)
    tables = source.tables()
    if tables.keys() & {"bee_scheme", "strategy"}:
        show(_in_scenario(file, day, code, paths, seed), as_json)
        return
    if day or code:
        raise InputError(f"{file} is a deal in years; --date and --code are for a scenario")
    binder = Binder(source)
    deal = binder.build(BeeDeal, tables, ())
    if binder.faults:
        raise InputError(*(fault.replace("the scenario", "the deal") for fault in binder.faults))
    show(_figures(deal.value(paths, seed)), as_json)


def _in_scenario(
    file: Path, day: date | None, code: str | None, paths: int, seed: int
) -> dict[str, Any]:
    if day is None:
        raise InputError(f"{file} is a scenario, so give the day of the valuation with --date")
    market = market_on(day, [file])
    schemes = {name: one for name, one in market.defined.items() if isinstance(one, BeeScheme)}
    if not schemes:
        raise InputError(f"{file} has no [[bee_scheme]] table")
    if (code is None and len(schemes) > 1) or (code and code.upper() not in schemes):
        raise InputError(f"give --code as one of {', '.join(schemes)}")
    scheme = schemes[code.upper() if code else next(iter(schemes))]
    figures = {"code": scheme.code, "date": day} | _figures(
        scheme.valuation(market, 0, paths, seed)
    )
    return figures | caveats(market)


def _figures(found: Valuation) -> dict[str, Any]:
    return {
        "value": found.value,
        "standard_error": found.standard_error,
        "black_scholes": found.black_scholes,
        "forward_debt": found.forward_debt,
        "paths": found.paths,
        "source": "modelled",
        "tranches": [
            {"name": name, "value": value, "standard_error": error}
            for name, (value, error) in found.lenders.items()
        ],
    }

"""``zarsim price note``."""

from datetime import date
from typing import Annotated, Any

import typer

from instruments.errors import InputError, suggestion
from instruments.rates import Note
from instruments.rates.notes import Floater
from instruments.settings import from_percent
from zarsim.terminal.arguments import date_option
from zarsim.terminal.markets import Data, Day, market_on
from zarsim.terminal.tables import AsJson, show
from zarsim.terminal.valuation import Nominal, valuation


def command(
    code: Annotated[
        str, typer.Argument(metavar="CODE", help="A scenario's note or debt, or any name.")
    ],
    day: Day,
    data: Data = None,
    start: Annotated[date | None, date_option("--start", "The valuation day by default.")] = None,
    maturity: Annotated[date | None, date_option("--maturity", "When it is repaid.")] = None,
    index: Annotated[str | None, typer.Option(help="JIBAR3M (default), ZARONIA or PRIME.")] = None,
    margin: Annotated[float | None, typer.Option(help="Over the index, in percent.")] = None,
    spread: Annotated[
        float | None, typer.Option(help="What the market wants over the curve, in percent.")
    ] = None,
    nominal: Nominal = 1_000_000,
    as_json: AsJson = False,
) -> None:
    """A floating-rate note's or prime-linked loan's all-in price per R100, and its risk."""
    market = market_on(day, data)
    terms: dict[str, Any] = {"start": start, "maturity": maturity, "index": index and index.upper()}
    for name, percent in (("margin", margin), ("spread", spread)):
        terms[name] = None if percent is None else from_percent(percent)
    terms = {name: term for name, term in terms.items() if term is not None}
    note = market.defined.get(code)
    if note is None and maturity:
        note = Note(code, terms.pop("start", day), **terms)
    elif not isinstance(note, Floater):
        raise InputError(
            f"{code} is not a scenario's [[note]] or [[debt]], so give its --maturity"
            + suggestion(code, market.defined.keys() - {code})
        )
    elif terms:
        raise InputError(f"{code} has its terms in the scenario; leave out --{next(iter(terms))}")
    quote = "spread" if isinstance(note, Note) else "swapped_rate"
    show(valuation(market, note, nominal, quote), as_json)

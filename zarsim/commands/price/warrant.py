"""``zarsim price warrant``."""

from datetime import date
from typing import Annotated, Any

import numpy as np
import typer

from instruments.equity import EquityOption, ExpectedDividendYield
from instruments.equity.volatility import check_volatility
from instruments.errors import InputError
from instruments.options import implied_volatility
from instruments.settings import from_percent
from market_replay.view import View
from zarsim.terminal.arguments import date_option
from zarsim.terminal.markets import Day
from zarsim.terminal.shares import Actions, CarryRate, Spot, share_market
from zarsim.terminal.tables import AsJson, show


def command(
    share: Annotated[str, typer.Argument(metavar="SHARE", help="Its code in the file of actions.")],
    day: Day,
    expires: Annotated[date, date_option("--expiry", "Its last day.")],
    strike: Annotated[float, typer.Option(help="In the unit of --spot.")],
    spot: Spot,
    rate: CarryRate,
    vol: Annotated[float | None, typer.Option(help="In percent.")] = None,
    price: Annotated[float | None, typer.Option(help="A premium, to find its volatility.")] = None,
    put: Annotated[bool, typer.Option("--put", help="A put, in place of a call.")] = False,
    ratio: Annotated[float, typer.Option(help="Warrants for one share.")] = 1,
    actions: Actions = None,
    as_json: AsJson = False,
) -> None:
    """A plain warrant or a paid-up European option, by Black-Scholes with discrete dividends."""
    if (vol is None) == (price is None):
        raise InputError("give either --vol or --price")
    if expires <= day:
        raise InputError(f"--expiry is {expires}; it must be after --date")
    share = share.upper()
    market = share_market(share, day, spot, rate, actions)
    terms = f"{share} WARRANT", share, expires, strike, day, not put
    plain = EquityOption(*terms, ratio=ratio)
    forward = plain.forward(market).required()
    if price is None:
        volatility = from_percent(vol or 0.0)
        check_volatility(volatility, "--vol")
    else:
        if not 0 < price < np.inf:
            raise InputError(f"--price is {price:g}; it must be above zero")
        premium, years = price * ratio / plain.discount(market), plain.years(market)
        volatility = float(implied_volatility(premium, forward, strike, years, call=not put)[0])
        check_volatility(volatility, "the volatility that --price implies")
    option = EquityOption(*terms, volatility, ratio)
    risk, ends = market.risk(option), option.expiry(market)
    figures: dict[str, Any] = {"expiry": ends, "forward": forward[0]}
    figures["expected_yield"] = 100 * View(market, lambda: 0).study(
        ExpectedDividendYield(share, ends)
    )
    figures |= {"vol": 100 * volatility, "price": market.marks(option).price[0]}
    figures |= {"delta": np.asarray(risk.delta)[0] / spot, "vega": np.asarray(risk.vega)[0]}
    show(figures, as_json)

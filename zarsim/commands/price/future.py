"""``zarsim price future``."""

from datetime import date
from typing import Annotated, Any

import numpy as np
import typer

from instruments.bonds import Bond
from instruments.codes import split_future
from instruments.errors import InputError
from instruments.funding import Funding
from instruments.future import Future
from instruments.inflation import Cpi, Linker
from instruments.inflation.published import published_cpi
from instruments.rates.bond_future import BondFuture
from market_replay import History, Series
from market_replay.replay import Replay
from zarsim.terminal.arguments import business_day, date_option, rate_argument
from zarsim.terminal.bonds import BaseYear, CpiFile, cpi_history, real_yield_argument
from zarsim.terminal.markets import OnShare, safex_contract
from zarsim.terminal.tables import AsJson, show


def command(
    code: Annotated[
        str, typer.Argument(metavar="CODE", help="Such as R186-AUG23, JIBAR-SEP23 or ALSI-MAR20.")
    ],
    quoted: Annotated[
        float | None, typer.Option("--yield", "--rate", help="Its yield or rate, in percent.")
    ] = None,
    level: Annotated[float | None, typer.Option(help="An index or share future's quote.")] = None,
    spot: Annotated[
        float | None, typer.Option(help="The bond's own yield in percent, for fair value.")
    ] = None,
    carry_rate: Annotated[float | None, typer.Option(help="Simple, in percent.")] = None,
    day: Annotated[date | None, date_option("--date", "The day of --spot.")] = None,
    cpi_file: CpiFile = None,
    base_year: BaseYear = None,
    on_share: OnShare = False,
    as_json: AsJson = False,
) -> None:
    """A future's price from its quote, or a bond future's fair value from its bond's yield."""
    code = code.upper()
    if (parts := split_future(code)) is None:
        raise InputError(f"{code} is not a future's code; write it like R186-AUG23")
    if sum(given is not None for given in (quoted, level, spot)) != 1:
        raise InputError("give one of --yield, --level and --spot")
    if (spot is None) != (carry_rate is None) or (spot is not None and day is None):
        raise InputError("fair value needs all of --spot, --carry-rate and --date")
    family, year, month = parts
    _, future = safex_contract(code, date(year, month, 1), on_share)
    assert isinstance(future, Future)
    today = business_day("--date", day) if day else future.close_out
    if today > future.close_out:
        raise InputError(f"{code} closed out on {future.close_out}, before --date {today}")
    if spot is not None and not isinstance(future, BondFuture):
        raise InputError(f"--spot is for bond futures, and {code} is not one")
    if future.quoted_as_rate == (level is not None):
        raise InputError(f"{code} takes --{'yield' if future.quoted_as_rate else 'level'}")
    linked = isinstance(future, BondFuture) and isinstance(future.bond, Linker)
    if linked and cpi_file is None:
        raise InputError(f"{family} is inflation-linked; give a file of CPI with --cpi")
    if not linked and (cpi_file or base_year):
        raise InputError(f"{family} is not inflation-linked; leave out --cpi and --base-year")

    read_yield = real_yield_argument if linked else rate_argument
    if level is not None:
        if not 0 < level < np.inf:
            raise InputError(f"--level is {level:g}; it must be above zero")
        name, quote = code, level
    elif spot is not None:
        name, quote = family, read_yield("--spot", spot)
    else:
        name, quote = code, read_yield("--yield", quoted or 0.0)
    history = History({name: Series(np.array([today]), np.array([quote]))})
    if cpi_file:
        history = history.updated(cpi_history(cpi_file))
    funding = Funding(carry_rate=rate_argument("--carry-rate", carry_rate or 0.0))
    market = Replay(history, today, today, [funding, Cpi(base_year)])
    show(_figures(market, future, spot is not None), as_json)


def _figures(market: Replay, future: Future, fair: bool) -> dict[str, Any]:
    quotes = future.fair_value(market) if fair else market.quotes(future.code)
    quote = quotes.required()
    value = float(future.unit_price(market, quote)[0])
    if np.isnan(value) and isinstance(future, BondFuture):
        raise InputError(published_cpi(market).why(future.delivery, 0))
    figures: dict[str, Any] = {"code": future.code, "close_out": future.close_out}
    if not future.quoted_as_rate:
        return figures | {"price": quote[0], "contract_value": value}
    figures |= {"yield": 100 * quote[0], "price": value / future.size}
    if isinstance(future, BondFuture):
        figures["delivery"] = future.delivery
        if type(future.bond) is Bond:
            prices = future.period.price(quote[0])
            figures |= {"clean": prices.clean, "accrued": prices.accrued}
    up, down = (future.unit_price(market, quote + move)[0] for move in (1e-4, -1e-4))
    figures |= {"contract_value": value, "rand_per_point": round((down - up) / 2, 2)}
    return figures | {"source": "modelled" if fair else "quoted"}

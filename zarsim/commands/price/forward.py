"""``zarsim price forward``."""

import math
from datetime import date
from typing import Annotated

import typer

from instruments.conventions import months_on
from instruments.equity import ExpectedDividendYield, ForwardPrice, Share, Split
from instruments.errors import InputError
from market_replay.view import View
from zarsim.terminal.arguments import date_option
from zarsim.terminal.markets import Day
from zarsim.terminal.shares import Actions, CarryRate, Spot, share_market
from zarsim.terminal.tables import AsJson, show

_MONTHS = (3, 6, 12, 24, 60)


def command(
    code: Annotated[str, typer.Argument(metavar="SHARE", help="Its code in the file of actions.")],
    day: Day,
    spot: Spot,
    rate: CarryRate,
    actions: Actions = None,
    until: Annotated[
        list[date] | None, date_option("--until", "A delivery date (repeatable).")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """A share's forward prices and expected dividend yields, beside its historic yield."""
    share = Share(code.upper())
    market = share_market(share.code, day, spot, rate, actions)
    ends = sorted(until or [months_on(day, months) for months in _MONTHS])
    if ends[0] <= day:
        raise InputError(f"--until is {ends[0]}; it must be after --date")
    view = View(market, lambda: 0)
    forwards = [
        {
            "until": end,
            "forward": view.study(ForwardPrice(share.code, end)),
            "dividends": spot * (1 - share.retained(market, end)[0]),
            "expected_yield": 100 * view.study(ExpectedDividendYield(share.code, end)),
        }
        for end in ends
    ]
    splits = [(ex, one.ratio) for ex, one in share.actions(market) if isinstance(one, Split)]
    paid = sum(
        one.amount / math.prod(by for ex, by in splits if one.last_day_to_trade < ex <= day)
        for _, one in share.paid(market)
        if months_on(day, -12) < one.pay <= day
    )
    figures = {"code": share.code, "date": day, "spot": spot, "historic_yield": 100 * paid / spot}
    show(figures | {"forwards": forwards}, as_json)

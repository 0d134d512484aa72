"""``zarsim price cap`` and ``zarsim price swaption``, which differ only in their codes."""

import math
from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
import typer

from instruments.arrays import BASIS_POINT
from instruments.errors import InputError
from instruments.otc_options.rate_options import Cap, RateOption
from instruments.otc_options.valuation import View
from zarsim.terminal.markets import Data, Day, labels, market_on
from zarsim.terminal.modelling.parameters import Fixed, read_normal_volatility, read_volatility
from zarsim.terminal.modelling.pricing import (
    ModelName,
    NormalVol,
    Premium,
    chosen_model,
    in_rand,
    model_figures,
    only_one,
    required_implied,
)
from zarsim.terminal.tables import AsJson, show
from zarsim.terminal.valuation import Discount, Nominal, discounting

_TODAY = np.array([0])


def pricing_command(kind: type[RateOption], example: str, about: str) -> Callable[..., None]:
    def command(
        code: Annotated[str, typer.Argument(metavar="CODE", help=f"Such as {example}.")],
        day: Day,
        data: Data = None,
        vol: Annotated[float | None, typer.Option(help="Black's, in percent.")] = None,
        normal_vol: NormalVol = None,
        price: Premium = None,
        model: ModelName = None,
        fix: Fixed = None,
        nominal: Nominal = 1_000_000,
        discount: Discount = None,
        as_json: AsJson = False,
    ) -> None:
        only_one(
            {"--vol": vol, "--normal-vol": normal_vol, "--price": price, "--model": model}, fix
        )
        market = market_on(day, data, *discounting(discount))
        if not isinstance(option := market.find(code.upper()), kind):
            raise InputError(f"{code} is not a code like {example}")
        if math.isnan((underlying := option.underlying_quotes(market)).values[0]):
            raise InputError(underlying.why(0) + ("" if data else "; give quotes with --data"))
        today, *bumped = (
            option.snapshot(market, View(_TODAY, _TODAY, bump=bump))
            for bump in (0, -BASIS_POINT, BASIS_POINT)
        )
        positive = today.strike > 0 and (today.forwards > 0).all()
        formula, volatility = (
            "black" if vol is not None or (positive and price is not None) else "normal",
            0.0,
        )
        fitted = chosen_model(model, fix, market, "swap") if model else None
        if price is not None:
            volatility = required_implied(today, formula, price)
        elif vol is not None:
            volatility = read_volatility("--vol", vol)
        elif normal_vol is not None:
            volatility = read_normal_volatility(normal_vol)

        premium, down, up = (at.premium(fitted, formula, volatility) for at in (today, *bumped))
        figures: dict[str, Any] = {"code": option.code, "date": day}
        figures |= model_figures(fitted) if fitted else {"model": formula}
        figures |= {
            "strike": 100 * today.strike,
            "forward_rate": 100 * underlying.values[0],
            "price": premium,
            "vol": vol or (100 * today.exact_volatility("black", premium) if positive else None),
            "normal_vol": normal_vol or 100 * today.exact_volatility("normal", premium),
            **in_rand(premium, down - up, nominal),
        }
        figures |= labels(market)
        if isinstance(option, Cap):
            periods = option.swap.periods(market)
            rows = zip(periods.starts, periods.ends, periods.pays, today.forwards[0], strict=True)
            figures["periods"] = [
                {"start": start, "end": end, "pay": pay, "floating_rate": 100 * rate}
                for start, end, pay, rate in rows
                if pay > market.days[0]
            ]
        show(figures, as_json)

    command.__doc__ = about
    return command

"""What ``zarsim price`` shares between the over-the-counter options."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from instruments.errors import InputError
from instruments.models import ModelSettings
from instruments.models.catalogue import model_named
from instruments.models.model import Model
from instruments.models.recalibration import Recalibration
from instruments.models.settings import model_settings
from instruments.otc_options.snapshot import Snapshot
from market_replay.replay import Replay
from zarsim.terminal.modelling.parameters import read_fixed, shown
from zarsim.terminal.valuation import rand

ModelName = Annotated[
    str | None,
    typer.Option("--model", help="Such as hull-white. What --fix leaves open is fitted to --data."),
]
YieldVol = Annotated[float | None, typer.Option(help="Of the yield, in percent of the yield.")]
NormalVol = Annotated[float | None, typer.Option(help="Of the rate, in percent: 1.2 is 120 bp.")]
Premium = Annotated[
    float | None, typer.Option("--price", help="A premium per R100, to find its volatility.")
]


def only_one(given: Mapping[str, object], fix: Sequence[str] | None = None) -> None:
    if sum(value is not None for value in given.values()) != 1:
        raise InputError(f"give one of {', '.join(given)}")
    if fix and given["--model"] is None:
        raise InputError("--fix is for the parameters of a --model")


def chosen_model(name: str, fix: Sequence[str] | None, market: Replay, curve: str) -> Model:
    """A scenario's model of that name, or one with the defaults, as on the market's one day."""
    if any(table.name == name for table in market.settings_of(ModelSettings)) and not fix:
        settings = model_settings(market, name)
        model_named(settings.use)
    else:
        kind = model_named(name)
        fixed: dict[str, Any] = read_fixed(kind, fix)
        if not market.names:
            try:
                return kind.given(**fixed)
            except InputError as error:
                raise InputError(f"{error}; give --fix NAME=VALUE, or --data to fit to") from None
        settings = ModelSettings(kind.name, **fixed)
    return Recalibration.of(settings, market, curve).required(0)


def model_figures(model: Model) -> dict[str, Any]:
    scalars = {name: value for name, value in shown(model).items() if isinstance(value, float)}
    return {"model": model.name} | scalars


def required_implied(option: Snapshot, formula: str, premium: float) -> float:
    volatility = option.exact_volatility(formula, premium) if math.isfinite(premium) else math.nan
    if math.isnan(volatility):
        least = option.by_formula(formula, 0.0)[0]
        raise InputError(
            f"no volatility gives --price {premium:g}; it is per R100, and with no volatility the"
            f" option is worth {least:.5f}"
        )
    return volatility


def in_rand(premium: float, swing: float, nominal: int) -> dict[str, float]:
    """From a premium per R100, and its change from a basis point up to a basis point down."""
    return {
        "nominal": nominal,
        "premium": rand(round(premium, 5) / 100 * nominal),
        "rand_per_point": rand(swing / 200 * nominal),
    }

"""The options with which a command chooses a curve, and the terms to read from it."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
import typer

from instruments.arrays import Floats
from instruments.curves import CurveSettings
from instruments.curves.fitting import METHODS
from instruments.curves.named import NamedCurve, build
from instruments.curves.settings import curve_settings
from instruments.curves.suited import suited_curve
from instruments.errors import InputError
from market_replay.replay import Replay

CurveName = Annotated[
    str | None,
    typer.Option("--curve", help="swap, zaronia, bond or a scenario's; by default what suits."),
]
Method = Annotated[str | None, typer.Option(help=f"{', '.join(METHODS)}; raw by default.")]
Codes = Annotated[
    str | None, typer.Option("--quotes", help="The codes to use, such as JIBAR3M,FRA3X6,SWAP2Y.")
]
Tenors = Annotated[
    str | None, typer.Option(help="Years, such as 2,5,10; by default, what the quotes span.")
]

_LONGEST_YEARS = 60


def listed(text: str) -> tuple[str, ...]:
    """Codes between commas or spaces."""
    return tuple(text.upper().replace(",", " ").split())


def read_tenors(text: str) -> Floats:
    try:
        years = np.unique([float(word) for word in listed(text)])
    except ValueError:
        years = np.empty(0)
    if not (years.size and np.all((years > 0) & (years <= _LONGEST_YEARS))):
        raise InputError(
            f"--tenors is {text}; give years above 0 and at most {_LONGEST_YEARS}, such as 2,5,10"
        )
    return years


def chosen_curve(market: Replay, name: str | None, codes: str | None, **options: Any) -> NamedCurve:
    """The curve that the options ask for; those that are None keep the table's or the default."""
    changes = {key: value for key, value in options.items() if value is not None}
    if codes is not None:
        if not listed(codes):
            raise InputError("--quotes is empty; list some codes, such as JIBAR3M,SWAP2Y")
        changes["quotes"] = listed(codes)
    if name:
        settings = curve_settings(market, name)
    elif codes:
        settings = CurveSettings("custom", changes["quotes"])
    else:
        settings = next(iter(market.settings_of(CurveSettings)), None) or suited_curve(market)
    if changes.get("method", "nss") != "nss":
        changes["weights"] = {}
    settings = replace(settings, **changes)
    for option, methods in (
        ("interpolator", ("perfect_fit", "best_decency")),
        ("tolerance", ("best_decency",)),
    ):
        if option in changes and settings.method not in methods:
            raise InputError(f"--{option} needs --method {' or '.join(methods)}")
    return build(market, settings, np.arange(len(market.days)))

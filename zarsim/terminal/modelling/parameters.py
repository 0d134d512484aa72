"""A model's parameters on the command line, where rates and volatilities are in percent."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from instruments.errors import InputError, suggestion
from instruments.models.model import Model
from instruments.options.settings import volatility_fault
from instruments.settings import from_percent

Fixed = Annotated[
    list[str] | None,
    typer.Option("--fix", metavar="NAME=VALUE", help="Hold a parameter, as in reversion=0.05."),
]
_IN_PERCENT = ("volatilities", "diffusion")


def read_pair(option: str, text: str, example: str) -> tuple[str, float]:
    name, _, typed = text.partition("=")
    try:
        value = float(typed)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{option} is {text}; write it like {example}")
    return name.strip(), value


def read_fixed(kind: type[Model], texts: Sequence[str] | None) -> dict[str, float]:
    fixed = {}
    for text in texts or ():
        name, value = read_pair("--fix", text, "reversion=0.05")
        if name not in kind.ranges:
            known, hint = ", ".join(kind.ranges), suggestion(name, kind.ranges)
            raise InputError(f"--fix {text}: {kind.name} has {known}, and no {name}{hint}")
        fixed[name] = from_percent(value) if kind.ranges[name].percent else value
    if faults := kind.range_faults(fixed):
        raise InputError(*(f"--fix: {fault}" for fault in faults))
    return fixed


def read_volatility(option: str, percent: float, least: float = 0.003) -> float:
    if fault := volatility_fault(option, from_percent(percent), least):
        raise InputError(fault)
    return from_percent(percent)


def read_normal_volatility(percent: float) -> float:
    if not 0.05 <= percent <= 20:
        raise InputError(f"--normal-vol is {percent:g}; it is in percent, so 120 bp is 1.2")
    return from_percent(percent)


def shown(model: Model) -> dict[str, Any]:
    """Its parameters, with a table of volatilities as rows."""
    figures: dict[str, Any] = {}
    for name, value in model.parameters().items():
        percent = name in _IN_PERCENT or (name in model.ranges and model.ranges[name].percent)
        figures[name] = value * (100 if percent else 1)
    if "volatilities" in figures:
        rows = zip(figures.pop("tenors"), figures["volatilities"], strict=True)
        figures["volatilities"] = [
            {"years": years} | {f"factor_{k + 1}": each for k, each in enumerate(row)}
            for years, row in rows
        ]
    for name in ("drift", "diffusion"):
        if getattr(figures.get(name), "ndim", 0) == 2:
            figures[name] = [
                {"factor": number + 1} | {f"column_{k + 1}": each for k, each in enumerate(row)}
                for number, row in enumerate(figures[name])
            ]
    return figures

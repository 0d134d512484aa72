"""The ``[margin]`` table."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Any, ClassVar, Literal, TypeAlias, get_args

from instruments.errors import InputError
from instruments.settings import Percent, Rate, Settings

Method: TypeAlias = Literal["standard", "per_contract", "scenario", "portfolio_var"]
Estimate: TypeAlias = Literal["historical", "deviations"]
Answer: TypeAlias = Literal["credit", "carry", "sell", "cut"]


@dataclass(frozen=True)
class MarginChange:
    """Rules that apply from the close of `date`. What it leaves out stays as it was."""

    date: date
    method: Method | None = None
    skew: bool | None = None
    estimate: Estimate | None = None
    multiplier: float | None = None
    maintenance: Percent | None = None
    imr: Mapping[str, float] = field(default_factory=dict)
    csmr: Mapping[str, float] = field(default_factory=dict)
    ssmr: Mapping[str, float] = field(default_factory=dict)
    vsr: Mapping[str, Percent] = field(default_factory=dict)


@dataclass(frozen=True)
class Margin(Settings):
    """The clearing house's rules and the broker's. A table's key is a family or a future."""

    table: ClassVar[str] = "margin"

    interest_rate: Rate | None = None
    """Earned on initial margin; by default the cash rate less 25 basis points, at least zero."""
    imr: Mapping[str, float] = field(default_factory=dict)
    """Rand for one future. Otherwise the data's ``:imr``, or an estimate."""
    csmr: Mapping[str, float] = field(default_factory=dict)
    """Rand for each future in a calendar spread. Without it, expiries do not offset."""
    ssmr: Mapping[str, float] = field(default_factory=dict)
    """Rand for each future in a spread between the families of a series group."""
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The families of each series group, under any name."""
    method: Method = "standard"
    """Standard is scenario margin, with portfolio VaR for rate contracts that have no given IMR."""

    vsr: Mapping[str, Percent] = field(default_factory=dict)
    """The volatility scanning range: by default 3.5 points, and 1 on a rate contract."""
    skew: bool = True
    """Whether options are margined at their strike's volatility, or at the money's."""
    price_steps: int = 4
    """Scenarios between no move and a move of one IMR."""
    volatility_steps: tuple[float, ...] = (-1.0, 1.0)
    """The scenarios' volatilities, in scanning ranges from today's."""

    estimate: Estimate = "historical"
    """An IMR is the historical two-day loss at `confidence`, or 3.5 daily standard deviations."""
    confidence: Percent = 0.997
    lookback_days: int = 750
    stressed_days: int = 250
    reset_weeks: int = 2
    fallback_imr: Percent = 0.10
    """The requirement as a part of a contract's value, until there is history to estimate it."""
    curve_shift_bp: float = 60.0
    """The move of each curve point under portfolio VaR."""

    multiplier: float = 1.0
    """The broker's requirement as a multiple of the clearing house's."""
    maintenance: Percent = 1.0
    """The part of the requirement to which the deposit may fall before it is topped up."""
    standby_credit: float = 0.0
    """Rand beyond the credit line, which must be drawn before it can be used."""
    on_call: tuple[Answer, ...] = ()
    """What the account does, in this order, about a call that its strategies leave unmet."""
    close_out_cost: Percent = 0.005
    """The part of each future's value that a forced close-out loses."""
    change: tuple[MarginChange, ...] = ()

    def __post_init__(self) -> None:
        if faults := list(self._faults()):
            raise InputError(*faults)
        self.by_date()

    def by_date(self) -> list[tuple[date, "Margin"]]:
        """The rules in force from each change's date, oldest first."""
        dated: list[tuple[date, Margin]] = []
        for change in sorted(self.change, key=lambda change: change.date):
            rules = dated[-1][1] if dated else self
            new: dict[str, Any] = {}
            for name in (each.name for each in fields(change) if each.name != "date"):
                value = getattr(change, name)
                if value is not None:
                    merge = isinstance(value, Mapping)
                    new[name] = {**getattr(rules, name), **value} if merge else value
            try:
                dated.append((change.date, replace(rules, change=(), **new)))
            except InputError as error:
                faults = (f"change of {change.date}: {fault}" for fault in error.faults)
                raise InputError(*faults) from None
        return dated

    def _faults(self) -> Iterator[str]:
        choices = [("method", self.method, Method), ("estimate", self.estimate, Estimate)]
        for name, word, kind in (*choices, *(("on_call", word, Answer) for word in self.on_call)):
            if word not in get_args(kind):
                yield f'{name} has "{word}"; use one of {", ".join(get_args(kind))}'
        for name in ("imr", "csmr", "ssmr"):
            for key, rand in getattr(self, name).items():
                if not 0 <= rand < math.inf:
                    yield f"{name} for {key} is {rand:g}; it is rand, and cannot be negative"
        for key, points in self.vsr.items():
            if not 0 <= points < 1:
                yield f"vsr for {key} is {points:.0%}; it must be from 0% to 100%, such as 3.5%"
            elif 0 < points < 0.001:
                yield f"vsr for {key} is {points:.3%}; a scenario gives it in points, such as 3.5"
        if 0 < self.fallback_imr < 0.005:
            yield f"fallback_imr is {self.fallback_imr:.2%}; a scenario gives it in percent (10)"
        if self.multiplier > 100:
            yield f"multiplier is {self.multiplier:g}; it is a multiple, so 125% is 1.25"
        for name, low, high in (
            ("confidence", 0.5, 1),
            ("maintenance", 0.1, 1),
            ("fallback_imr", 0, 1),
            ("close_out_cost", 0, 1),
        ):
            if not low <= (share := getattr(self, name)) <= high:
                yield (
                    f"{name} is {share:.4g} as a fraction; it must be from {low:.0%} to {high:.0%},"
                    " written in percent in a scenario and as a fraction in Python"
                )
        for name, least in (
            ("multiplier", 1),
            ("price_steps", 1),
            ("lookback_days", 60),
            ("stressed_days", 0),
            ("reset_weeks", 1),
            ("curve_shift_bp", 0),
            ("standby_credit", 0),
        ):
            if not least <= getattr(self, name) < math.inf:
                yield f"{name} is {getattr(self, name):g}; it must be at least {least}"
        if not self.volatility_steps:
            yield "volatility_steps needs at least one step; [0] leaves volatility as it is"
        grouped = [family for families in self.groups.values() for family in families]
        for family in sorted({family for family in grouped if grouped.count(family) > 1}):
            yield f"groups lists {family} twice; a family belongs to one series group"
        if "credit" in self.on_call and not self.standby_credit:
            yield 'on_call has "credit", but there is no standby_credit to draw'

"""The ``[margin]`` table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from instruments.errors import InputError
from instruments.settings import Percent, Rate, Settings


@dataclass(frozen=True)
class Margin(Settings):
    table: ClassVar[str] = "margin"

    interest_rate: Rate | None = None
    """Earned on initial margin; by default the cash rate less 25 basis points, at least zero."""
    imr: Mapping[str, float] = field(default_factory=dict)
    """Rand for one contract, by code or family. Otherwise the data's ``:imr``, or an estimate."""
    csmr: Mapping[str, float] = field(default_factory=dict)
    """Rand for one calendar spread, by family."""
    fallback_imr: Percent = 0.10
    """The requirement as a part of a contract's value, until there is history to estimate it."""
    close_out_cost: Percent = 0.005
    """The part of each contract's value that a forced close-out loses."""

    def __post_init__(self) -> None:
        amounts = (*self.imr.values(), *self.csmr.values(), self.fallback_imr, self.close_out_cost)
        if any(amount < 0 for amount in amounts):
            raise InputError("margin requirements and costs cannot be negative")

"""The rates at which a book lends and borrows."""

from dataclasses import dataclass
from typing import ClassVar

from instruments.errors import InputError
from instruments.settings import Percent, Rate, Settings


@dataclass(frozen=True)
class Funding(Settings):
    """The call account and the carry market. All rates are simple, actual/365."""

    table: ClassVar[str] = "funding"

    cash_rate: Rate = 0.0
    """Earned on a positive balance."""
    overdraft_rate: Rate | None = None
    """Paid on a negative balance; the cash rate by default."""
    carry_rate: Rate | None = None
    """Prices and marks carries, and futures that have no quote; the cash rate by default."""
    credit_line: float | str = 0.0
    """How far the account may go below zero: rand, or a series that holds until it changes."""
    fund_longs: bool = False
    """Whether bonds held are carried out overnight whenever cash is below zero."""
    haircut: Percent = 0.0
    """The part of a bond's value that cannot be borrowed against, under `fund_longs`."""

    def __post_init__(self) -> None:
        if not isinstance(self.credit_line, str) and self.credit_line < 0:
            raise InputError("credit_line is how much may be borrowed, so it cannot be negative")
        if not 0 <= self.haircut < 1:
            raise InputError("haircut must be at least 0% and below 100%")
        for name in ("cash_rate", "overdraft_rate", "carry_rate"):
            rate = getattr(self, name)
            if isinstance(rate, int | float) and not -1 < rate < 1:
                raise InputError(
                    f"{name} is {rate:.0%} a year; a scenario gives rates in percent (7.5), "
                    "and Python in fractions (0.075)"
                )

    @property
    def overdraft(self) -> Rate:
        return self.cash_rate if self.overdraft_rate is None else self.overdraft_rate

    @property
    def carry(self) -> Rate:
        return self.cash_rate if self.carry_rate is None else self.carry_rate

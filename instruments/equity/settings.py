"""The rules of the share market."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from instruments.arrays import Days, as_days
from instruments.conventions import Calendar
from instruments.errors import InputError
from instruments.settings import Percent, Settings

Unit: TypeAlias = Literal["rand", "cents"]

_JSE_SETTLEMENT = {date(1980, 1, 1): 5, date(2016, 7, 11): 3}


@dataclass(frozen=True)
class Equities(Settings):
    table: ClassVar[str] = "equities"

    shares: tuple[str, ...] = ()
    """Series of the data that are shares, and need no ``[[share]]`` table of their own."""
    prices: Unit = "rand"
    """The unit of a share's quotes, and of its dividends, rights and warrants."""
    settlement_days: int | Mapping[date, int] = field(default_factory=_JSE_SETTLEMENT.copy)
    """The lag, or the lag for trades from each date. The first also serves before its date."""
    transfer_tax: Percent = 0.0025
    """On the consideration of each purchase."""
    borrowing_fee: Percent = 0.0
    """Yearly, on the value of shares borrowed to deliver a short sale."""
    notice_days: int = 10
    """Business days before its last day to trade that a dividend is known, unless it says."""
    curve: str | None = None
    """The curve for forward prices, such as ``swap``; by default the carry rate, flat."""
    futures_settle: Literal["shares", "cash"] = "shares"

    def __post_init__(self) -> None:
        check_unit(self.prices)
        check_fee("borrowing_fee", self.borrowing_fee)
        if not 0 <= self.transfer_tax < 0.05:
            raise InputError(
                f"transfer_tax is {self.transfer_tax:.0%}; a scenario gives it in percent (0.25), "
                "and Python as a fraction (0.0025)"
            )
        if not self._lags or not all(0 <= lag <= 30 for lag in self._lags.values()):
            raise InputError("settlement_days must be from 0 to 30 business days")
        if self.notice_days < 0:
            raise InputError("notice_days cannot be negative")
        if self.futures_settle not in ("shares", "cash"):
            raise InputError(f'futures_settle is "{self.futures_settle}"; use "shares" or "cash"')
        if isinstance(self.shares, str):
            object.__setattr__(self, "shares", (self.shares,))

    def settles(self, calendar: Calendar, trades: Days) -> Days:
        starts, lags = zip(*sorted(self._lags.items()), strict=True)
        rule = np.maximum(np.searchsorted(as_days(starts), trades, side="right") - 1, 0)
        return calendar.add_business_days(trades, np.array(lags)[rule])

    @property
    def _lags(self) -> Mapping[date, int]:
        lags = self.settlement_days
        return lags if isinstance(lags, Mapping) else {date.min: lags}


def check_unit(prices: str | None) -> None:
    if prices not in (None, "rand", "cents"):
        raise InputError(f'prices is "{prices}"; use "rand" or "cents"')


def check_fee(name: str, fee: float | None) -> None:
    if fee is not None and not 0 <= fee < 1:
        raise InputError(f"{name} is {fee:.0%} a year; it must be at least 0% and below 100%")

"""Shocks to figures that are often given or modelled, with no series of their own to move.

Each writes a series that is laid over the figure, whatever its source.
"""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from instruments.arrays import BASIS_POINT, Floats
from instruments.equity import EquityOption
from instruments.errors import InputError, suggestion
from instruments.funding import Funding
from instruments.index_futures.future import INDEX
from instruments.instrument import Instrument
from instruments.options.listing import base_family
from instruments.options.option import FutureOption
from instruments.otc_options.contract import OtcOption
from instruments.settings import Percent
from market_replay.history import History, Series
from market_replay.replay import Replay
from market_replay.shocks.curve import RATE_UNIT
from market_replay.shocks.shock import Ramp, check_size
from market_replay.shocks.stage import LABEL, Stage

_CARRY_SHIFT, _CREDIT_SCALE = "CARRY:rate_shift", "CREDIT_LINE:scale"
_CARRY, _CREDIT_LINE = "CARRY:rate", "CREDIT_LINE:rand"
_POINTS = "a scenario gives ten points of volatility as 10, and Python as 0.1"


@dataclass(frozen=True, kw_only=True)
class ContractShock(Ramp):
    by: Percent
    contracts: tuple[str, ...] = ()
    """Families of futures, such as ``ALSI`` or ``R186``; all by default."""

    field: ClassVar[str]
    on: ClassVar[str] = "options"
    unit: ClassVar[str] = " points"

    @property
    def families(self) -> list[str]:
        return list(dict.fromkeys(map(base_family, self.contracts)))

    def apply(self, history: History, stage: Stage) -> History:
        move, scale = self.by * self.progress(stage), self.field.endswith("scale")
        for family in self.families or ["ALL"]:
            self._check_held(family, stage)
            history = stage.overlaid(history, f"{family}:{self.field}", move, scale=scale)
        return history

    def reaches(self, instrument: Instrument) -> str | None:
        """The name under which the instrument feels this shock; None if it does not."""
        return instrument.family if isinstance(instrument, FutureOption) else None

    def _check_held(self, family: str, stage: Stage) -> None:
        held = {base_family(name) for one in stage.book or () if (name := self.reaches(one))}
        if stage.book is not None and not (held if family == "ALL" else family in held):
            on = "" if family == "ALL" else f" on {family}{suggestion(family, held)}"
            raise InputError(f"the {self.use} shock matches nothing: the book has no {self.on}{on}")

    def describe(self) -> str:
        return " ".join(
            [*self.contracts, self.use, f"{self.by * 100:+g}{self.unit}{self.timing()}"]
        )


@dataclass(frozen=True, kw_only=True)
class VolatilityMove(ContractShock):
    """Adds `by` to the volatility of every option on a future, a bond, a rate or a share."""

    use: ClassVar[str] = "volatility"
    field: ClassVar[str] = "vol_shift"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_size(self.by, 2, _POINTS)

    def reaches(self, instrument: Instrument) -> str | None:
        if isinstance(instrument, OtcOption):
            return instrument.underlying
        if isinstance(instrument, EquityOption):
            return "ALSI" if instrument.underlying == INDEX else instrument.underlying
        return super().reaches(instrument)


@dataclass(frozen=True, kw_only=True)
class SkewMove(ContractShock):
    """Adds `by` to the volatility of a strike 10% below the future, and takes it off 10% above."""

    use: ClassVar[str] = "skew"
    field: ClassVar[str] = "skew_shift"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_size(self.by, 0.5, _POINTS)


@dataclass(frozen=True, kw_only=True)
class MarginRise(ContractShock):
    """Initial margin rises `by` a share of itself."""

    use: ClassVar[str] = "margin"
    field: ClassVar[str] = "margin_scale"
    on: ClassVar[str] = "futures or options"
    unit: ClassVar[str] = "%"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_size(self.by, 20, "a scenario gives a rise of a half as 50, and Python as 0.5")
        if self.by < -1:
            raise InputError(f"by is {self.by:.0%}, but margin cannot fall by more than 100%")

    def reaches(self, instrument: Instrument) -> str | None:
        return instrument.family if instrument.venue == "SAFEX" else None


@dataclass(frozen=True, kw_only=True)
class CarryRateMove(Ramp):
    """The carry rate alone rises `by`. A parallel move also moves the series that it names."""

    use: ClassVar[str] = "carry_rate"
    by: Percent

    def __post_init__(self) -> None:
        super().__post_init__()
        check_size(self.by, 0.2, RATE_UNIT)

    def apply(self, history: History, stage: Stage) -> History:
        return stage.overlaid(history, _CARRY_SHIFT, self.by * self.progress(stage), scale=False)

    def describe(self) -> str:
        return f"carry rate {self.by / BASIS_POINT:+g} bp{self.timing()}"


@dataclass(frozen=True, kw_only=True)
class CreditLineCut(Ramp):
    """The credit line changes `by` a share of itself."""

    use: ClassVar[str] = "credit_line"
    by: Percent = -1.0
    """All of it is withdrawn by default."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not -1 <= self.by < 0:
            raise InputError(
                f"by is {self.by:.0%}; a cut is below 0 and at most -100%, as in -50 for half"
            )

    def apply(self, history: History, stage: Stage) -> History:
        if not stage.market.setting(Funding).credit_line:
            raise InputError(
                "the credit_line shock has no line to cut; give a credit_line under [funding]"
            )
        return stage.overlaid(history, _CREDIT_SCALE, self.by * self.progress(stage), scale=True)

    def describe(self) -> str:
        return f"credit line {self.by * 100:+g}%{self.timing()}"


def funding_under(market: Replay, day_row: int, extra_credit: float) -> tuple[History, Funding]:
    """The data and funding of a run in which the carry rate and the credit line feel their shocks.

    `extra_credit` is rand added to the line after the chosen day, which is the market's `day_row`.
    """
    history, funding = market.history, market.setting(Funding)

    def series(name: str, values: Floats) -> History:
        return history.updated({name: Series(market.days, values, "the stress", LABEL)})

    def overlay(name: str, neutral: float) -> Floats:
        return np.nan_to_num(market.quotes(name, stale_days=np.inf).values, nan=neutral)

    if _CARRY_SHIFT in history:
        history = series(_CARRY, market.rate(funding.carry) + overlay(_CARRY_SHIFT, 0.0))
        funding = replace(funding, carry_rate=_CARRY)
    if _CREDIT_SCALE in history or extra_credit:
        line = funding.credit_line
        given = market.quotes(line, stale_days=np.inf).required() if isinstance(line, str) else line
        extra = extra_credit * (np.arange(len(market.days)) > day_row)
        history = series(_CREDIT_LINE, given * overlay(_CREDIT_SCALE, 1.0) + extra)
        funding = replace(funding, credit_line=_CREDIT_LINE)
    return history, funding

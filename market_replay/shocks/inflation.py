"""Shocks to CPI and to real yields, and CPI's course in a market where nothing happens."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from instruments.arrays import BASIS_POINT, ONE_DAY, ONE_MONTH, Floats, Ints, as_days
from instruments.errors import InputError
from instruments.inflation.cpi import LAG, as_months, month_range
from instruments.inflation.published import (
    RELEASE_DAY,
    SERIES,
    STRESS_BASE,
    PublishedCpi,
    published_cpi,
)
from instruments.settings import Percent
from market_replay.history import History, Series
from market_replay.shocks.curve import RATE_UNIT
from market_replay.shocks.factors import Factor
from market_replay.shocks.shock import Ramp, check_size
from market_replay.shocks.stage import LABEL, Continuation, Stage

_LEAST_SHARE = 0.01


class CpiContinuation(Continuation):
    """Months not yet out on the chosen day grow at the projection of ``[cpi]``."""

    def series(self, stage: Stage) -> Mapping[str, Series]:
        if SERIES not in stage.market.names:
            return {}
        cpi, data = published_cpi(stage.market), stage.market.history[SERIES]
        known = cpi.index.months <= cpi.latest[0]
        last = cpi.rules.latest(stage.days[-1:])
        months = month_range(cpi.latest[0], last[0])[1:]
        # A month's index is the reference CPI of the first day of the month LAG later.
        values = cpi.projected(as_days(months + LAG)[None, :])[0]
        continued = Series(
            as_days(np.concatenate([cpi.index.months[known], months])),
            np.concatenate([cpi.index.values[known], values]),
            data.origin,
            f"{data.label} {LABEL}".strip(),
        )
        base = Series(data.days[:1], np.array([cpi.index.base or 0.0]), "the stress")
        # The calendar of releases is public in advance, so it is not cut at the day.
        calendar = {name: one for name, one in stage.market.history.items() if name == RELEASE_DAY}
        return {SERIES: continued, STRESS_BASE: base, **calendar}


def release_rows(history: History, stage: Stage, what: str) -> Ints:
    """For each month of CPI that comes out during the stress, its place among the stage's days."""
    cpi = _published(stage, what)
    beyond = cpi.known_until + ONE_DAY
    if np.isnan(cpi.projected(beyond)[0]):
        raise InputError(f"{what} cannot carry CPI on: {cpi.why(beyond[0], 0)}")
    months = as_months(history[SERIES].days)
    out = cpi.rules.release_days(months[months > cpi.latest[0]])
    return np.searchsorted(stage.days, out)


def _published(stage: Stage, what: str) -> PublishedCpi:
    if SERIES not in stage.market.names:
        raise InputError(f"{what} matches no series: the data has no CPI; add it")
    return published_cpi(stage.market)


def with_cpi_scaled(history: History, scales: Floats) -> History:
    """`history` with its last months of CPI multiplied by `scales`."""
    values = history[SERIES].values.copy()
    values[len(values) - len(scales) :] *= scales
    return history.updated({SERIES: replace(history[SERIES], values=values)})


def is_breakeven(factor: Factor) -> bool:
    """Whether it quotes a swap's rate of inflation, which moves against real yields."""
    return re.fullmatch(r"(ZCIS|YOYIS)\d+Y", factor.code) is not None


@dataclass(frozen=True, kw_only=True)
class CpiMove(Ramp):
    """The index ends `by` above its projection. Each release shows what has happened by then."""

    use: ClassVar[str] = "cpi"

    by: Percent

    def __post_init__(self) -> None:
        super().__post_init__()
        check_size(self.by, 0.9, "a scenario gives a rise of 3% as 3, and Python as 0.03")

    def apply(self, history: History, stage: Stage) -> History:
        rows = release_rows(history, stage, "the cpi shock")
        progress = self.progress(stage)[rows]
        if not progress.any():
            raise InputError("the cpi shock would move nothing: no CPI comes out during the stress")
        scales = np.maximum(1 + stage.multiple * self.by * progress, _LEAST_SHARE)
        return with_cpi_scaled(history, scales)

    def duration(self, stage: Stage) -> int:
        """It is complete only once the last of it has been published and has passed the lag."""
        calendar = stage.market.calendar
        done = calendar.add_business_days(as_days([stage.day]), super().duration(stage))
        felt = as_days(
            _published(stage, "the cpi shock").rules.latest(done - ONE_DAY) + ONE_MONTH + LAG
        )
        return len(calendar.business_days(stage.day, calendar.following(felt)[0].item())) - 1

    def describe(self) -> str:
        return f"CPI {self.by * 100:+g}%{self.timing()}"


@dataclass(frozen=True, kw_only=True)
class RealYieldMove(Ramp):
    """Real yields rise `by`, and nominal ones do not, so breakevens fall by as much."""

    use: ClassVar[str] = "real_yield"

    by: Percent
    series: tuple[str, ...] = ()
    """Codes, or patterns such as ``I20*``. By default every linker and real-rate swap."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_size(self.by, 0.2, RATE_UNIT)

    def apply(self, history: History, stage: Stage) -> History:
        move = self.by * self.progress(stage)
        factors = stage.select("the real_yield shock", ["real"], self.series)
        moves = {factor.name: move for factor in factors}
        if not self.series:
            moves |= {name: -move for name, one in stage.factors.items() if is_breakeven(one)}
        return stage.moved(history, moves)

    def describe(self) -> str:
        of = f" in {', '.join(self.series)}" if self.series else ""
        return f"real yields {self.by / BASIS_POINT:+g} bp{of}{self.timing()}"

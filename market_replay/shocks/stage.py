"""The stage on which a stress plays: a chosen day, and the business days after it."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from fnmatch import fnmatchcase
from typing import TypeVar

import numpy as np

from instruments.arrays import Days, Floats, as_days
from instruments.discovery import subclasses
from instruments.errors import InputError, suggestion
from instruments.instrument import Instrument
from instruments.market import Release
from market_replay.history import History, Series
from market_replay.replay import Replay
from market_replay.shocks.factors import Factor, Kind, find_factors

T = TypeVar("T")
LABEL = "stressed"
_LEAST_SHARE = 0.01
"""No multiple of a fall takes a price below this share of itself."""


class Continuation:
    """Carries a series that is not a daily quote, such as CPI, past the chosen day.

    Defining a subclass in this package is enough.
    """

    def series(self, stage: "Stage") -> Mapping[str, Series]:
        """Whole series, by name: as they were known on the day, and then as if nothing happened."""
        return {}


@dataclass(frozen=True, eq=False)
class Stage:
    """Up to the close of `day` the data is never changed, so the book is the one really held."""

    market: Replay
    """A market of the chosen day alone, with the run's settings. Its history is all the data."""
    length: int
    """The number of business days after the chosen one."""
    multiple: float = 1.0
    """Every shock is this many times its stated size."""
    needed: frozenset[str] = frozenset()
    """The series that the book depends on."""
    book: tuple[Instrument, ...] | None = None
    """What the book has held or would deal in a still market; None if that is not known."""
    notes: dict[str, bool] = field(default_factory=dict)
    """What the shocks had to assume, for the report; true if it must come before any figure."""

    @property
    def day(self) -> date:
        return self.market.dates[0]

    @property
    def days(self) -> Days:
        calendar, length = self.market.calendar, self.length
        steps = np.arange(1, length + 1)
        return self.keep(
            ("days", length),
            lambda: np.busday_offset(as_days(self.day), steps, busdaycal=calendar.busdays),
        )

    @property
    def factors(self) -> dict[str, Factor]:
        """The daily series that are live on the chosen day."""

        def find() -> dict[str, Factor]:
            releases = subclasses(Release, "instruments")
            found = find_factors(self.market).items()
            return {name: one for name, one in found if not any(r.covers(name) for r in releases)}

        return self.keep("factors", find)

    def keep(self, key: Hashable, work: Callable[[], T]) -> T:
        """Do `work`, such as a calibration, once for all the cases and paths of this day."""
        return self.market.keep(("stage", key), work)

    def note(self, text: str, *, warn: bool = False) -> None:
        self.notes[text] = warn

    def still(self) -> History:
        """The data up to the day, and then no news: futures meet their spot, and shares go ex."""
        return self.keep(("still", self.length), self._still)

    def select(self, what: str, kinds: Iterable[Kind], names: Iterable[str] = ()) -> list[Factor]:
        """The factors of these kinds; or those of them that `names` match, with their futures.

        A name may hold ``*``. `what` names the shock in the error that no match brings.
        """
        kinds = tuple(kinds)
        able = [factor for factor in self.factors.values() if factor.kind in kinds]
        chosen = {}
        for name in names or ["*"]:
            matched = [
                factor
                for factor in able
                if fnmatchcase(factor.code, name) or fnmatchcase(factor.underlying, name)
            ]
            if not matched:
                codes = sorted({factor.code for factor in able})
                hint = suggestion(name, codes) or (
                    f"; it can move {', '.join(codes[:12])}" if codes else "; add one to the data"
                )
                named = f" named {name}" if names else ""
                raise InputError(
                    f"{what} matches no series: none of its kind{named} is quoted on "
                    f"{self.day}{hint}"
                )
            chosen.update({factor.name: factor for factor in matched})
        return list(chosen.values())

    def moved(self, history: History, moves: Mapping[str, Floats]) -> History:
        """`history`, which came from `still`, with factors moved on each of `days`.

        A move is the whole change since the chosen day: 0.01 adds a point to a rate, and a
        hundredth of itself to a price or volatility. The `multiple` is applied here.
        """
        changed = {}
        for name, move in moves.items():
            factor, values = self.factors[name], history[name].values.copy()
            if factor.proportional:
                values[-self.length :] *= np.maximum(1 + self.multiple * move, _LEAST_SHARE)
            else:
                values[-self.length :] += self.multiple * move * factor.unit
            values[-self.length :] = np.round(values[-self.length :], 7)  # a yield's last place
            changed[name] = replace(history[name], values=values)
        return history.updated(changed)

    def overlaid(self, history: History, name: str, move: Floats, *, scale: bool) -> History:
        """Add to a series, such as ``ALL:vol_shift``, that is laid over a figure of any source.

        One that `scale`s begins at 1 and moves by shares; any other begins at 0.
        """
        neutral = float(scale)
        before = history.get(name, Series(as_days([self.day]), np.array([neutral]), "the stress"))
        latest = np.searchsorted(before.days, self.days, side="right") - 1
        values = np.where(latest < 0, neutral, before.values[latest])
        move = self.multiple * move
        values = values * np.maximum(1 + move, 0) if scale else values + move
        return history.updated({name: self.continued(before, values)})

    def continued(self, series: Series, values: Floats) -> Series:
        """A series up to the chosen day, and then these values, one for each of `days`."""
        past = series.until(self.day)
        label = series.label if LABEL in series.label else f"{series.label} {LABEL}".strip()
        days, values = np.concatenate([past.days, self.days]), np.concatenate([past.values, values])
        return replace(past, days=days, values=values, label=label, lines=None)

    def convergence(self, factor: Factor) -> Floats:
        """A quoted future's own move in a still market: its basis runs off by the close-out."""
        spot = self.factors.get(factor.underlying)
        if spot is None or factor.expiry is None or factor.expiry <= self.day:
            return np.zeros(self.length)
        elapsed = (self.days - as_days(self.day)).astype(float) / (factor.expiry - self.day).days
        side = self.factors.get(factor.code, factor)  # a bid keeps its distance from the mid
        basis = spot.level / spot.unit * side.unit * factor.per_underlying - side.level
        return np.asarray(basis * np.minimum(elapsed, 1), dtype=np.float64)

    def _still(self) -> History:
        data = self.market.history
        series = dict(data.until(self.day))
        for name, factor in self.factors.items():
            past = data.get(name, Series(as_days([]), np.empty(0), "the stress"))
            left = factor.left_by_actions(self.days) / factor.left_by_actions(self.market.days)
            series[name] = self.continued(past, (factor.level + self.convergence(factor)) * left)
        for kind in subclasses(Continuation, __package__):
            series.update(kind().series(self))
        return History(series, data.inputs)

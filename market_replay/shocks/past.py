"""How each of today's series moved on each past day, or would have by its neighbours."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np

from instruments.arrays import Bools, Floats, Ints, as_days
from instruments.codes import split_future
from instruments.errors import InputError
from instruments.index_futures.future import INDEX
from instruments.inflation.linker import is_real_rate
from market_replay.history import History
from market_replay.replay import Replay
from market_replay.shocks.factors import Factor
from market_replay.shocks.shock import lasting
from market_replay.shocks.stage import Stage

_VITAL = ("long", "real", "price")
"""The kinds that a window must be able to move, if the book depends on them."""
_BOND = re.compile(r"R\d{3,4}")


class Past:
    """Row i is the step from the close before `days[i]` to that one: a difference for a rate, and
    the logarithm of a ratio for a price. NaN is a step that nothing in the data speaks for."""

    @classmethod
    def of(cls, stage: Stage) -> "Past":
        return stage.keep("past", lambda: cls(stage))

    def __init__(self, stage: Stage) -> None:
        now, data = stage.market, stage.market.history
        first = min((data[n].days[0] for n in stage.factors if n in data), default=now.days[0])
        self._market = Replay(data, first.item(), data.last_day, now.settings, (), now.stale_days)
        self._factors = stage.factors
        self.days = self._market.days
        self.names = list(stage.factors)
        leaders = {name: self._leader(factor) for name, factor in stage.factors.items()}
        led = {one.name: one for one in leaders.values()}
        # Short gaps are bridged first, so that a bridged series can stand in for an absent one.
        fresh = {name: self._steps(name, one, 0) for name, one in led.items()}
        own = {
            name: self._bridged(one, self._stand_in(one, led, fresh)) for name, one in led.items()
        }
        whole = {
            name: np.where(np.isnan(own[name]), self._stand_in(one, led, own), own[name])
            for name, one in led.items()
        }
        shape = (len(self.names), len(self.days))
        self.steps = np.reshape([whole[leaders[name].name] for name in self.names], shape).T
        self._borrowed = np.isnan(np.reshape([own[leaders[n].name] for n in self.names], shape).T)
        self._proportional = np.array([one.proportional for one in stage.factors.values()], bool)

    def rows(self, start: date | None, end: date | None) -> range:
        """The steps from the close of `start` to that of `end`; all of them by default."""
        first, last = self.days[0].item(), self.days[-1].item()
        for name, day in (("start", start), ("end", end)):
            if day and not first <= day <= last:
                raise InputError(
                    f"{name} is {day}, which is outside the data ({first} to {last}); add that "
                    "history, or use a built-in episode"
                )
        closes = np.searchsorted(self.days, as_days([start or first, end or last]), side="right")
        return range(int(closes[0]), int(closes[1]))

    def starts(self, stage: Stage, rows: range, length: int) -> Ints:
        """The first rows of the stretches of `length` steps that can move the whole book."""
        unknown = np.concatenate([[0], np.cumsum(~self._usable(stage))])
        firsts = np.arange(rows.start, rows.stop - length + 1)
        return np.asarray(firsts[unknown[firsts + length] == unknown[firsts]])

    def check(self, stage: Stage, rows: range) -> None:
        """Refuse steps that would leave part of the book where it is for want of data."""
        unusable = np.flatnonzero(~self._usable(stage)[rows.start : rows.stop])
        if len(unusable):
            row = rows.start + int(unusable[0])
            lacking = [self.names[i] for i in self._vital(stage) if np.isnan(self.steps[row, i])]
            raise InputError(
                f"the data has no move of {', '.join(lacking[:4]) or 'any series'} on "
                f"{self.days[row]}, nor of a series that could stand in; add that history, raise "
                "stale_days to bridge a gap, or choose other dates"
            )

    def applied(self, history: History, stage: Stage, rows: Ints, after: int = 0) -> History:
        """`history`, moved by these steps one after another."""
        steps = self.steps[rows]
        for column in self._wanted(stage):
            name, absent = self.names[column], np.isnan(steps[:, column])
            if absent.any():
                stage.note(f"{name}: held still on past days with no data and no stand-in.")
            if (self._borrowed[rows, column] & ~absent).any():
                stage.note(f"{name}: moved with the nearest neighbours on past days with no quote.")
        total = np.cumsum(np.nan_to_num(steps), axis=0)
        total[:, self._proportional] = np.expm1(total[:, self._proportional])
        return stage.moved(
            history, dict(zip(self.names, lasting(total, stage, after).T, strict=True))
        )

    def _wanted(self, stage: Stage) -> list[int]:
        return [column for column, name in enumerate(self.names) if name in stage.needed]

    def _vital(self, stage: Stage) -> list[int]:
        return [i for i in self._wanted(stage) if self._factors[self.names[i]].kind in _VITAL]

    def _usable(self, stage: Stage) -> Bools:
        def find() -> Bools:
            known = ~np.isnan(self.steps)
            if vital := self._vital(stage):
                return np.asarray(known[:, vital].all(axis=1))
            return np.asarray(known[:, self._wanted(stage) or slice(None)].any(axis=1))

        return stage.keep(("usable", stage.needed), find)

    def _leader(self, factor: Factor) -> Factor:
        """A future moves with its underlying, and a bid or offer with its mid."""
        if factor.underlying in self._factors:
            return self._factors[factor.underlying]
        if factor.name.endswith((":bid", ":offer")):
            return self._factors.get(factor.code) or self._factors.get(f"{factor.code}:bid", factor)
        return factor

    def _levels(self, name: str, like: Factor, stale_days: float | None) -> Floats:
        values = self._market.quotes(name, stale_days=stale_days).values
        if like.proportional:
            return np.log(np.where(values > 0, values, np.nan) / like.left_by_actions(self.days))
        return values / like.unit

    def _steps(self, name: str, like: Factor, stale_days: float | None) -> Floats:
        return np.diff(self._levels(name, like, stale_days), prepend=np.nan)

    def _bridged(self, factor: Factor, stand_in: Floats) -> Floats:
        """A series' own steps. In a gap it moves with its stand-in, and then catches up."""
        level = self._levels(factor.name, factor, 0)
        quoted = ~np.isnan(level)
        if not quoted.any():
            return level
        drift = np.cumsum(np.nan_to_num(stand_in))
        latest = np.maximum.accumulate(np.where(quoted, np.arange(len(level)), 0))
        steps = np.diff(level[latest] + drift - drift[latest], prepend=np.nan)
        # A margin or a skew stands until it is next published; so does a rate between meetings.
        stands = factor.kind in ("margin", "shape") or factor.code in ("REPO", "PRIME")
        current = ~np.isnan(self._levels(factor.name, factor, np.inf if stands else None))
        inside = np.arange(len(level)) <= latest[-1]
        return np.where(current | (inside & ~np.isnan(stand_in)), steps, np.nan)

    def _stand_in(self, factor: Factor, led: dict[str, Factor], steps: dict[str, Floats]) -> Floats:
        """The steps of the series most like this one, on each day."""
        choices = [self._mean(self._siblings(factor), factor)]
        others = [one for one in led.values() if one.kind == factor.kind and one is not factor]
        if factor.kind == "price" and INDEX in steps and factor.name != INDEX:
            choices.append(steps[INDEX])
        elif factor.kind in ("short", "long", "real") and factor.code not in ("REPO", "PRIME"):
            choices.append(_between(factor.years, others, steps, len(self.days)))
        if factor.kind == "long":  # bonds that have matured since
            gone = (n for n in self._market.names if _BOND.fullmatch(n) and n not in self._factors)
            choices.append(self._mean(sorted(n for n in gone if not is_real_rate(n)), factor))
        found = choices[0]
        for choice in choices[1:]:
            found = np.where(np.isnan(found), choice, found)
        return found

    def _siblings(self, factor: Factor) -> list[str]:
        """For a contract's quote or volatility, those of its family's futures, past ones too."""
        if factor.expiry is None and factor.kind != "volatility":
            return []
        family, field = factor.code.partition("-")[0], factor.name.partition(":")[2]
        found = []
        for name in sorted(self._market.names):
            code, _, its_field = name.partition(":")
            if its_field == field and name != factor.name and code.partition("-")[0] == family:
                found += [name] if code == family or split_future(code) else []
        return found

    def _mean(self, names: Sequence[str], like: Factor) -> Floats:
        steps = np.reshape([self._steps(name, like, 0) for name in names], (-1, len(self.days)))
        counts = (~np.isnan(steps)).sum(axis=0)
        return np.where(counts > 0, np.nansum(steps, axis=0) / np.maximum(counts, 1), np.nan)


def _between(years: float, others: list[Factor], steps: dict[str, Floats], days: int) -> Floats:
    """Each day, a straight line between the nearest known terms; flat beyond the last."""
    sides = []
    for sign in (-1, 1):
        step, distance = np.full(days, np.nan), np.zeros(days)
        beyond = [one for one in others if sign * (one.years - years) >= 0]
        for one in sorted(beyond, key=lambda one: -abs(one.years - years)):
            known = ~np.isnan(steps[one.name])
            step[known], distance[known] = steps[one.name][known], abs(one.years - years) + 1e-9
        sides.append((step, distance))
    (short, below), (long, above) = sides
    blend = (short * above + long * below) / np.maximum(below + above, 1e-9)
    return np.where(np.isnan(short), long, np.where(np.isnan(long), short, blend))

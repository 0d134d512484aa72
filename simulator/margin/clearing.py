"""The account's initial margin: which rules and method apply, and on which days they have been
worked out already."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from functools import cache, cached_property, partial
from typing import TypeAlias

import numpy as np

from instruments.arrays import Floats
from instruments.errors import InputError
from instruments.market import Market
from instruments.marks import Source
from instruments.options import overlays
from instruments.options.listing import base_family
from instruments.options.option import FutureOption
from instruments.options.units import note_far_strike
from instruments.options.volatility import check_contract_name, note_assumptions
from simulator.holdings import Line
from simulator.margin.imr import Requirements
from simulator.margin.method import PAGE, Method, future_of
from simulator.margin.per_contract import PerContract
from simulator.margin.portfolio_var import PortfolioVar
from simulator.margin.scenario import ScenarioMargin
from simulator.margin.settings import Margin

Held: TypeAlias = frozenset[tuple[Line, int]]
_FIRST_STRETCH, _GROWTH, _MOST_KEPT = 4, 8, 256


class _Stretches:
    """Figures for the days ahead, on the guess that the positions will not change.

    NumPy takes hardly longer over many days than over one. So each time the guess proves right,
    a longer stretch is worked out, and a book that seldom trades costs a look-up a day.
    """

    def __init__(self) -> None:
        self._kept: dict[Held, tuple[int, Floats]] = {}

    def from_row(self, held: Held, row: int, work: Callable[[int], Floats]) -> Floats:
        """At least this row's figure. `work` is told how many days are worth working out."""
        start, rand = self._kept.get(held, (0, _NONE))
        if not start <= row < start + len(rand):
            if len(self._kept) > _MOST_KEPT:
                self._kept.clear()
            length = max(_GROWTH * len(rand) if row == start + len(rand) else 0, _FIRST_STRETCH)
            start, rand = self._kept[held] = row, work(length)
        return rand[row - start :]


_NONE = np.empty(0)


class _Regime:
    """One set of rules, up to the row `end`."""

    def __init__(self, market: Market, rules: Margin, end: int) -> None:
        self.rules, self._market, self._end = rules, market, end
        self._imr = Requirements(market, rules)
        kind = PerContract if rules.method == "per_contract" else ScenarioMargin
        self._scenarios = kind(market, rules, self._imr)
        self._totals, self._parts = _Stretches(), _Stretches()
        self._var_until = cache(self._find_var_until)
        self._scale = cache(lambda family: overlays.scale(market, family, "margin_scale"))

    @cached_property
    def _var(self) -> PortfolioVar:
        return PortfolioVar(self._market, self.rules)

    def margin(self, row: int, held: Held) -> float:
        return float(self._totals.from_row(held, row, partial(self._total, row, held))[0])

    def _total(self, row: int, held: Held, _: int) -> Floats:
        end = min(self._end, row - row % PAGE + PAGE)
        parts: dict[tuple[Method, Hashable], list[tuple[Line, int]]] = defaultdict(list)
        # In order of code, so that the sums do not depend on the order of dealing.
        for line, units in sorted(held, key=lambda position: position[0].code):
            method: Method = self._scenarios
            if row < (until := self._var_until(line)):
                method, end = self._var, min(end, until)
            parts[method, method.part(line.instrument)].append((line, units))
        margins = [
            self._parts.from_row(frozenset(part), row, partial(self._part, method, part, row, end))
            for (method, _), part in parts.items()
        ]
        days = min(len(margin) for margin in margins)
        return np.asarray(self.rules.multiplier * sum(margin[:days] for margin in margins))

    def _part(
        self, method: Method, part: list[tuple[Line, int]], row: int, end: int, length: int
    ) -> Floats:
        days = slice(row, min(row + length, end))
        # Every method's margin is in proportion to the positions, so a stress scales those.
        scaled = [
            (line.instrument, n * self._scale(line.instrument.family)[days]) for line, n in part
        ]
        return method.margin(scaled, days)

    def _find_var_until(self, line: Line) -> int:
        """The row from which a contract is not under portfolio VaR."""
        future, method = future_of(line.instrument), self.rules.method
        if not future.quoted_as_rate or method in ("per_contract", "scenario"):
            return 0
        return (
            self._end if method == "portfolio_var" else int(np.isnan(self._imr.given(future)).sum())
        )


class Clearing:
    def __init__(self, market: Market) -> None:
        settings = market.setting(Margin)
        dated = [(market.row(day), rules) for day, rules in settings.by_date()]
        self._market, self._seen = market, set[Line]()
        self._starts = [0, *(row for row, _ in dated)]
        self._rules = [settings, *(rules for _, rules in dated)]
        ends = [*self._starts[1:], len(market.days)]
        self._regime = cache(lambda index: _Regime(market, self._rules[index], ends[index]))
        _check_names(self._rules[-1], market)

    def rules(self, row: int) -> Margin:
        return self._rules[bisect_right(self._starts, row) - 1]

    def requirement(self, row: int, positions: Mapping[Line, int]) -> int:
        """Cents, for the account's net positions at this close."""
        if not self._seen.issuperset(positions):
            self._meet(row, positions)
        regime = self._regime(bisect_right(self._starts, row) - 1)
        rand = regime.margin(row, frozenset(positions.items()))
        if math.isnan(rand):
            for line in positions:
                line.price(row)
            codes = ", ".join(line.code for line in positions)
            raise InputError(
                f"the margin on {codes} cannot be worked out on {self._market.dates[row]}; "
                "give imr under [margin]"
            )
        return math.floor(100 * rand + 0.5)

    def _meet(self, row: int, positions: Mapping[Line, int]) -> None:
        for line in positions:
            if line not in self._seen and isinstance(option := line.instrument, FutureOption):
                line.price(row)
                own = self.rules(row).skew and option.valuation(self._market).has_own[row]
                modelled = line.marks.source[row] == Source.MODELLED and not own
                note_assumptions(option.future, self._market, row, modelled=modelled)
                note_far_strike(option, self._market, row)
        self._seen.update(positions)


def _check_names(rules: Margin, market: Market) -> None:
    """A figure under a name that nothing answers to would be ignored in silence."""
    names = {table: list(getattr(rules, table)) for table in ("imr", "csmr", "ssmr", "vsr")}
    names["groups"] = [family for group in rules.groups.values() for family in group]
    for table, keys in names.items():
        for name in keys:
            check_contract_name(f"{table} under [margin]", name, market)
            family = name.partition("-")[0]
            if table != "imr" and base_family(family) != family:
                raise InputError(
                    f"{table} under [margin] names {name}, which is margined as "
                    f"{base_family(family)}; name that"
                )
    for name in rules.ssmr:
        if name not in names["groups"]:
            raise InputError(f"ssmr under [margin] names {name}, which is in none of its groups")

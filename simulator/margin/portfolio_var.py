"""Portfolio VaR: the margin on interest-rate contracts."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from instruments.arrays import BASIS_POINT, Floats, Ints, years_between
from instruments.future import Future
from instruments.instrument import Instrument
from instruments.market import Market
from instruments.options.option import FutureOption
from simulator.execution import Execution
from simulator.margin.curve_shifts import neighbouring_moves, worst_curve_loss
from simulator.margin.method import Method, Positions, future_of, option_gains, page_of
from simulator.margin.settings import Margin
from simulator.margin.tails import PastDays, reset_rows, spans, tail_loss
from simulator.margin.yield_moves import GRID, future_gains, grid_weights, placing

_ON_GRID, _ON_CURVE, _PER_POINT = slice(0, len(GRID)), slice(len(GRID), -1), -1
_ZERO = len(GRID) // 2


@dataclass(frozen=True)
class _Underlying:
    """A yield, on one page of days. A bond's futures share it, and so net before anything else."""

    family: str
    real: bool
    rises: Floats
    segments: Ints
    moves: Floats
    """(moves, days): the grid, and then the nine moves of its segment of the curve."""
    half_spread: Floats
    """Basis points."""


class PortfolioVar(Method):
    """The larger of the historical VaR and the worst shift of the curve, plus half the spread."""

    def __init__(self, market: Market, rules: Margin) -> None:
        self._market, self._rules, self._resets = market, rules, reset_rows(market, rules)
        self._underlyings: list[_Underlying] = []
        self._numbers: dict[Hashable, int] = {}
        self._futures: dict[tuple[str, int], tuple[int, Floats]] = {}
        self._pages: dict[tuple[str, int], tuple[int, Floats]] = {}
        self._history = lru_cache(maxsize=4)(self._join_histories)

    def part(self, contract: Instrument) -> Hashable:
        return "rates"

    def margin(self, positions: Positions, days: slice) -> Floats:
        page, within = page_of(days)
        gains: dict[int, Floats] = {}
        for contract, held in positions:
            number, each = self._revalued(contract, page)
            gains[number] = gains.get(number, 0.0) + each[within] * held[:, None]
        curves, spreads = defaultdict(list), defaultdict(list)
        for number, gain in gains.items():
            underlying = self._underlyings[number]
            curves[underlying.real].append((underlying.segments[within], gain[:, _ON_CURVE]))
            spreads[underlying.family].append(gain[:, _PER_POINT] * underlying.half_spread[within])
        shifted = sum(worst_curve_loss(holdings) for holdings in curves.values())
        liquidation = sum(np.abs(sum(costs)) for costs in spreads.values())
        worst = np.maximum(np.maximum(self._historical(gains, days), shifted), 0.0)
        return np.asarray(worst + liquidation)

    def _historical(self, gains: dict[int, Floats], days: slice) -> Floats:
        numbers, resets = tuple(sorted(gains)), self._resets[days]
        on_grid = np.hstack([gains[number][:, _ON_GRID] for number in numbers])
        losses = np.zeros(len(resets))
        weights, past = self._history(numbers)
        for span in spans(resets):
            runs = past.on(int(resets[span.start]))
            scenarios = np.hstack([on_grid[span] @ weights[run].T for run in runs])
            self._note_short_history(scenarios.shape[1])
            if scenarios.size:
                losses[span] = tail_loss(-scenarios, self._rules.confidence)
        return losses

    def _join_histories(self, numbers: tuple[int, ...]) -> tuple[Floats, PastDays]:
        """Each past day's weights on these underlyings' grids.

        A yield with no move on a day takes the mean of the others', so that a young bond neither
        shortens the history nor looks riskless.
        """
        rises = np.array([self._underlyings[number].rises for number in numbers])
        # Each family counts once, however many of its expiries are held.
        names = np.array([self._underlyings[number].family for number in numbers])
        families = np.array([_mean(rises[names == name]) for name in np.unique(names)])
        unknown, mean = np.isnan(rises), _mean(families)
        for number, gaps in zip(numbers, unknown & ~np.isnan(mean), strict=True):
            if gaps.any():
                self._market.note(
                    f"In portfolio VaR, {self._underlyings[number].family} takes the mean move of "
                    "the other yields held on days when the data has none for it."
                )
        rises = np.where(unknown, mean, rises)
        past = PastDays(_mean(families**2), self._market, self._rules)
        weights = grid_weights(rises.T[past.known])
        return weights.reshape(len(past.known), len(numbers) * len(GRID)), past

    def _note_short_history(self, days: int) -> None:
        wanted = self._rules.lookback_days + self._rules.stressed_days
        if days < wanted:
            self._market.note(
                f"Portfolio VaR has fewer than its {wanted:,} days of history, and uses those "
                f"it has beside the {self._rules.curve_shift_bp:g} basis point shifts of the curve."
            )

    def _revalued(self, contract: Instrument, page: slice) -> tuple[int, Floats]:
        """Its underlying's number, and one contract's gains by day: on the grid, on the curve,
        and for a fall of one basis point."""
        key = contract.code, page.start
        if key not in self._pages:
            number, gains = self._revalued_future(future_of(contract), page)
            if isinstance(contract, FutureOption):
                gains = option_gains(contract, self._market, self._rules, page, gains)
            slope = (gains[_ZERO - 1] - gains[_ZERO + 1]) / (2 * GRID[_ZERO + 1] / BASIS_POINT)
            self._pages[key] = number, np.ascontiguousarray(np.vstack([gains, slope]).T)
        return self._pages[key]

    def _revalued_future(self, future: Future, page: slice) -> tuple[int, Floats]:
        key = future.code, page.start
        if key not in self._futures:
            number = self._number(future, page)
            moves = self._underlyings[number].moves
            self._futures[key] = number, future_gains(future, self._market, page, moves)
        return self._futures[key]

    def _number(self, future: Future, page: slice) -> int:
        market, place = self._market, placing(future, self._market)
        key = future.family, place.maturity, place.rises.tobytes(), page.start
        if key not in self._numbers:
            self._numbers[key] = len(self._underlyings)
            years = years_between(market.days[page], place.maturity)
            segments, shifts = neighbouring_moves(years, self._rules.curve_shift_bp * BASIS_POINT)
            moves = np.vstack([np.repeat(GRID[:, None], len(years), axis=1), shifts.T])
            half_spread = _spread(future, market)[page] / 2
            self._underlyings.append(
                _Underlying(future.family, place.real, place.rises, segments, moves, half_spread)
            )
        return self._numbers[key]


def _mean(rows: Floats) -> Floats:
    """Of each day's known values; NaN if there are none."""
    known = (~np.isnan(rows)).sum(axis=0)
    return np.asarray(np.nansum(rows, axis=0) / np.where(known > 0, known, np.nan))


def _spread(future: Future, market: Market) -> Floats:
    """Basis points from the bond's bid to its offer: the data's, or else the scenario's."""
    given, bond = market.setting(Execution).spread_bp, market.find(future.family) or future
    if not isinstance(given, int | float):
        given = next((given[k] for k in (bond.family, bond.kind, "default") if k in given), 0.0)
    if f"{future.family}:bid" not in market.names:
        return np.full(len(market.days), given)
    bid, offer = (market.quotes(f"{future.family}:{side}", rate=True) for side in ("bid", "offer"))
    quoted = np.abs(bid.values - offer.values) / BASIS_POINT
    return np.where(np.isnan(quoted), given, quoted)

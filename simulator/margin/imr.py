"""A future's initial margin requirement (IMR): given, or re-estimated from days already past."""

import math
from collections.abc import Mapping

import numpy as np

from instruments.arrays import Floats
from instruments.conventions import round_half_away
from instruments.errors import InputError
from instruments.future import Future
from instruments.market import Market
from instruments.options.listing import base_contract, base_family, contract_size
from simulator.margin.settings import Margin
from simulator.margin.tails import PastDays, reach, reset_rows, spans, tail_loss

_LEAST_MOVES = 60
_DEVIATIONS = 3.5
_DAYS_IN_A_MOVE = 2
_LEAST_LIKELY_IMR = 0.0005
"""Of a contract's value. Less than this was likely meant as a percentage, or in thousands."""


def figure(table: Mapping[str, float], future: Future, otherwise: float = math.nan) -> float:
    """A table's entry for this future, or else for its family."""
    return table.get(future.code, table.get(future.family, otherwise))


class Requirements:
    """Rand for one future on each day, under one set of rules."""

    def __init__(self, market: Market, rules: Margin) -> None:
        self._market, self._rules = market, rules
        self._given: dict[str, Floats] = {}
        self._whole: dict[str, Floats] = {}
        self._tails: dict[bytes, Floats] = {}
        self.resets = reset_rows(market, rules)

    def given(self, future: Future) -> Floats:
        """The scenario's figure or the data's, for the future before its family; else NaN."""
        if future.code not in self._given:
            market, rand = self._market, np.full(len(self._market.days), np.nan)
            for name in (future.code, future.family):
                if name in self._rules.imr:
                    rand = np.where(np.isnan(rand), self._rules.imr[name], rand)
                    self._note_splits(future, name)
                elif f"{name}:imr" in market.names:
                    series = market.quotes(f"{name}:imr", stale_days=math.inf).values
                    if (series < 0).any():
                        day = market.dates[int(np.argmax(series < 0))]
                        raise InputError(f"{name}:imr is below zero on {day}; give it in rand")
                    rand = np.where(np.isnan(rand), series, rand)
            if base_family(future.family) != future.family:
                base = base_contract(future, market)
                share = contract_size(future) / contract_size(base)
                rand = np.where(np.isnan(rand), share * self.given(base), rand)
            self._given[future.code] = rand
        return self._given[future.code]

    def of(self, future: Future, row: int) -> Floats:
        """For all days. The report is told if the figure for `row` is not a given one."""
        given = self.given(future)
        if future.code not in self._whole:
            self._note_wrong_unit(future, row)
            unknown = np.isnan(given)
            whole = (
                np.where(unknown, self._estimate(future, row), given) if unknown.any() else given
            )
            self._whole[future.code] = whole
        return self._whole[future.code]

    def _note_wrong_unit(self, future: Future, row: int) -> None:
        market = self._market
        rand, value = self.given(future)[row], future.exposure(market)[row]
        if 0 < rand < _LEAST_LIKELY_IMR * value or rand > value:
            market.note(
                f"The imr given for {future.code} is R{rand:,.10g}, for a contract worth "
                f"R{value:,.0f} on {market.dates[row]}; check that it is rand for one contract."
            )

    def _note_splits(self, future: Future, name: str) -> None:
        """A given figure may be for either side of a split, so it is left as it is."""
        market = self._market
        changes = market.setting(Margin).change
        restated = {market.row(change.date) for change in changes if name in (change.imr or ())}
        for split in future.conversions(market):
            if market.row(split.day) not in restated:
                market.note(
                    f"The imr given for {name} does not follow its split or rights issue of "
                    f"{split.day}; give a [[margin.change]] on that day, for the new contract."
                )

    def _estimate(self, future: Future, row: int) -> Floats:
        market, rules = self._market, self._rules
        moves = future.past_moves(market, reach(market))
        key = moves.tobytes()  # a family's expiries mostly share their underlying's moves
        if key not in self._tails:
            self._tails[key] = self._tail_moves(moves)
        tail = self._tails[key]
        estimate = tail * np.abs(future.margin_scale(market))
        rand = np.where(np.isnan(tail), rules.fallback_imr * future.exposure(market), estimate)
        if math.isnan(self.given(future)[row]):
            market.note(
                f"Initial margin on {future.family} is not given, so it is re-estimated from past "
                f"moves every {rules.reset_weeks} weeks."
            )
            if math.isnan(tail[row]):
                market.note(
                    f"Until {future.family} has {_LEAST_MOVES} days of history, its initial margin "
                    f"is {rules.fallback_imr:.0%} of a contract's value; set imr under [margin]."
                )
        # An IMR is a rand amount: it holds from the period's first mark, whatever the price does.
        marked = np.append(np.flatnonzero(~np.isnan(rand)), len(rand) - 1)
        set_on = marked[marked[:-1].searchsorted(self.resets)]
        rand, rows = rand[set_on], np.arange(len(rand))
        for split in future.conversions(market):  # more contracts, each of them smaller
            ex = market.row(split.day)
            rand[(set_on < ex) & (rows >= ex)] /= split.ratio
        return round_half_away(rand)

    def _tail_moves(self, moves: Floats) -> Floats:
        """The move that the margin covers, as it stands on each day."""
        rules, past = self._rules, PastDays(moves**2, self._market, self._rules)
        tails, known = np.full(len(self.resets), np.nan), moves[past.known]
        for days in spans(self.resets):
            seen = np.concatenate([known[run] for run in past.on(days.start)])
            if len(seen) < _LEAST_MOVES:
                continue
            if rules.estimate == "deviations":
                daily = seen[-rules.lookback_days :].std(ddof=1) / math.sqrt(_DAYS_IN_A_MOVE)
                tails[days] = _DEVIATIONS * daily
            else:  # one figure serves longs and shorts
                tails[days] = tail_loss(np.array([seen, -seen]), rules.confidence).max()
        return tails

"""What the lognormal market models share, whether their rates are forward rates or swap rates.

The rates span a quarterly grid of dates, and run along the last axis of every array. The table
holds their proportional volatilities, by the time left until each is set.
"""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, ClassVar, Self

import numpy as np

from instruments.arrays import Floats
from instruments.curves import Curve
from instruments.errors import InputError
from instruments.models.calibration import (
    Calibration,
    Evidence,
    Range,
    fit_premiums,
    tenor_labels,
)
from instruments.models.model import Random
from instruments.models.moves import FEWEST_MOVES, Moves
from instruments.models.payoffs import FlowOption
from instruments.models.tabulated import TabulatedModel, finer, life_of_option
from instruments.options import black

PERIOD = 0.25
_LONGEST_STEP = 1 / 24
_NUDGE = 1e-4
_DECAY_TENORS = np.r_[0:5:0.125, 5:50.5:0.5]


@dataclass(frozen=True, eq=False)
class MarketModel(TabulatedModel):
    ranges: ClassVar[Mapping[str, Range]] = {
        "sigma": Range(0.001, 0.2, 3.0),
        "decay": Range(-0.5, 0.05, 5.0, percent=False),
    }

    @classmethod
    def given(cls, **values: float) -> Self:
        """One factor, whose volatility is sigma * exp(-decay * time until the rate is set)."""
        cls._check_names(values, complete=True)
        if not values["sigma"] > 0:
            raise InputError(f"{cls.name}: sigma must be above 0")
        return cls(_DECAY_TENORS, values["sigma"] * np.exp(-values["decay"] * _DECAY_TENORS))

    @staticmethod
    @abstractmethod
    def _rates(bonds: Floats, accruals: Floats) -> Floats:
        """The q rates, from the prices of the bonds due on the q + 1 dates."""

    @staticmethod
    @abstractmethod
    def _bonds(rates: Floats, accruals: Floats) -> Floats:
        """The reverse, in units of the first bond."""

    @staticmethod
    @abstractmethod
    def _drifts(rates: Floats, volatilities: Floats) -> Floats:
        """The rates' proportional drifts, when the first bond is the numeraire."""

    def _last_date(self, needed: Floats) -> Floats:
        """Where the grid ends, if it must reach ``needed``."""
        return needed

    @classmethod
    def _positive_rates(cls, curve: Curve, dates: Floats) -> Floats:
        return cls._positive(cls._rates(curve.discount(dates), np.diff(dates)), curve)

    @classmethod
    def _positive(cls, rates: Floats, curve: Curve) -> Floats:
        if (wrong := (rates <= 0).any(axis=1)).any():
            day = np.broadcast_to(curve.days, wrong.shape)[wrong][0]
            raise InputError(
                f"{cls.name} is lognormal, and the curve of {day} has a rate of"
                f" {rates[wrong][0].min():.4%} ahead; use hjm or hull_white"
            )
        return rates

    def _european(self, option: FlowOption, curve: Curve) -> Floats:
        values = option.present_values(curve)
        expiry = np.broadcast_to(option.expiry, len(values))
        times = np.broadcast_to(option.times, values.shape)
        spans = np.maximum(self._last_date(times[:, -1]) - times[:, 0], 1e-6)
        periods, prices = np.maximum(np.rint(spans / PERIOD), 1), np.empty(len(values))
        for count in np.unique(periods):
            rows = periods == count
            dates = times[rows, :1] + spans[rows, None] * np.arange(count + 1) / count
            part = curve.rows(rows) if len(curve) > 1 else curve
            prices[rows] = self._frozen(expiry[rows], times[rows], values[rows], dates, part)
        return prices

    def _frozen(
        self, expiry: Floats, times: Floats, values: Floats, dates: Floats, curve: Curve
    ) -> Floats:
        """Take the payoff per unit of annuity as lognormal, with today's weight on each rate.

        That is exact for an option on one of the model's own rates.
        """
        rates, accruals = self._positive_rates(curve, dates), np.diff(dates)[:, None]
        shares = np.clip((times[..., None] - dates[:, None, :-1]) / accruals, 0, 1)
        count = rates.shape[1]
        nudges = np.vstack([np.zeros(count), np.eye(count), -np.eye(count)]) * _NUDGE
        bonds = self._bonds(rates[:, None] * np.exp(nudges), accruals)
        logs = np.diff(np.log(bonds)) @ shares.swapaxes(1, 2)
        annuity = (bonds[..., 1:] * accruals * np.maximum(shares[:, -1:], 1e-12)).sum(axis=2)
        payoff = (values[:, None] * np.exp(logs - logs[:, :1])).sum(axis=2)
        payoff *= annuity[:, :1] / annuity
        slopes = (payoff[:, 1 : count + 1] - payoff[:, count + 1 :]) / (2 * _NUDGE)
        moments, weights = life_of_option(expiry)
        volatility = self.volatility(dates[:, None, :-1] - moments[..., None])
        variance = (weights * (np.einsum("nr,nqrk->nqk", slopes, volatility) ** 2).sum(2)).sum(1)
        level, now = slopes.sum(axis=1), payoff[:, 0]
        size = np.maximum(np.abs(level), 1e-100)
        strike = np.maximum(size - np.sign(level) * now, 1e-12 * size)
        value = black(size, strike, np.sqrt(variance) / size, 1.0, call=level > 0)
        return np.asarray(np.maximum(value, now))

    def _surprises(
        self, curve: Curve, times: Floats, tenors: Floats, paths: int, random: Random
    ) -> tuple[Floats, Floats]:
        """Log-Euler steps. The account rolls from one date's bond into the next."""
        last = float(self._last_date(np.array(times[-1] + tenors.max())))
        dates = PERIOD * np.arange(np.ceil(last / PERIOD - 1e-9) + 1)
        today = np.log(curve.discount(dates)[0])
        rates = np.repeat(self._positive_rates(curve, dates), paths, axis=0)
        # Each path's log prices of the bonds due on the dates, over the account.
        deflated = np.tile(today, (paths, 1))
        deflator, discount = (
            np.empty((paths, len(times))),
            np.empty((paths, len(times), len(tenors))),
        )
        grid, seen = finer(times, _LONGEST_STEP, dates[dates < times[-1]]), 0
        for start, end in pairwise(grid):
            first = int(np.searchsorted(dates, start, "right"))
            live = rates[:, first:]
            if live.size:
                volatility = self.volatility(dates[first:-1] - (start + end) / 2)
                drift = self._drifts(live, volatility) - (volatility**2).sum(axis=1) / 2
                shocks = random.standard_normal((paths, volatility.shape[1])) @ volatility.T
                live *= np.exp(drift * (end - start) + shocks * np.sqrt(end - start))
                bonds = self._bonds(live, np.full(live.shape[1], PERIOD))
                deflated[:, first:] = deflated[:, first, None] + np.log(bonds)
            if end == times[seen]:
                place = np.append(end, end + tenors) / PERIOD
                below = np.minimum(place.astype(int), len(dates) - 2)
                share = place - below
                logs = (deflated[:, below] - today[below]) * (1 - share)
                logs += (deflated[:, below + 1] - today[below + 1]) * share
                deflator[:, seen], discount[:, seen] = logs[:, 0], logs[:, 1:] - logs[:, :1]
                seen += 1
        return deflator, discount

    @classmethod
    def _to_history(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        """Rates are averaged between the evidence's tenors: one quarter's alone is mostly noise."""
        if fixed:
            raise InputError(f"{cls.name} has no {', '.join(fixed)} when it is fitted to history")
        curves, edges = (
            evidence.past_curves(),
            np.unique(np.rint(np.array(evidence.tenors) / PERIOD)),
        )
        if len(edges) < 2:
            raise InputError(f"{cls.name} needs curves that span at least 2 tenors")
        dates = PERIOD * np.arange(edges[0], edges[-1] + 1)
        rates = cls._rates(curves.discount(dates), np.diff(dates))
        means = np.add.reduceat(rates, (edges[:-1] - edges[0]).astype(int), axis=1) / np.diff(edges)
        moves = Moves.of(np.log(cls._positive(means, curves)), curves.days)
        middles = PERIOD * (edges[:-1] + edges[1:] - 1) / 2
        model = cls(middles, moves.components(evidence.factors))._ending(dates[-1])
        return Calibration(
            model,
            f"{model.volatilities.shape[1]} principal components of the rates' logs",
            len(moves),
            "lognormal volatility",
            "rate",
            tenor_labels(model.tenors),
            moves.volatilities(),
            np.linalg.norm(model.volatilities, axis=1),
        )

    @classmethod
    def _to_options(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        """The options give sigma and decay, and a history, if there is one, the correlations."""
        directions, source = np.ones(1), "one factor"
        if len(evidence.past_curves()) > FEWEST_MOVES:
            directions = cls.calibrate(evidence).model.volatility(_DECAY_TENORS)
            directions /= np.linalg.norm(directions, axis=1, keepdims=True)
            source = "correlations from history"
        last = max((float(quote.option.times.max()) for quote in evidence.quotes), default=0.0)

        def build(**values: float) -> Any:
            model = cls.given(**values)._ending(last)
            return replace(model, volatilities=model.volatilities * directions)

        fit = fit_premiums(build, cls.ranges, fixed, evidence)
        return replace(fit, method=f"{fit.method}, with {source}")

    def _ending(self, years: float) -> Self:
        return self

"""A stake in a BEE scheme, held and marked in a run."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import BASIS_POINT, Bools, Days, Floats, as_days, day_before, years_between
from instruments.equity.bee import simulation
from instruments.equity.bee.life import Life, live
from instruments.equity.bee.prospects import Prospects
from instruments.equity.bee.rollup import rollup_of
from instruments.equity.bee.simulation import Prospect
from instruments.equity.bee.terms import PARTNER, Terms
from instruments.equity.share import check_code, share_of
from instruments.equity.underlying import jse_settlement
from instruments.equity.volatility import check_volatility, volatility_of
from instruments.errors import InputError
from instruments.instrument import EVERY_DAY, Instrument, Rows, Venue
from instruments.market import Market
from instruments.marks import Quotes
from instruments.risk import Risk, key_rate_shares
from instruments.settings import Percent
from instruments.terms import Flow

_BUMP = 0.02
"""Of the price. A covenant's payoff has steps, which a smaller bump would turn into noise."""
_RATE_BUMP = 10


@dataclass(frozen=True, kw_only=True)
class BeeScheme(Terms, Instrument):
    """A unit is one party's whole stake, and its quote is that stake's value in rand."""

    code: str
    share: str
    start: date
    maturity: date
    held_as: str = PARTNER
    """Or a tranche's name, for its lender."""
    volatility: Percent | None = None
    paths: int = 1024
    """For each day's mark."""

    kind: ClassVar[str] = "scheme"
    venue: ClassVar[Venue] = "OTC"
    table: ClassVar[str] = "bee_scheme"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_code(self.code)
        check_volatility(self.volatility)
        simulation.check_paths(self.paths)
        if not 7 <= (self.maturity - self.start).days <= 50 * 366:
            raise InputError(f"maturity is {self.maturity}; it must be within 50 years after start")
        if self.held_as not in self.parties:
            raise InputError(f'held_as is "{self.held_as}"; use one of {", ".join(self.parties)}')

    @property
    def underlying(self) -> str:
        return self.share

    def settles(self, market: Market) -> Days:
        return jse_settlement(market)

    def expiry(self, market: Market) -> date:
        return market.calendar.modified_following(self.maturity)

    def exercise_due(self, market: Market) -> Bools:
        end = self._life(market).end
        return np.asarray(np.arange(len(market.days)) == (end[0] if end else -1))

    def flows(self, market: Market) -> list[Flow]:
        settles, flows = self.settles(market), []
        for day, pay, from_dividend, amounts in self._life(market).payments:
            if (amount := float(amounts[self._party])) and pay > market.dates[0]:
                kind = "trickle" if from_dividend and self.held_as == PARTNER else "repayment"
                flows.append(Flow(settles[market.row(day)].item(), pay, amount, kind, ex=day))
        return flows

    def complete(self, market: Market, quotes: Quotes) -> Quotes:
        values = self._revalued(market, lambda row, ahead: [ahead], 1)[:, 0]
        end = self._life(market).end
        if end and end[0] >= 0:
            values[end[0]] = end[1][self._party]
        # A stake is not traded, so only a day's own valuation takes the model's place.
        quotes = market.quotes(self.code, stale_days=0)
        return quotes.filled(values, lambda row: self._why(market, row))

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return quotes

    def valuation(self, market: Market, row: int, paths: int, seed: int) -> simulation.Valuation:
        """One day's, with its error."""
        state = self._life(market).states.get(row)
        ahead = state and self._prospects(market).on(row)
        if not (state and ahead):
            raise InputError(self._why(market, row))
        return simulation.value(state, ahead, paths, seed)

    def risk(self, market: Market) -> Risk:
        floats = np.array([[one.index in ("JIBAR", "PRIME")] for one in self.tranche])

        def bumps(row: int, ahead: Prospect) -> list[Prospect]:
            fall = _RATE_BUMP * BASIS_POINT * ahead.years
            return [
                ahead,
                replace(ahead, spot=ahead.spot * (1 + _BUMP)),
                replace(ahead, spot=ahead.spot * (1 - _BUMP)),
                replace(ahead, volatility=ahead.volatility + 0.01),
                replace(
                    ahead,
                    interest=ahead.interest - fall,
                    rolled=ahead.rolled * np.exp(-fall * floats),
                ),
            ]

        base, up, down, wilder, cheaper = self._revalued(market, bumps, 5).T
        return Risk(
            (cheaper - base) / _RATE_BUMP, delta=(up - down) / (2 * _BUMP), vega=wilder - base
        )

    def key_rates(self, market: Market) -> Floats:
        years = years_between(market.days, self.expiry(market))
        return key_rate_shares(
            years[:, None], np.asarray(market.risk(self).rand_per_point)[:, None]
        )

    def explain(self, market: Market) -> dict[str, Floats]:
        """Carry is all that would have happened had the share and its volatility stood still."""
        prospects, price = self._prospects(market), market.marks(self).price
        spot, volatility = prospects.share.restated(market), day_before(prospects.volatility)

        def undone(row: int, ahead: Prospect) -> list[Prospect]:
            calm = replace(ahead, volatility=volatility[row]) if row else ahead
            return [calm, replace(calm, spot=spot[row]) if row else calm]

        moved, still = self._revalued(market, undone, 2).T
        paid = np.zeros(len(price))
        for flow in self.flows(market):
            paid[market.row(flow.ex or flow.record)] += flow.amount
        before = day_before(price) - paid
        moved, still = (
            np.where(np.isnan(moved), price, moved),
            np.where(np.isnan(still), before, still),
        )
        return {"carry": still - before, "delta": moved - still, "vega": price - moved}

    @property
    def _party(self) -> int:
        return self.parties.index(self.held_as)

    def _revalued(
        self, market: Market, cases: Callable[[int, Prospect], list[Prospect]], count: int
    ) -> Floats:
        values, prospects = np.full((len(market.days), count), np.nan), self._prospects(market)
        for row, state in self._life(market).states.items():
            if ahead := prospects.on(row):
                values[row] = simulation.marks(state, cases(row, ahead), self.paths)[:, self._party]
        return values

    def _prospects(self, market: Market) -> Prospects:
        def work() -> Prospects:
            share = share_of(market, self.share)
            if share is None:
                raise InputError(f"{self.share} is not a share; list it under [equities] shares")
            start, end = market.calendar.modified_following(self.start), self.expiry(market)
            months = np.arange(0, 12 * (end.year - start.year + 1), 12 // self.tests_a_year)
            tests = market.calendar.add_months(
                as_days(self.start), months[1:] if self.is_tested else months[:0]
            )
            dates = np.r_[as_days([start]), tests[tests < as_days(end)], as_days([end])]
            years = np.maximum(years_between(market.days, end), 0)
            volatility = volatility_of(market, self.code, self.share, self.volatility, years)
            rollups = [rollup_of(market, self.code, one, start, end) for one in self.tranche]
            return Prospects(market, share, dates, rollups, volatility)

        return market.keep(("prospects", self.code), work)

    def _life(self, market: Market) -> Life:
        ahead = self._prospects(market)
        return market.keep(
            ("life", self.code), lambda: live(market, self, ahead.share, ahead.rollups, ahead.dates)
        )

    def _why(self, market: Market, row: int) -> str:
        life, day = self._life(market), market.dates[row]
        if as_days(day) < self._prospects(market).dates[0]:
            return f"{self.code} is needed on {day}, but starts on {self.start}"
        if life.end and row >= life.end[0]:
            ended = market.calendar.add_business_days(market.dates[0], life.end[0])
            return f"{self.code} is needed on {day}, but was wound up on {ended}"
        if life.fault and row > max(life.states, default=-1):
            return life.fault
        return self._prospects(market).why(row)

"""An option's premium over a run, by one formula or model."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from instruments.arrays import Bools, Floats, Ints, as_days
from instruments.errors import InputError
from instruments.market import Market
from instruments.marks import Quotes, Source
from instruments.models import ModelSettings, OptionQuote
from instruments.models.model import Model
from instruments.models.recalibration import Recalibration, periods
from instruments.models.settings import FORMULAS
from instruments.options import overlays
from instruments.otc_options.snapshot import Snapshot
from instruments.otc_options.volatility import formula_volatility

if TYPE_CHECKING:
    from instruments.otc_options.contract import OtcOption


@dataclass(frozen=True, eq=False)
class View:
    """The days of a valuation, and the market that is supposed on them."""

    rows: Ints
    seen: Ints
    """The days whose market it is: the same, or each a day earlier."""
    moved: int = 0
    """1 adds the move from `seen` to `rows`, and -1 its mirror image."""
    bump: float = 0.0
    """Added to rates."""
    key: int | None = None
    """The one key tenor that is bumped."""

    def part(self, index: Ints) -> "View":
        return View(self.rows[index], self.seen[index], self.moved, self.bump, self.key)


@dataclass(frozen=True, eq=False)
class Valuation:
    """Arrays have a row for each of the market's days, and premiums are per R100."""

    option: "OtcOption"
    market: Market
    settings: ModelSettings | None
    """None is Black's formula, on quoted volatilities alone."""

    @staticmethod
    def of(option: "OtcOption", market: Market, settings: ModelSettings | None) -> "Valuation":
        if settings and settings.use in FORMULAS and settings.use not in option.formulas:
            known = " or ".join(option.formulas)
            raise InputError(f"{settings.use} cannot price {option.code}; its formula is {known}")
        key = ("valuation", option.code, settings)
        return market.keep(key, lambda: Valuation(option, market, settings))

    @staticmethod
    def marking(option: "OtcOption", market: Market) -> "Valuation":
        """By the first of the scenario's tables that takes it in."""
        for table in market.settings_of(ModelSettings):
            able = table.use not in FORMULAS or table.use in option.formulas
            if table.names(option.code, market, by_default=able) and not table.use.startswith(
                "smit"
            ):
                return Valuation.of(option, market, table)
        return Valuation.of(option, market, None)

    @property
    def by_model(self) -> bool:
        return self.settings is not None and self.settings.use not in FORMULAS

    @property
    def formula(self) -> str:
        return self.settings.use if self.settings and not self.by_model else "black"

    @cached_property
    def underlying(self) -> Quotes:
        return self.option.underlying_quotes(self.market)

    @cached_property
    def rows(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.underlying.values))

    @cached_property
    def premiums(self) -> Quotes:
        quotes = self.market.quotes(self.option.code)
        if (below := quotes.values < 0).any():
            day = self.market.dates[int(below.argmax())]
            raise InputError(f"{self.option.code} is quoted below zero on {day}; give its premium")
        for row in np.flatnonzero(quotes.values > 100)[:1].tolist():
            raise InputError(
                f"{self.option.code} is quoted at {quotes.values[row]:,.10g} on"
                f" {self.market.dates[row]}; give its premium per R100"
            )
        return quotes

    @cached_property
    def stated(self) -> Floats:
        """The premiums that the data gives for the day itself."""
        return np.where(self.premiums.source == Source.QUOTED, self.premiums.values, np.nan)

    @cached_property
    def volatility(self) -> Quotes:
        """The formula's; under a model, the Black volatility of its European premium."""
        if not self.by_model:
            return formula_volatility(self)
        implied = self.by_day(
            self._by_models(
                View(self.rows, self.rows),
                self.rows,
                lambda at, model: at.european().implied_volatility(
                    "black", at.european().by_model(model)
                ),
            )
        )
        return Quotes(implied, np.full(len(implied), Source.MODELLED, np.int8), self._why)

    @cached_property
    def premium(self) -> Quotes:
        """The mark: the day's quote, or else the value."""
        values = self.values
        source = np.full(len(values), Source.MODELLED) if self.by_model else self.volatility.source
        source = np.where(
            self.expiring, self.underlying.source, np.maximum(source, self.underlying.source)
        )
        stands = ~np.isnan(self.stated) & ~self.expiring & (self.shift == 0)
        values, source = (
            np.where(stands, self.stated, values),
            np.where(stands, Source.QUOTED, source),
        )
        source = np.where(np.isnan(values), Source.MISSING, source).astype(np.int8)
        return Quotes(values, source, self._why)

    def snapshot(self, rows: Ints) -> Snapshot:
        return self.option.snapshot(self.market, View(rows, rows))

    def implied(self, premiums: Floats) -> Floats:
        values, rows = np.full(len(premiums), np.nan), self.rows[~np.isnan(premiums[self.rows])]
        if len(rows):
            values[rows] = self.snapshot(rows).implied_volatility(self.formula, premiums[rows])
        return values

    def quote(self, row: int) -> OptionQuote | None:
        """For a calibration; None from its last day on."""
        last = self.option.last_trade(self.market)
        if last is not None and self.market.dates[row] >= last:
            return None
        if np.isnan(self.premium.values[row] + self.underlying.values[row]):
            raise InputError(self._why(row))
        return self.snapshot(np.array([row])).quote(self.option.code, self.premium.values[row])

    @cached_property
    def values(self) -> Floats:
        return self.by_day(self.value(View(self.rows, self.rows), self.rows))

    @cached_property
    def shift(self) -> Floats:
        """What a stress adds to the volatility."""
        return overlays.shift(self.market, self.option.underlying, "vol_shift")

    @cached_property
    def expiring(self) -> Bools:
        """The day on which it is worth its payoff, whatever the volatility."""
        expiry = self.option.expiry(self.market)
        return np.asarray(self.market.days == as_days(expiry or "NaT"))

    def by_day(self, values: Floats) -> Floats:
        whole = np.full(len(self.market.days), np.nan)
        whole[self.rows] = values
        return whole

    def value(self, view: View, held: Ints) -> Floats:
        """With the volatility, or the calibration, of the days ``held``."""
        values, shift = np.zeros(len(held)), self.shift[held]
        needs_formula = shift != 0 if self.by_model else np.ones(len(held), dtype=bool)
        if self.by_model:
            values = self._by_models(view, held, lambda at, model: at.by_model(model))
        if not needs_formula.any():
            return values
        level = np.where(self.expiring[held], 0.0, self.volatility.values[held])
        values[needs_formula & np.isnan(level)] = np.nan
        if (known := np.flatnonzero(needs_formula & ~np.isnan(level))).size:
            at = self.option.snapshot(self.market, view.part(known))
            level, shift = level[known], shift[known]
            if self.by_model:  # a stress adds what it would add to Black's premium
                values[known] -= at.by_formula("black", level)
            shift = shift * at.per_black_point(self.formula)
            values[known] += at.by_formula(self.formula, np.maximum(level + shift, 0.0))
        return np.maximum(values, 0.0)

    def _by_models(
        self, view: View, held: Ints, measure: Callable[[Snapshot, Model], Floats]
    ) -> Floats:
        """A measure of each day under the calibration of its day in ``held``; NaN if it fails."""
        values = np.full(len(held), np.nan)

        def attempt(part: Ints, model: Model) -> bool:
            try:
                values[part] = measure(self.option.snapshot(self.market, view.part(part)), model)
            except InputError:
                return False
            return True

        for first, served in periods(self._schedule.settings, held):
            model = self._schedule.on(first)
            if not isinstance(model, str) and not attempt(served, model):
                for one in served[:, None]:  # so that a bad day takes no earlier day with it
                    attempt(one, model)
        return values

    @property
    def _schedule(self) -> Recalibration:
        assert self.settings is not None
        return Recalibration.of(self.settings, self.market, self.option.standard_curve)

    def _why(self, row: int) -> str:
        if np.isnan(self.underlying.values[row]):
            return self.underlying.why(row)
        if not self.by_model:
            return self.volatility.why(row)
        try:
            self.snapshot(np.array([row])).by_model(self._schedule.required(row))
        except InputError as error:
            return f"{self.option.code} cannot be marked: {error}"
        return f"{self.option.code} has no Black volatility to stress on {self.market.dates[row]}"

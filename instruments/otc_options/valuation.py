"""An option's premium, risk and causes of profit over a run, by one formula or model."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from instruments.arrays import BASIS_POINT, Floats, Ints, as_days
from instruments.errors import InputError
from instruments.market import Market
from instruments.marks import Quotes, Source
from instruments.models import ModelSettings, OptionQuote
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
    _faults: dict[int, str] = field(default_factory=dict)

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
        return quotes

    @cached_property
    def stated(self) -> Floats:
        """The premiums that the data gives for the day itself."""
        return np.where(self.premiums.source == Source.QUOTED, self.premiums.values, np.nan)

    @cached_property
    def volatility(self) -> Quotes:
        """The formula's; under a model, the Black volatility that gives the model's premium."""
        if not self.by_model:
            return formula_volatility(self)
        implied = self.implied(self._by_day(self._model_values(self._today, self.rows)))
        return Quotes(implied, np.full(len(implied), Source.MODELLED, np.int8), self._why)

    @cached_property
    def premium(self) -> Quotes:
        """The mark: the day's quote, or else the value."""
        values = self._values
        source = np.full(len(values), Source.MODELLED) if self.by_model else self.volatility.source
        source = np.where(
            self._expiring, self.underlying.source, np.maximum(source, self.underlying.source)
        )
        stands = ~np.isnan(self.stated) & ~self._expiring & (self._shift == 0)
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

    def rand_per_point(self, key: int | None = None) -> Floats:
        """On one unit, with the volatility or the model's parameters held still."""

        def work() -> Floats:
            views = (
                View(self.rows, self.rows, 0, bump, key) for bump in (-BASIS_POINT, BASIS_POINT)
            )
            down, up = (self._value(view, self.rows) for view in views)
            return self._by_day((down - up) / 2 / 100)

        return self.market.keep(("option risk", self.option.code, self.settings, key), work)

    def vega(self) -> Floats:
        """On one unit, for a point of the formula's volatility; under a model, of Black's."""
        try:
            rows = self.rows[~np.isnan(self.volatility.values[self.rows])]
        except InputError:  # a rate is below zero, so there is no Black volatility to move
            return np.zeros(len(self.market.days))
        vega = np.where(self._expiring, 0.0, np.nan)
        if len(rows):
            at, level = self.snapshot(rows), (self.volatility.values + self._shift).clip(0)[rows]
            vega[rows] = at.by_formula(self.formula, level + 1e-5) - at.by_formula(
                self.formula, level
            )
        return vega * (0.01 / 1e-5 / 100)

    def explain(self) -> dict[str, Floats]:
        """Time passes, then rates move, then volatility does or the model is recalibrated.

        Gamma is what the day's move and its mirror image have in common.
        """
        rows = self.rows[np.isin(self.rows - 1, self.rows)]
        seen = rows - 1
        aged, moved, mirrored = (self._value(View(rows, seen, way), seen) for way in (0, 1, -1))
        over = self.premium.values - self._values
        parts = {
            "theta": aged - self._values[seen],
            "delta": (moved - mirrored) / 2,
            "gamma": (moved + mirrored) / 2 - aged,
            "vega": self._value(View(rows, seen, 1), rows) - moved + over[rows] - over[seen],
        }
        whole = np.zeros((len(parts), len(self.market.days)))
        whole[:, rows] = np.array(list(parts.values())) / 100
        return dict(zip(parts, whole, strict=True))

    @property
    def _today(self) -> View:
        return View(self.rows, self.rows)

    @cached_property
    def _values(self) -> Floats:
        return self._by_day(self._value(self._today, self.rows))

    @cached_property
    def _shift(self) -> Floats:
        """What a stress adds to the volatility."""
        return overlays.shift(self.market, self.option.underlying, "vol_shift")

    @cached_property
    def _expiring(self) -> np.ndarray:
        """The day on which it is worth its payoff, whatever the volatility."""
        expiry = self.option.expiry(self.market)
        return np.asarray(self.market.days == as_days(expiry or "NaT"))

    def _by_day(self, values: Floats) -> Floats:
        whole = np.full(len(self.market.days), np.nan)
        whole[self.rows] = values
        return whole

    def _value(self, view: View, held: Ints) -> Floats:
        """With the volatility, or the calibration, of the days ``held``."""
        values = self._model_values(view, held) if self.by_model else np.zeros(len(held))
        if self.by_model and not self._shift.any():
            return values
        level = np.where(self._expiring[held], 0.0, self.volatility.values[held])
        values[np.isnan(level)] = np.nan
        if (known := np.flatnonzero(~np.isnan(level))).size:
            at, level, shift = (
                self.option.snapshot(self.market, view.part(known)),
                level[known],
                self._shift[held][known],
            )
            if self.by_model:
                values[known] -= at.by_formula("black", level)
            elif self.formula == "normal":  # a stress's points are Black's
                shift = shift / np.nan_to_num(at.per_rate_volatility("black"), nan=np.inf)
            values[known] += at.by_formula(self.formula, np.maximum(level + shift, 0.0))
        return np.maximum(values, 0.0)

    def _model_values(self, view: View, held: Ints) -> Floats:
        assert self.settings is not None
        schedule = Recalibration.of(self.settings, self.market, self.option.standard_curve)
        values = np.full(len(held), np.nan)
        for first, served in periods(self.settings, held):
            if isinstance(model := schedule.on(first), str):
                self._faults.update(dict.fromkeys(held[served].tolist(), model))
                continue
            try:
                values[served] = self.option.snapshot(self.market, view.part(served)).by_model(
                    model
                )
            except InputError:  # so that one bad day takes no earlier day with it
                for one in served[:, None]:
                    try:
                        values[one] = self.option.snapshot(self.market, view.part(one)).by_model(
                            model
                        )
                    except InputError as error:
                        self._faults[int(held[one[0]])] = str(error)
        return values

    def _why(self, row: int) -> str:
        if np.isnan(self.underlying.values[row]):
            return self.underlying.why(row)
        if self.by_model:
            return f"{self.option.code} cannot be marked: {self._faults[row]}"
        return self.volatility.why(row)

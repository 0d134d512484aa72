"""Marks, risk and the causes of profit, for anything that has a value on curves."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import BASIS_POINT, Days, Floats, Ints, as_days, years_between
from instruments.curves import Curve, named_curve
from instruments.curves.named import NamedCurve
from instruments.instrument import Instrument, Venue
from instruments.market import Market
from instruments.marks import Marks, Quotes, Source
from instruments.rates.moves import Aged, Bumped, Curves, Mirrored, Remembered, each
from instruments.risk import KEY_TENORS, Risk

LEVEL_TENORS = (1.0, 2.0, 5.0, 10.0)
"""The curve's level is the mean of its zero rates at these years."""
REAL = "real"
"""The name of a curve of real rates, whose risk is counted apart."""
_BUMP = 1e-7


class CurveValued(Instrument):
    """A contract whose marks, risk and profit all come from one method, `value`."""

    venue: ClassVar[Venue] = "OTC"

    @abstractmethod
    def value(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        """Rand for one unit on each of the curves' days, knowing what was known on `rows`.

        For a mark the two are the same days. To explain profit, `rows` are a day earlier: the
        value must then count every flow after ``market.days[rows]``, and take from the curves
        whatever had not been fixed by then.
        """

    @abstractmethod
    def last_date(self, market: Market) -> date | Days:
        """The furthest date that it needs on a curve: one, or one for each day."""

    @property
    def curve_name(self) -> str:
        """The curve whose moves are its risk."""
        return "swap"

    def curves(self, market: Market) -> dict[str, NamedCurve]:
        """The curves that `value` reads. The first gives ``discount``."""
        return {self.curve_name: named_curve(market, self.curve_name)}

    def life(self, market: Market) -> Ints:
        """The rows on which it has a value. After them it is worth nothing."""
        first = market.keep(("dealt", self.code), lambda: 0)
        alive = np.flatnonzero(market.days < as_days(self.last_date(market)))
        return alive[alive >= first]

    def struck(self, market: Market, row: int) -> "CurveValued":
        """Itself, once a deal on `row` has made it: no earlier day need then be valued."""
        market.keep(("dealt", self.code), lambda: row)
        return self

    def fair_quote(self, market: Market, curves: Curves, rows: Ints) -> Floats | None:
        """Its mark in the market's own terms, where that is not its value."""
        return None

    def why_unknown(self, market: Market, row: int) -> str:
        """Why there is no value on a day that has its curves: a missing fixing, say."""
        return f"{self.code} cannot be valued on {market.dates[row]}"

    def curves_on(self, market: Market, rows: Ints) -> Curves:
        """`curves` and ``discount`` on some of the days."""
        named = self.curves(market)
        whole = {name: one.curve for name, one in named.items()}
        whole["discount"] = next(iter(named.values())).discounting
        return each(whole, lambda name: Remembered(whole[name].rows(rows)).on(market.days[rows]))

    def modelled(self, market: Market, *measures: "Measure") -> list[Quotes]:
        """Each measure over its life, NaN with a reason wherever a curve fails or falls short."""
        rows = self.life(market)
        years = years_between(market.days, self.last_date(market))
        blank = np.zeros(len(market.days))
        checks = [named.quotes(blank, years) for named in self.curves(market).values()]

        def why(row: int) -> str:
            if row not in rows:
                return f"{self.code} does not exist on {market.dates[row]}"
            for check in checks:
                if np.isnan(check.values[row]):
                    return f"{self.code} cannot be valued: {check.why(row)}"
            return self.why_unknown(market, row)

        curves, found = self.curves_on(market, rows), []
        for measure in measures:
            values = np.full(len(market.days), np.nan)
            figures = measure(market, curves, rows) if len(rows) else None
            if figures is not None:
                values[rows] = figures + sum(check.values[rows] for check in checks)
            source = np.where(np.isnan(values), Source.MISSING, Source.MODELLED).astype(np.int8)
            found.append(Quotes(values, source, why))
        return found

    def marks(self, market: Market) -> Marks:
        value, quote = self.modelled(market, self.value, self.fair_quote)
        rows = self.life(market)
        ended = market.days >= as_days(self.last_date(market))
        if len(rows):
            ended[rows[-1] + 1 :] = True
        price = np.where(ended, 0.0, value.values)
        source = np.where(ended, Source.MODELLED, value.source).astype(np.int8)
        quotes = quote.values if self.quoted_as_rate else price
        return Marks(quotes, price, source, value.why)

    def risk(self, market: Market) -> Risk:
        names = self.curves(market).keys()
        nominal = self._rand_per_point(market, [None])[:, 0] if names - {REAL} else None
        real = self._rand_per_point(market, [None], real=True)[:, 0] if REAL in names else None
        return Risk(nominal, real)

    def key_rates(self, market: Market) -> Floats:
        return self._rand_per_point(market, range(len(KEY_TENORS)))

    def _rand_per_point(
        self, market: Market, keys: Sequence[int | None], real: bool = False
    ) -> Floats:
        risks, rows = np.zeros((len(market.days), len(keys))), self.life(market)
        if not len(rows):
            return risks
        curves, days = self.curves_on(market, rows), market.days[rows]
        base = self.value(market, curves, rows)
        reach = years_between(market.days, self.last_date(market))[rows].max()

        def fallen(key: int | None) -> Curves:
            def change(name: str) -> Curve:
                moves = (name == REAL) == real
                return Bumped(curves[name], -_BUMP, key).on(days) if moves else curves[name]

            return each(curves, change)

        for column, key in enumerate(keys):
            if not key or KEY_TENORS[key - 1] < reach:
                gain = self.value(market, fallen(key), rows) - base
                risks[rows, column] = gain * (BASIS_POINT / _BUMP)
        return risks

    def explain(self, market: Market) -> dict[str, Floats]:
        """Age yesterday's curve by date, then by term, and then move it to today's.

        Convexity is what the day's move and its mirror image have in common. The rest of the
        move is level, for its parallel part, and shape.
        """
        rows = self.life(market)
        rows = rows[rows + 1 < len(market.days)]
        if not len(rows):
            return {}
        days = market.days[rows + 1]
        before, after = self.curves_on(market, rows), self.curves_on(market, rows + 1)
        passed = years_between(market.days[rows], days)[:, None]

        def worth(change: Callable[[str], Curve]) -> Floats:
            return self.value(market, each(before, change), rows)

        def still(name: str) -> Curve:
            return Curve(days, before[name].layers)

        def parallel(name: str, sign: int) -> Curve:
            move = after[name].zero(LEVEL_TENORS) - before[name].zero(LEVEL_TENORS)
            return still(name).shifted([1.0], sign * move.mean(axis=1, keepdims=True))

        aged = worth(lambda name: Aged(before[name], passed).on(days))
        rolled, moved = worth(still), worth(after.__getitem__)
        mirrored = worth(lambda name: Mirrored(before[name], after[name]).on(days))
        up = worth(lambda name: parallel(name, 1))
        down = worth(lambda name: parallel(name, -1))
        parts = {
            "carry": aged - market.marks(self).price[rows],
            "roll_down": rolled - aged,
            "level": (up - down) / 2,
            "shape": (moved - mirrored - up + down) / 2,
            "convexity": (moved + mirrored) / 2 - rolled,
        }
        whole = np.zeros((len(parts), len(market.days)))
        whole[:, rows + 1] = list(parts.values())
        return dict(zip(parts, whole, strict=True))


Measure = Callable[[Market, Curves, Ints], Floats | None]

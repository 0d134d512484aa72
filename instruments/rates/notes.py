"""Floating-rate notes, prime-linked loans and floating debt. A negative quantity owes."""

from abc import abstractmethod
from dataclasses import dataclass
from datetime import date
from typing import ClassVar, Literal

import numpy as np

from instruments.arrays import Days, Floats, Ints, years_between
from instruments.curves.schedules import Periods
from instruments.errors import InputError
from instruments.instrument import EVERY_DAY, Rows
from instruments.market import Market
from instruments.marks import Marks, Quotes
from instruments.rates.fixings import one_date
from instruments.rates.floating import Index, JibarIndex, ZaroniaIndex
from instruments.rates.legs import FloatingLeg, check_terms, periods_between
from instruments.rates.moves import Curves
from instruments.rates.prime import PrimeIndex, month_ends
from instruments.settings import Percent
from instruments.terms import Flow

_INDICES: dict[str, Index] = {
    "JIBAR3M": JibarIndex(),
    "ZARONIA": ZaroniaIndex(),
    "PRIME": PrimeIndex(),
}


@dataclass(frozen=True)
class Floater(FloatingLeg):
    """A rand lent from `start` to `maturity` at an index plus a margin.

    It is worth its interest and its principal, less its quote on the time still to run. Unlike a
    swap it has no collateral, so its own index's curve discounts it.
    """

    code: str
    start: date
    maturity: date
    index: Literal["JIBAR3M", "ZARONIA", "PRIME"] = "JIBAR3M"
    """JIBAR and ZARONIA are paid quarterly, and prime at each month's end."""
    margin: Percent = 0.0
    """Paid over the index; negative for a rate below it."""

    def __post_init__(self) -> None:
        check_terms(self.code, self.start, self.maturity, margin=self.margin)
        if self.index not in _INDICES:
            raise InputError(f"{self.code}: index is {self.index}; use {', '.join(_INDICES)}")

    @abstractmethod
    def principal(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        """What the repayment, less any drawdown still to come, counts for."""

    @abstractmethod
    def required(self, market: Market) -> Floats:
        """Its quote on each day."""

    @property
    def floats_on(self) -> Index:
        return _INDICES[self.index]

    def schedule(self, market: Market) -> Periods:
        if self.index == "PRIME":
            return month_ends(market.calendar, self.start, self.maturity)
        return periods_between(market.calendar, self.start, self.maturity, 3)

    def marks(self, market: Market) -> Marks:
        if 0 < abs(self.margin) <= 0.0005 or abs(self.margin) >= 0.2:
            market.note(
                f"{self.code} has a margin of {100 * self.margin:g}%. Check its unit: a scenario "
                "gives it in percent, so 150 basis points is 1.5."
            )
        return super().marks(market)

    def drawn(self, market: Market) -> date:
        day: date = market.calendar.following(self.periods(market).starts[0]).item()
        return day

    def interest(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        periods = self.periods(market)
        floating = self.floats_on.interest(market, periods, curves, rows)
        return floating + self.margin * periods.years

    def annuity(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        """The present value of 100% a year from today, leaving out what has accrued."""
        years = self._years_left(market, curves)
        return self.present_value(market, curves, rows, years, self.curve_name)

    def value(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        charge = self.required(market)[rows] * self.annuity(market, curves, rows)
        return self._gross(market, curves, rows) - charge

    def fair_quote(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        return self.required(market)[rows]

    def par_quote(self, market: Market) -> Floats:
        """The quote at which it is worth par and accrued interest on the run's first day."""

        def solve() -> Floats:
            rows, periods = np.array([0]), self.periods(market)
            if not len(self.life(market)):
                return np.zeros(len(market.days))
            curves = self.curves_on(market, rows)
            run = 1 - self._years_left(market, curves) / periods.years
            accrued = np.where(run > 0, self.interest(market, curves, rows) * run, 0.0)
            par = float(self.drawn(market) <= market.dates[0])
            par += self.present_value(market, curves, rows, accrued, self.curve_name)[0]
            annuity = np.maximum(self.annuity(market, curves, rows), 1e-9)
            return np.repeat((self._gross(market, curves, rows) - par) / annuity, len(market.days))

        return market.keep(("par quote", self.code), solve)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        marks = market.marks(self)
        return marks.price[rows] - (quotes - marks.quote[rows]) * self._annuities(market)[rows]

    def flows(self, market: Market) -> list[Flow]:
        drawn, repaid = self.drawn(market), one_date(self.last_date(market))
        return [
            Flow(drawn, drawn, -1.0, "drawdown"),
            *self.interest_flows(market, self.margin, "floating_interest", final=False),
            Flow(repaid, repaid, 1.0, "redemption", final=True),
        ]

    def _gross(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        amounts = self.interest(market, curves, rows)
        interest = self.present_value(market, curves, rows, amounts, self.curve_name)
        return interest + self.principal(market, curves, rows)

    def _years_left(self, market: Market, curves: Curves) -> Floats:
        periods, today = self.periods(market), curves[self.curve_name].days[:, None]
        return np.clip(years_between(today, periods.ends), 0, periods.years)

    def _annuities(self, market: Market) -> Floats:
        found = market.keep(("annuity", self.code), lambda: self.modelled(market, self.annuity))
        return found[0].values


@dataclass(frozen=True)
class Note(Floater):
    """A note or loan at fair value. It is quoted on the spread that the market wants of it."""

    kind: ClassVar[str] = "note"
    table: ClassVar[str] = "note"

    spread: Percent | None = None
    """Over the curve, where the data has no series under its code. By default it is the margin;
    on prime, it is whatever makes the loan worth par on the run's first day."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_terms(self.code, self.start, self.maturity, spread=self.spread)

    def principal(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        drawn, repaid = self.drawn(market), one_date(self.last_date(market))
        factors = curves[self.curve_name].discount_to([drawn, repaid])
        value: Floats = factors[:, 1] - factors[:, 0] * (rows < market.row(drawn))
        return value

    def required(self, market: Market) -> Floats:
        if self.code in market.names:
            return self._quotes(market).values
        if self.spread is None and self.index == "PRIME":
            return self.par_quote(market)
        return np.full(len(market.days), self.margin if self.spread is None else self.spread)

    def why_unknown(self, market: Market, row: int) -> str:
        if self.code in market.names and np.isnan(self._quotes(market).values[row]):
            return self._quotes(market).why(row)
        return super().why_unknown(market, 0 if np.isnan(self.required(market)[row]) else row)

    def explain(self, market: Market) -> dict[str, Floats]:
        """A change in its own spread counts as shape."""
        parts = super().explain(market)
        if parts:
            widening = np.diff(self.required(market), prepend=np.nan)
            parts["shape"] -= np.nan_to_num(widening * self._annuities(market))
        return parts

    def _quotes(self, market: Market) -> Quotes:
        return market.quotes(self.code, rate=True)


@dataclass(frozen=True)
class Debt(Floater):
    """Floating debt, marked for the risk in its interest bill, as a cash-flow hedge is tested.

    Its fair value hardly moves, though its cost does. So it is marked at par, plus the present
    value of its interest over the fixed rate that it could have been swapped to on the first day.
    """

    kind: ClassVar[str] = "debt"
    table: ClassVar[str] = "debt"
    deals_at_mark: ClassVar[bool] = False

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        """A loan is drawn or repaid at par and accrued interest, whatever its mark."""
        owed = market.keep(("owed", self.code), lambda: self.modelled(market, self._owed))[0]
        off_mark = super().unit_price(market, quotes, rows) - market.marks(self).price[rows]
        return owed.values[rows] + off_mark

    def _owed(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        periods, today = self.periods(market), market.days[rows, None]
        running = (periods.starts < today) & (today < periods.pays)
        so_far = np.where(running, np.minimum(periods.ends, today), periods.ends)
        part = Periods(np.broadcast_to(periods.starts, so_far.shape), so_far, periods.pays)
        interest = self.floats_on.interest(market, part, curves, rows) + self.margin * part.years
        accrued: Floats = np.where(running, interest, 0).sum(axis=1)
        return self.principal(market, curves, rows) + accrued

    def principal(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        return (rows >= market.row(self.drawn(market))).astype(np.float64)

    def required(self, market: Market) -> Floats:
        fixed = self.par_quote(market)
        if not np.isnan(fixed[0]):
            market.note(
                f"{self.code} is marked at par plus the present value of its interest over "
                f"{fixed[0]:.3%}, its swapped cost on the first day. That is not its fair value."
            )
        return fixed

    def why_unknown(self, market: Market, row: int) -> str:
        return super().why_unknown(market, 0 if np.isnan(self.required(market)[row]) else row)

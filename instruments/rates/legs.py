"""What swaps, notes and debt share: periods of floating interest, paid in arrears."""

from abc import abstractmethod
from datetime import date

import numpy as np

from instruments.arrays import Days, Floats, Ints, as_days
from instruments.conventions import Calendar, months_on
from instruments.curves.named import NamedCurve
from instruments.curves.pillar import add_up
from instruments.curves.schedules import Periods
from instruments.errors import InputError
from instruments.market import Market
from instruments.marks import Marks
from instruments.rates.fixings import morning_after
from instruments.rates.floating import Index
from instruments.rates.moves import Curves
from instruments.rates.revaluation import CurveValued
from instruments.terms import Flow


class FloatingLeg(CurveValued):
    """A unit is one rand of notional."""

    @property
    @abstractmethod
    def floats_on(self) -> Index: ...

    @abstractmethod
    def schedule(self, market: Market) -> Periods:
        """(m,); or (days, m) for a code that starts afresh on each day. Read through `periods`."""

    @property
    def quoted_as_rate(self) -> bool:
        return True

    @property
    def curve_name(self) -> str:
        return self.floats_on.curve_name

    def periods(self, market: Market, rows: Ints | None = None) -> Periods:
        whole = market.keep(("periods", self.code), lambda: self.schedule(market))
        if rows is None or whole.starts.ndim == 1:
            return whole
        return Periods(whole.starts[rows], whole.ends[rows], whole.pays[rows])

    def last_date(self, market: Market) -> Days:
        return self.periods(market).pays[..., -1]

    def last_trade(self, market: Market) -> date | None:
        last: date = self.periods(market).ends.max().item()
        return market.calendar.add_business_days(last, -1)

    def curves(self, market: Market) -> dict[str, NamedCurve]:
        return self.floats_on.curves(market, self.last_date(market))

    def exposure(self, market: Market) -> Floats:
        return np.ones(len(market.days))

    def present_value(
        self, market: Market, curves: Curves, rows: Ints, amounts: Floats, on: str = "discount"
    ) -> Floats:
        """Of an amount for each period, counting those that were still to be paid on `rows`."""
        pays = self.periods(market, rows).pays
        unpaid = pays > market.days[rows, None]
        return add_up(np.where(unpaid, amounts * curves[on].discount_to(pays), 0.0))

    def floating_rates(self, market: Market, row: int) -> Floats:
        """Each period's rate as that day sees it: fixed already, or forecast."""
        rows, periods = np.array([row]), self.periods(market)
        interest = self.floats_on.interest(market, periods, self.curves_on(market, rows), rows)
        return np.asarray(interest[0] / periods.years)

    def why_unknown(self, market: Market, row: int) -> str:
        rows = np.array([row])
        periods = self.periods(market, rows)
        interest = self.floats_on.interest(market, periods, self.curves_on(market, rows), rows)[0]
        missing = np.isnan(interest) & (periods.pays.ravel() > market.days[row])
        if not missing.any():
            return super().why_unknown(market, row)
        start = periods.starts.ravel()[missing][0].item()
        return self.floats_on.why_missing(market, self.code, start)

    def interest_flows(self, market: Market, plus: float, kind: str, final: bool) -> list[Flow]:
        """The run's payments of the index plus a rate. `final` lets the last retire it."""
        periods = self.periods(market)
        amounts = self.floats_on.paid(market, periods) + plus * periods.years
        due = (periods.pays >= market.days[0]) & (periods.pays <= morning_after(market))
        flows = []
        for number in np.flatnonzero(due).tolist():
            pay, start = periods.pays[number].item(), periods.starts[number].item()
            amount, last = float(amounts[number]), number == len(amounts) - 1
            why = self.floats_on.why_missing(market, self.code, start) if np.isnan(amount) else ""
            flows.append(Flow(pay, pay, amount, kind, final and last, why))
        return flows


def periods_between(
    calendar: Calendar, start: date, maturity: date, every: int, lag: int = 0
) -> Periods:
    """Periods of `every` months, any short one first, each paid `lag` business days late.

    Dates count from the start if maturity is a whole number of months after it, and otherwise
    back from maturity.
    """
    months = 12 * (maturity.year - start.year) + maturity.month - start.month
    first, last = calendar.modified_following(as_days([start, maturity]))
    left = np.arange(months, -1, -every)[::-1]
    if calendar.add_months(as_days(start), months) == last:
        ends = months_on(as_days(start), left)
    else:
        ends = months_on(as_days(maturity), left - months)
    ends = calendar.modified_following(ends)
    ends = ends[ends > first]
    if not len(ends):
        raise InputError(f"there is no business day between {start} and {maturity}")
    return Periods(np.r_[first, ends[:-1]], ends, calendar.add_business_days(ends, lag))


def looks_like_a_fraction(rate: float) -> bool:
    """Whether it is what a rate from 2% to 25% becomes when typed as 0.02 to 0.25."""
    return 0.0002 <= rate < 0.0025


def note_if_fraction(market: Market, code: str, **rates: float | None) -> None:
    """Warn of a term that could be meant, and that no market rate can settle."""
    for name, rate in rates.items():
        if rate is not None and looks_like_a_fraction(rate):
            market.note(
                f"{code} has a {name} of only {100 * rate:g}%. Scenarios give rates in percent, "
                f"so if {10_000 * rate:g}% is meant, write {10_000 * rate:g}."
            )


def check_fixed_rate(code: str, rate: float, marks: Marks) -> Marks:
    refuse_a_fraction(code, rate, marks.quote)
    return marks


def refuse_a_fraction(code: str, rate: float, quotes: Floats) -> None:
    """Refuse a rate that was typed as a fraction. Where the market is as low, it may be meant."""
    market_rate = quotes[~np.isnan(quotes)][:1]
    if looks_like_a_fraction(rate) and np.any(market_rate > 0.02):
        raise InputError(
            f"{code} has a fixed rate of {100 * rate:g}% in a market at {market_rate[0]:.2%}; "
            f"codes and scenarios give rates in percent, so write {10_000 * rate:g}"
        )


def check_terms(code: str, start: date, maturity: date, **rates: float | None) -> None:
    faults = [
        f"{code} has a {name} of {rate:.0%}; a scenario gives it in percent (8.5), and Python as "
        "a fraction (0.085)"
        for name, rate in rates.items()
        if rate is not None and not abs(rate) < 1
    ]
    if maturity <= start:
        faults.append(f"{code} matures on {maturity}, which is not after its start, {start}")
    elif maturity.year > 2099:
        faults.append(f"{code} matures in {maturity.year}; check the year")
    if faults:
        raise InputError(*faults)

"""Floating interest: what has been fixed, and what the curves forecast for the rest."""

from abc import ABC, abstractmethod
from datetime import date

import numpy as np

from instruments.arrays import Days, Floats, Ints, as_days, years_between
from instruments.curves import Curve, named_curve
from instruments.curves.jibar import Jibar
from instruments.curves.named import NamedCurve
from instruments.curves.schedules import Periods
from instruments.market import Market
from instruments.rates.fixings import (
    JIBAR,
    ZARONIA,
    Compounded,
    fixings,
    morning_after,
    no_fixing,
    one_date,
)
from instruments.rates.moves import Curves


class Index(ABC):
    """A floating rate. Periods are (m,), or (n, m) with a row for each of the curves' days."""

    curve_name = "swap"

    def curves(self, market: Market, last: date | Days) -> dict[str, NamedCurve]:
        """The curves that forecast it up to the date `last`, its own first."""
        return {self.curve_name: named_curve(market, self.curve_name)}

    @abstractmethod
    def interest(self, market: Market, periods: Periods, curves: Curves, rows: Ints) -> Floats:
        """(n, m): each period's interest on one rand; NaN where a past fixing is missing."""

    @abstractmethod
    def why_missing(self, market: Market, code: str, start: date) -> str:
        """The message for a period whose interest is NaN."""

    def paid(self, market: Market, periods: Periods) -> Floats:
        """(m,): the interest of the periods, as far as the run's last day has fixed it."""
        # The last day's ZARONIA earns for the night after it.
        days = {"swap": market.days[-1], "zaronia": morning_after(market)}
        curves = {name: Curve.flat(day, 0.0) for name, day in days.items()}
        paid: Floats = self.interest(market, periods, curves, np.array([len(market.days) - 1]))[0]
        return paid


class JibarIndex(Index):
    """Three-month JIBAR, fixed on each period's first day, and then its fallback."""

    def curves(self, market: Market, last: date | Days) -> dict[str, NamedCurve]:
        ends = min(as_days(last).max(), market.days[-1])
        falls_back = ends > as_days(market.setting(Jibar).last_day)
        return {name: named_curve(market, name) for name in ("swap", "zaronia")[: 1 + falls_back]}

    def interest(self, market: Market, periods: Periods, curves: Curves, rows: Ints) -> Floats:
        rules, known = market.setting(Jibar), market.days[rows, None]
        forecast = np.expm1(growth_ahead(curves["swap"], periods.starts, periods.ends))
        fixed = fixings(market, JIBAR, periods.starts) * periods.years
        interest = np.where(periods.starts <= known, fixed, forecast)
        # While JIBAR lasts, its own curve forecasts the fallback too: swap quotes price that in.
        falls_back = np.minimum(periods.starts, known) > as_days(rules.last_day)
        if not falls_back.any() or "zaronia" not in curves:
            return interest
        starts, ends = (self._observed(market, days) for days in (periods.starts, periods.ends))
        rate = _compounded(market, curves["zaronia"], starts, ends) / years_between(starts, ends)
        return np.where(falls_back, (rate + rules.fallback_spread) * periods.years, interest)

    def why_missing(self, market: Market, code: str, start: date) -> str:
        if start <= market.setting(Jibar).last_day:
            return no_fixing(code, JIBAR, start)
        return ZaroniaIndex().why_missing(
            market, code, one_date(self._observed(market, as_days(start)))
        )

    def _observed(self, market: Market, days: Days) -> Days:
        return market.calendar.add_business_days(days, -market.setting(Jibar).observation_shift)


class ZaroniaIndex(Index):
    """ZARONIA, compounded in arrears over the period itself."""

    curve_name = "zaronia"

    def interest(self, market: Market, periods: Periods, curves: Curves, rows: Ints) -> Floats:
        return _compounded(market, curves["zaronia"], periods.starts, periods.ends)

    def why_missing(self, market: Market, code: str, start: date) -> str:
        return no_fixing(code, ZARONIA, Compounded.of(market).first_gap(start))


def growth_ahead(curve: Curve, starts: Days, ends: Days) -> Floats:
    """The logarithm of the growth that a curve forecasts for what is left of each period."""
    today = curve.days[:, None]
    return curve.growth(years_between(today, ends)) - curve.growth(years_between(today, starts))


def _compounded(market: Market, curve: Curve, starts: Days, ends: Days) -> Floats:
    so_far = Compounded.of(market).between(starts, ends, curve.days[:, None])
    return np.expm1(so_far + growth_ahead(curve, starts, ends))

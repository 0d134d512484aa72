"""Return and risk figures, as docs/reports.md defines them."""

import math
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from instruments.arrays import BUSINESS_DAYS_IN_YEAR, Bools, Floats, as_days, years_between
from instruments.errors import InputError
from simulator import Result
from simulator.results.benchmark import call_account
from simulator.results.returns import drawdowns, unit_values, while_invested

CONFIDENCE = 0.99
WINDOW = 250
"""Business days behind each day's value at risk."""
_NOISE = 1e-12
_UNPAID_INTEREST = 1e-5
"""Interest earns none until it is paid, so a transfer moves a day's return on cash by this much."""
_RISKLESS = 0.005
"""Below this volatility a benchmark is as good as cash, and a beta would measure weekends."""


@dataclass(frozen=True)
class Metrics:
    """Fractions, or plain ratios. None means not defined."""

    total_return: float | None = None
    annual_return: float | None = None
    """Compounded over calendar time."""
    volatility: float | None = None
    sharpe: float | None = None
    sortino: float | None = None
    max_drawdown: float | None = None
    """Zero or negative."""
    var: float | None = None
    """The one-day historical value at risk, at 99%. A loss is positive."""
    expected_shortfall: float | None = None
    exceptions: int | None = None
    """Days that lost more than the value at risk of the 250 days before them."""
    days_tested: int = 0
    tracking_error: float | None = None
    information_ratio: float | None = None
    alpha: float | None = None
    """A year."""
    beta: float | None = None
    turnover: float | None = None
    """Times a year."""


def metrics(result: Result, start: date | None = None, end: date | None = None) -> Metrics:
    """A run's figures; or those from `start` to `end`, counted from the close before."""
    daily, summary = result.table("daily"), result.summary
    days, nav = daily["date"], daily["nav"] / 100
    first = 0 if start is None else int(np.searchsorted(days, as_days(start)))
    last = len(days) if end is None else int(np.searchsorted(days, as_days(end), "right"))
    if first >= last:
        raise InputError(f"the run has no day from {start or days[0]} to {end or days[-1]}")
    growth = unit_values(daily, summary["opening_nav"])
    if growth is None:
        return Metrics()
    rows = slice(max(first - 1, 0), last)
    invested = nav[rows][nav[rows] > 0]
    # Values are whole cents, so a spread of returns smaller than this is only rounding.
    resolution = 0.01 / np.median(invested) if len(invested) else _NOISE
    figures = measure(
        days[rows],
        growth[rows],
        cash=while_invested(call_account(days, daily["cash_rate"]), daily)[rows],
        benchmark=while_invested(daily["benchmark"], daily)[rows] if summary["benchmark"] else None,
        opening=None if first else 1.0,
        resolution=max(resolution, _UNPAID_INTEREST if daily["transfers"].any() else 0),
    )
    trades = result.table("trades")
    inside = (trades["date"] >= days[first]) & (trades["date"] <= days[last - 1])
    capital_years = nav[rows].mean() * years_between(days[rows][0], days[last - 1])
    dealt = trades["exposure"][inside].sum() / 100
    return replace(figures, turnover=_ratio(dealt / 2, capital_years, 0.0))


def measure(
    days: Any,
    values: Any,
    *,
    cash: Any = None,
    benchmark: Any = None,
    opening: float | None = None,
    resolution: float = _NOISE,
) -> Metrics:
    """The figures of a series of values. `cash` and `benchmark` are values on the same days.

    `opening` is the value before the first day's costs, if it is not the first value.
    """
    dates, levels = as_days(days), np.asarray(values, dtype=np.float64)
    others = [np.asarray(one, dtype=np.float64) for one in (cash, benchmark) if one is not None]
    if not levels.size or any(one.shape != dates.shape for one in (levels, *others)):
        raise InputError("give one value for each day, and at least one day")
    if not (np.isfinite([levels, *others]).all() and (dates[1:] > dates[:-1]).all()):
        raise InputError("give the days in order, each once, and no value that is missing")
    base = levels[0] if opening is None else opening
    if base <= 0:
        return Metrics()
    growth, years = levels / base, float(years_between(dates[0], dates[-1]))
    figures = Metrics(
        total_return=float(growth[-1] - 1),
        annual_return=_yearly(float(growth[-1]), years) if (growth[:-1] > 0).all() else None,
        max_drawdown=float(drawdowns(growth).min()),
    )
    returns = daily_returns(growth)
    if returns is None or len(returns) < 2:
        return figures
    scale, noise = math.sqrt(BUSINESS_DAYS_IN_YEAR), max(resolution, _NOISE)
    safe = 0.0 if cash is None else _changes(others[0])
    excess = returns - safe
    varies = min(_spread(returns), _spread(excess)) > noise
    downside = math.sqrt(np.mean(np.minimum(excess, 0) ** 2))
    var, shortfall = tail_loss(returns)
    limits, broken = var_exceptions(returns)
    tested = int(np.isfinite(limits).sum())
    figures = replace(
        figures,
        volatility=_spread(returns) * scale,
        sharpe=_ratio(excess.mean() * scale, _spread(excess), noise) if varies else None,
        sortino=_ratio(excess.mean() * scale, downside, noise) if varies else None,
        var=var,
        expected_shortfall=shortfall,
        exceptions=int(broken.sum()) if tested else None,
        days_tested=tested,
    )
    if benchmark is None:
        return figures
    market, noise = _changes(others[-1]) - safe, max(noise, 1e-9)  # it is saved to nine decimals
    beta = _ratio(np.cov(excess, market)[0, 1], market.var(ddof=1), (_RISKLESS / scale) ** 2)
    return replace(
        figures,
        tracking_error=_spread(excess - market) * scale,
        information_ratio=_ratio((excess - market).mean() * scale, _spread(excess - market), noise),
        beta=beta,
        alpha=None if beta is None else float((excess - beta * market).mean()) * scale**2,
    )


def daily_returns(growth: Floats) -> Floats | None:
    """One for each close after the first, whose own costs count in the next. None after ruin."""
    levels = np.r_[1.0, growth[1:]]
    return _changes(levels) if (levels[:-1] > 0).all() else None


def tail_loss(changes: Floats, confidence: float = CONFIDENCE) -> tuple[float | None, float | None]:
    """Value at risk and expected shortfall, if there are days enough for one to be in the tail."""
    tail = round(1 - confidence, 9)
    if len(changes) * tail < 1:
        return None, None
    worst = np.sort(changes)[: int((len(changes) - 1) * tail) + 1]
    return 0.0 - float(np.quantile(changes, tail)), 0.0 - float(worst.mean())


def var_exceptions(changes: Floats, confidence: float = CONFIDENCE) -> tuple[Floats, Bools]:
    """Each day's value at risk from the days before it (NaN at first), and if it lost more."""
    limits = np.full(len(changes), np.nan)
    if len(changes) > WINDOW:
        past = np.sort(sliding_window_view(changes[:-1], WINDOW), axis=1)
        whole, part = divmod((WINDOW - 1) * (1 - confidence), 1)
        limits[WINDOW:] = -(past[:, int(whole)] * (1 - part) + past[:, int(whole) + 1] * part)
    return limits, -changes > np.maximum(limits, 0) + _NOISE


def _changes(levels: Floats) -> Floats:
    return levels[1:] / levels[:-1] - 1


def _spread(values: Floats) -> float:
    return float(values.std(ddof=1))


def _ratio(top: Any, bottom: Any, noise: float) -> float | None:
    return float(top / bottom) if bottom > noise else None


def _yearly(growth: float, years: float) -> float | None:
    try:
        return math.pow(growth, 1 / years) - 1 if years > 0 and growth >= 0 else None
    except OverflowError:
        return None

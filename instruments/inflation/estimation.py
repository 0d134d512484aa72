"""The Jarrow-Yildirim parameters, from a history of both curves and of CPI."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import BUSINESS_DAYS_IN_YEAR, Floats, years_between
from instruments.conventions import Calendar
from instruments.curves import Curve
from instruments.errors import InputError
from instruments.inflation.cpi import CpiIndex
from instruments.inflation.model import REVERSION_LIMITS, JarrowYildirim, reach
from instruments.inflation.outlook import nominal_curve
from instruments.inflation.published import Cpi, published_cpi
from instruments.inflation.real_rates import real_curve
from instruments.market import Market

TENORS = (1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0)
_FEWEST_MONTHS = 12
_MONTHS_FOR_SEASONS = 36


@dataclass(frozen=True, eq=False)
class VolatilityFit:
    """One rate's parameters, and how well they give its zero-coupon bonds' price volatilities."""

    sigma: float
    reversion: float
    tenors: Floats
    observed: Floats

    @property
    def fitted(self) -> Floats:
        return self.sigma * reach(self.reversion, self.tenors)

    @property
    def miss(self) -> float:
        """The root mean square difference in volatility."""
        return float(np.sqrt(np.mean((self.fitted - self.observed) ** 2)))


@dataclass(frozen=True, eq=False)
class Estimate:
    model: JarrowYildirim
    errors: dict[str, float]
    """Standard errors of the volatilities and correlations, were the moves normal."""
    nominal: VolatilityFit
    real: VolatilityFit
    days: int
    months: int
    seasonal: bool
    """Whether each calendar month's usual move was taken out of CPI, as it is from three years."""


def fit_volatilities(tenors: ArrayLike, volatilities: ArrayLike) -> VolatilityFit:
    """Least squares on the yearly price volatilities of zero-coupon bonds."""
    from scipy.optimize import minimize_scalar

    terms, observed = np.asarray(tenors, np.float64), np.asarray(volatilities, np.float64)
    if terms.shape != observed.shape or len(np.unique(terms)) < 2 or not np.all(terms > 0):
        raise InputError("give a volatility for each of two or more tenors, in years above zero")

    def fit(reversion: float) -> VolatilityFit:
        shape = reach(reversion, terms)
        return VolatilityFit(float(shape @ observed / (shape @ shape)), reversion, terms, observed)

    grid = np.linspace(*REVERSION_LIMITS, 161)
    best = int(np.argmin([fit(reversion).miss for reversion in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    found = minimize_scalar(lambda a: fit(a).miss ** 2, bounds=bounds, options={"xatol": 1e-10})
    return fit(round(float(found.x), 8) + 0.0)


def estimate(
    nominal: Curve,
    real: Curve,
    cpi: CpiIndex,
    tenors: ArrayLike = TENORS,
    releases: Cpi | None = None,
    calendar: Calendar | None = None,
) -> Estimate:
    """Volatilities from daily moves; CPI's and the correlations from release to release.

    The curves have the same days. A day on which either is NaN is passed over.
    """
    if not np.array_equal(nominal.days, real.days):
        raise InputError("the nominal and real curves must be for the same days")
    terms = np.asarray(tenors, dtype=np.float64)
    growths = np.stack([nominal.growth(terms), real.growth(terms)])
    usable = np.isfinite(growths).all(axis=(0, 2))
    days, growths = nominal.days[usable], growths[:, usable]

    # A month's inflation is news on its release day, so it is set beside the moves up to then.
    out = (releases or Cpi()).release_days(cpi.months)
    rows = np.searchsorted(days, out)
    seen = rows < len(days)
    seen[seen] = days[rows[seen]] - out[seen] < np.timedelta64(7, "D")
    ends = 1 + np.flatnonzero(seen[1:] & seen[:-1] & (np.diff(cpi.months).astype(np.int64) == 1))
    if len(ends) < _FEWEST_MONTHS:
        raise InputError(
            f"the two curves and CPI overlap for {len(ends)} months, and an estimate needs "
            f"{_FEWEST_MONTHS} or more; add data, or widen the dates"
        )
    first, last = rows[ends - 1], rows[ends]

    steps = np.busday_count(days[:-1], days[1:], busdaycal=(calendar or Calendar()).busdays)
    moves = (
        np.diff(growths, axis=1) / np.sqrt(np.maximum(steps, 1) / BUSINESS_DAYS_IN_YEAR)[:, None]
    )
    fits = [fit_volatilities(terms, each.std(axis=0, ddof=1)) for each in moves]
    for name, fit in zip(("nominal", "real"), fits, strict=True):
        if np.isclose(fit.reversion, REVERSION_LIMITS, rtol=0, atol=1e-5).any():
            raise InputError(
                f"{name}_reversion ended on its bound, {fit.reversion:.3g}, so the estimate is not "
                "to be used; fit other tenors or other days"
            )
    rate_news = [
        ((growth[last] - growth[first]) / reach(fit.reversion, terms)).mean(axis=1)
        for growth, fit in zip(growths, fits, strict=True)
    ]

    breakeven = (nominal.zero(1 / 12) - real.zero(1 / 12))[usable, 0]
    expected = breakeven[first] * years_between(days[first], days[last]).mean()
    surprises = np.log(cpi.values[ends] / cpi.values[ends - 1]) - expected
    seasonal = len(ends) >= _MONTHS_FOR_SEASONS
    season = cpi.months[ends].astype(np.int64) % (12 if seasonal else 1)
    groups, group = np.unique(season, return_inverse=True)
    surprises -= (np.bincount(group, surprises) / np.bincount(group))[group]
    freedom = len(ends) - len(groups)
    cpi_sigma = float(np.sqrt(12 * (surprises @ surprises) / freedom))

    news = np.array([*rate_news, surprises])
    for name, spread in zip(("nominal curve", "real curve", "CPI"), news.std(axis=1), strict=True):
        if spread < 1e-12:
            raise InputError(f"the {name} never moves in this data, so nothing can be estimated")
    rhos = np.corrcoef(news)[[0, 0, 1], [1, 2, 2]].tolist()
    model = JarrowYildirim(
        fits[0].sigma, fits[0].reversion, fits[1].sigma, fits[1].reversion, cpi_sigma, *rhos
    )
    errors = {
        "nominal_sigma": model.nominal_sigma / np.sqrt(2 * len(steps)),
        "real_sigma": model.real_sigma / np.sqrt(2 * len(steps)),
        "cpi_sigma": cpi_sigma / np.sqrt(2 * freedom),
    } | {
        name: (1 - rho**2) / np.sqrt(freedom)
        for name, rho in vars(model).items()
        if name.startswith("rho")
    }
    return Estimate(model, errors, fits[0], fits[1], len(days), len(ends), seasonal)


def estimate_over(market: Market, tenors: ArrayLike | None = None) -> Estimate:
    """On a market's own curves; by default at the usual tenors that both curves' quotes reach."""
    curves = nominal_curve(market), real_curve(market)
    both = np.isfinite(curves[0].longest + curves[1].longest)
    if not both.any():
        for curve in curves:
            curve.required()
        raise InputError("there is no day that has both a nominal and a real curve")
    if tenors is None:
        reached = min(np.median(curve.longest[both]) for curve in curves)
        tenors = TENORS[: max(2, int(np.searchsorted(TENORS, reached, side="right")))]
    if len(curves[1].fit.pillars) == 1:
        market.note("A flat real curve says nothing of real_reversion, which comes out as zero.")
    cpi = published_cpi(market)
    return estimate(curves[0].curve, curves[1].curve, cpi.index, tenors, cpi.rules, market.calendar)

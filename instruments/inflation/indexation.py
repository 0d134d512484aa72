"""The four ways in which a pension follows CPI, and their value by simulation."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Floats, Ints
from instruments.curves import Curve
from instruments.errors import InputError, suggestion
from instruments.inflation.model import ACCOUNT, DEFLATED, NOMINAL, JarrowYildirim, reach
from instruments.inflation.paths import draw_shocks

Rule: TypeAlias = Literal["full", "cumulative", "catch_up", "annual"]
FEWEST_PATHS = 100


@dataclass(frozen=True)
class Indexation:
    """A yearly increase.

    | Rule | Each year the payment |
    |---|---|
    | ``full`` | follows CPI, up or down |
    | ``cumulative`` | follows CPI, within the floor and cap compounded from the start |
    | ``catch_up`` | moves as near to CPI as the floor and cap on that year's increase allow |
    | ``annual`` | grows by that year's inflation within the floor and cap, with no memory |
    """

    rule: Rule = "full"
    floor: float | None = None
    cap: float | None = None

    def __post_init__(self) -> None:
        rules = get_args(Rule)
        if self.rule not in rules:
            hint = suggestion(self.rule, rules) or f"; use one of {', '.join(rules)}"
            raise InputError(f"{self.rule} is not a kind of indexation{hint}")
        limits = [limit for limit in (self.floor, self.cap) if limit is not None]
        if bool(limits) == (self.rule == "full"):
            raise InputError(
                f"full indexation has no floor or cap; for those, use one of {', '.join(rules[1:])}"
                if limits
                else f"{self.rule} indexation needs a floor, a cap or both"
            )
        if not all(-1 < limit < 1 for limit in limits):
            raise InputError(
                "a floor or cap is a yearly rate; a scenario gives it in percent (5), and Python "
                "as a fraction (0.05)"
            )
        if limits != sorted(limits):
            raise InputError(f"the floor, {limits[0]:.2%}, is above the cap, {limits[1]:.2%}")

    def step(self, year: int, level: Floats, before: Floats, now: Floats) -> Floats:
        """The level after `year` increases. `before` and `now` are CPI over that at the start."""
        least = 0.0 if self.floor is None else 1 + self.floor
        most = np.inf if self.cap is None else 1 + self.cap
        if self.rule == "annual":
            return level * np.clip(now / before, least, most)
        if self.rule == "catch_up":
            return np.minimum(np.maximum(now, level * least), level * most)
        return np.clip(now, least**year, most**year)

    def levels(self, cpi: ArrayLike) -> Floats:
        """Each year's payment over the first, from CPI at the start and on each anniversary."""
        index = np.asarray(cpi, dtype=np.float64)
        ratios = index / index[0]
        levels = np.ones(ratios.shape)
        for year in range(1, len(ratios)):
            levels[year] = self.step(year, levels[year - 1], ratios[year - 1], ratios[year])
        return levels


@dataclass(frozen=True)
class Valuation:
    value: float
    error: float
    """The standard error of the simulation."""


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Paths of CPI and discounting about their forwards, which serve for any day's curves."""

    increases: Ints
    """For each payment, how many increases come before it."""
    surprises: Floats
    """(anniversaries + 1, paths): CPI over its forward, from the start on."""
    deflators: Floats
    """(payments, paths): the discount factor over today's."""
    delays: Floats
    """For each payment, the mean of its deflator times its anniversary's surprise."""

    @staticmethod
    def draw(
        model: JarrowYildirim, fixed: Floats, paid: Floats, increases: Ints, paths: int, seed: int
    ) -> "Scenarios":
        """`fixed` is the years until each anniversary's CPI is known, after a 0 for the start."""
        if paths < FEWEST_PATHS:
            raise InputError(f"paths is {paths}; a standard error needs at least {FEWEST_PATHS}")
        fixed = np.maximum(fixed, 0.0)
        normals = np.random.default_rng(seed).standard_normal((len(fixed), 4, paths // 2))
        shocks = draw_shocks(model, fixed, np.concatenate([normals, -normals], axis=2))
        drift = model.variance(fixed, account=1) - model.variance(fixed, deflated=1)
        surprises = np.exp(shocks[:, ACCOUNT] + shocks[:, DEFLATED] + drift[:, None] / 2)
        # A payment is a nominal bond from its anniversary on, so no month needs simulating.
        since, paid = fixed[increases], np.maximum(paid, fixed[increases])
        wait = reach(model.nominal_reversion, paid - since)
        deflators = shocks[increases, NOMINAL] * -wait[:, None]
        deflators -= shocks[increases, ACCOUNT]
        deflators -= model.variance(since, nominal=wait, account=1)[:, None] / 2
        np.exp(deflators, out=deflators)
        return Scenarios(increases, surprises, deflators, model.delay(since, paid))

    def value(self, rule: Indexation, forwards: Floats, worth: Floats) -> tuple[Floats, Floats]:
        """The value and its standard error, for each of some days.

        `forwards`, (days, anniversaries + 1), is the known or forward CPI. `worth`,
        (days, payments), is the present value of each payment without its increases.
        """
        before = level = np.ones((len(worth), 1))
        totals = np.zeros((3, len(worth), self.surprises.shape[1]))
        for year, surprise in enumerate(self.surprises):
            now = forwards[:, year, None] / forwards[:, :1] * surprise
            level = rule.step(year, level, before, now) if year else level
            before, due = now, np.flatnonzero((self.increases == year) & worth.any(axis=0))
            if len(due):
                flat = worth[:, due] @ self.deflators[due]
                totals[0] += flat * level
                totals[1] += flat
                totals[2] += flat * now
        # The flat and the fully indexed annuity have closed forms, and serve as controls.
        indexed = worth * self.delays * forwards[:, self.increases] / forwards[:, :1]
        return _controlled(totals, np.stack([worth.sum(axis=1), indexed.sum(axis=1)]))


def _controlled(totals: Floats, known: Floats) -> tuple[Floats, Floats]:
    """The mean of the first total, less what the misses of the other two explain."""
    pairs = totals.shape[2] // 2
    samples = (totals[..., :pairs] + totals[..., pairs:]) / 2  # a path and its mirror image
    means = samples.mean(axis=2)
    samples -= means[..., None]
    moments = np.nan_to_num(np.einsum("idp,jdp->dij", samples, samples))
    # Once every increase is known the controls are constant, but for the noise of rounding.
    noise = (1e-12 * np.nan_to_num(means[0])) ** 2 * pairs
    controls = moments[:, 1:, 1:] + noise[:, None, None] * np.eye(2)
    slopes = (np.linalg.pinv(controls, rcond=1e-12, hermitian=True) @ moments[:, 1:, :1])[..., 0]
    left = np.maximum(moments[:, 0, 0] - (slopes * moments[:, 0, 1:]).sum(axis=1), 0.0)
    value = means[0] - (slopes.T * (means[1:] - known)).sum(axis=0)
    return value, np.sqrt(left / (pairs - 3) / pairs)


def annuity_value(
    model: JarrowYildirim,
    nominal: Curve,
    real: Curve,
    indexation: Indexation,
    years: int,
    payments_a_year: int = 12,
    paths: int = 50_000,
    seed: int = 0,
) -> Valuation:
    """An annuity that starts today and pays one rand a period, in arrears, in its first year."""
    if not (1 <= years <= 100 and 1 <= payments_a_year <= 12):
        raise InputError("an annuity runs for 1 to 100 years, with 1 to 12 payments a year")
    if len(nominal) != 1 or len(real) != 1:
        raise InputError("an annuity is valued on one day's curves; choose it with Curve.rows")
    count, fixed = np.arange(years * payments_a_year), np.arange(years, dtype=np.float64)
    paid = (count + 1) / payments_a_year
    scenarios = Scenarios.draw(model, fixed, paid, count // payments_a_year, paths, seed)
    forwards = real.discount(fixed) / nominal.discount(fixed)
    value, error = scenarios.value(indexation, forwards, nominal.discount(paid))
    return Valuation(float(value[0]), float(error[0]))

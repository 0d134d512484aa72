"""The Nelson-Siegel-Svensson curve, fitted to all the days at once by weighted least squares."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from instruments.arrays import BASIS_POINT, Floats, Ints
from instruments.curves.pillar import Pillar, add_up, solve_exponent

PARAMETERS = 6
FEWEST_QUOTES = 4
"""One each for the level, the slope and the humps."""
SCALES = (np.geomspace(0.2, 3.0, 6), np.geomspace(4.0, 20.0, 5))
"""The years tried for each hump, and so its bounds. They are kept apart, since humps on one
scale cancel each other and could be of any size."""
USUAL_SIZE = 0.05
"""Of the slope or a hump. One this large costs as much as one more quote missed by the typical
miss, which holds the curve still at terms where there are no quotes to hold it."""
LEAST_MISS = 0.2 * BASIS_POINT
CHARGED = np.array([0.0, 1, 1, 1, 0, 0])


@dataclass(frozen=True, eq=False)
class Svensson:
    parameters: Floats
    """(days, 6): level, slope and two humps, as rates; then the logarithms of two time scales."""

    def growth(self, years: Floats) -> Floats:
        level, slope, hump, second, scale, later = self.parameters.T[:, :, None]
        decay, bump = _loadings(years, np.exp(scale))
        return (  # type: ignore[no-any-return]
            level * years
            + slope * decay
            + hump * bump
            + second * _loadings(years, np.exp(later))[1]
        )

    def forward(self, years: Floats) -> Floats:
        level, slope, hump, second, scale, later = self.parameters.T[:, :, None]
        x, y = years / np.exp(scale), years / np.exp(later)
        return np.asarray(level + (slope + hump * x) * np.exp(-x) + second * y * np.exp(-y))

    def rows(self, index: Ints) -> "Svensson":
        return Svensson(self.parameters[index])

    def gradient(self, years: Floats) -> Floats:
        """(6, days, m): how the growth moves with each parameter."""
        _, slope, hump, second, scale, later = self.parameters.T[:, :, None]
        decay, bump = _loadings(years, np.exp(scale))
        late_decay, late_bump = _loadings(years, np.exp(later))
        by_scale = (slope + hump) * bump - hump * (decay - bump) * years / np.exp(scale)
        by_later = second * (late_bump - (late_decay - late_bump) * years / np.exp(later))
        return np.stack([years, decay, bump, late_bump, by_scale, by_later])


def svensson(
    pillars: Sequence[Pillar], weights: Sequence[float]
) -> tuple[Svensson, dict[int, str]]:
    """Every day's curve with the least weighted sum of squared misses in the rate."""
    quoted = np.isfinite(np.column_stack([pillar.maturity for pillar in pillars]))
    faults = {
        row: f"it has {count} quotes, and Nelson-Siegel-Svensson needs {FEWEST_QUOTES}"
        for row, count in enumerate(quoted.sum(axis=1).tolist())
        if 0 < count < FEWEST_QUOTES
    }
    targets = []
    for pillar, weight, live in zip(pillars, weights, quoted.T, strict=True):
        rate = solve_exponent(pillar.amounts, pillar.spans)
        for row in np.flatnonzero(live & np.isnan(rate)).tolist():
            faults.setdefault(row, f"no rate prices {pillar.code}")
        targets.append(_Target(pillar, rate, weight))
    usable = np.asarray(quoted.any(axis=1))
    usable[list(faults)] = False
    parameters = np.full((len(quoted), PARAMETERS), np.nan)
    rows = np.flatnonzero(usable)
    with np.errstate(all="ignore"):
        for first in range(0, len(rows), 256):  # small enough to stay in the processor's cache
            some = rows[first : first + 256]
            best, charge = _search(targets, some)
            typical = _refine(targets, some, best, charge)
            # Where the grid was what limited the fit, the charge that it set is too high.
            lower = _charge(typical, quoted[some].sum(axis=1))
            again = np.flatnonzero(lower[:, 1] < charge[:, 1] / 2)
            parameters[some], closer = best, best[again]
            _refine(targets, some[again], closer, lower[again])
            parameters[some[again]] = closer
    return Svensson(parameters), faults


@dataclass(frozen=True)
class _Target:
    pillar: Pillar
    rate: Floats
    """(n,): the flat curve that prices the quote; NaN on a day without one."""
    weight: float

    def on(self, rows: Ints) -> tuple[Ints, Pillar, Floats, Floats]:
        """Which of ``rows`` have the quote; and there its flows, flat rate and rate risk."""
        live = np.flatnonzero(np.isfinite(self.rate[rows]))
        pillar, rate = self.pillar.rows(rows[live]), self.rate[rows[live], None]
        risk = add_up(pillar.present_values(lambda years: rate * years) * pillar.spans)
        return live, pillar, rate, risk[:, None]


def _search(targets: Sequence[_Target], rows: Ints) -> tuple[Floats, Floats]:
    """The best parameters with scales on the grid, and each day's charge on their sizes."""
    scales = np.concatenate(SCALES)
    size = 2 + 2 * len(scales)  # 1, each scale's decay and bump, then the rate
    moments, counts = np.zeros((len(rows), size, size)), np.zeros(len(rows))
    for target in targets:
        # Near its own flat rate, a quote is linear in the level, slope and humps.
        live, pillar, rate, risk = target.on(rows)
        shares = pillar.amounts * np.exp(-rate * pillar.spans) / risk
        loadings = pillar.across(lambda t: np.concatenate(_loadings(t, scales[:, None, None])))
        line = np.column_stack([np.ones(len(live)), add_up(loadings * shares).T, rate])
        moments[live] += target.weight * line[:, :, None] * line[:, None, :]
        counts[live] += 1
    moments /= moments[:, :1, :1].copy()

    def best(charge: Floats) -> tuple[Floats, Floats]:
        found, least = np.zeros((len(rows), PARAMETERS)), np.full(len(rows), np.inf)
        for short, long in product(range(len(SCALES[0])), range(len(SCALES[0]), len(scales))):
            used = [0, 1 + short, 1 + len(scales) + short, 1 + len(scales) + long]
            gram, pull = moments[:, used][:, :, used], moments[:, used, -1]
            gram = gram + charge[:, None, :4] * np.eye(4)
            sizes = np.linalg.solve(gram, pull[:, :, None])[:, :, 0]
            left = moments[:, -1, -1] - add_up(sizes * pull)
            better = left < least
            least[better], found[better, :4] = left[better], sizes[better]
            found[better, 4:] = np.log(scales[[short, long]])
        return found, least

    _, typical = best(_charge(np.zeros(len(rows)), counts))
    charge = _charge(typical, counts)
    return best(charge)[0], charge


def _charge(mean_square_miss: Floats, quotes: Floats) -> Floats:
    """(n, 6): what is added to the mean square miss for each parameter's square."""
    return np.outer(np.maximum(mean_square_miss, LEAST_MISS**2) / USUAL_SIZE**2 / quotes, CHARGED)


def _refine(targets: Sequence[_Target], rows: Ints, best: Floats, charge: Floats) -> Floats:
    """Improve ``best`` in place by Levenberg-Marquardt, and give each day's mean square miss."""
    low, high = (np.r_[[sign * np.inf] * 4, np.log([grid[end] for grid in SCALES])]
                 for sign, end in ((-1, 0), (1, -1)))  # fmt: skip
    moments = _moments(targets, rows, best, charge)
    damping, going = np.full(len(rows), 1e-6), np.arange(len(rows))
    for _ in range(100):
        at, gram, pull = best[going], moments[going, :-1, :-1], moments[going, :-1, -1]
        free = ~(((at <= low) & (pull < 0)) | ((at >= high) & (pull > 0)))
        brake = damping[going, None] * (np.diagonal(gram, axis1=1, axis2=2) + 1e-12)
        gram = gram * (free[:, :, None] & free[:, None, :]) + brake[:, None] * np.eye(PARAMETERS)
        step = np.linalg.solve(gram, (pull * free)[:, :, None])[:, :, 0]
        trial = np.clip(at + step, low, high)
        reached = _moments(targets, rows[going], trial, charge[going])
        before = moments[going, -1, -1]
        gain = before - reached[:, -1, -1]
        better = gain > 0
        best[going[better]], moments[going[better]] = trial[better], reached[better]
        damping[going] = np.maximum(damping[going] * np.where(better, 0.2, 10.0), 1e-12)
        going = going[~(np.abs(gain) <= 1e-6 * before + 1e-20)]
        if not len(going):
            break
    return np.asarray(moments[:, -1, -1] - add_up(charge * best**2))


def _moments(targets: Sequence[_Target], rows: Ints, parameters: Floats, charge: Floats) -> Floats:
    """(n, 7, 7): weighted mean products of the quotes' slopes and, last, their misses."""
    moments, total = np.zeros((len(rows), PARAMETERS + 1, PARAMETERS + 1)), np.zeros(len(rows))
    for target in targets:
        live, pillar, _, risk = target.on(rows)
        gradient = pillar.across(Svensson(parameters[live]).gradient)
        growth = sum(parameters[live, which, None] * gradient[which] for which in range(4))
        values = pillar.amounts * np.exp(-growth) / risk
        line = np.column_stack([add_up(gradient * values).T, add_up(values)])
        moments[live] += target.weight * line[:, :, None] * line[:, None, :]
        total[live] += target.weight
    moments /= total[:, None, None]
    moments[:, :-1, :-1] += charge[:, None] * np.eye(PARAMETERS)
    moments[:, :-1, -1] -= charge * parameters
    moments[:, -1, -1] += add_up(charge * parameters**2)
    return moments


def _loadings(years: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """The growth from a forward that decays from 1, and from a hump, on one time scale."""
    lost = np.expm1(-years / scale)
    decay = -scale * lost
    return decay, decay - years * (1 + lost)

"""The BEASSA curves: the smoothest forwards that price the quotes, exactly or nearly.

There is a node on every date on which any quote has a flow, so there are many more nodes than
quotes, and smoothness decides among the curves that fit.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from instruments.arrays import Floats
from instruments.curves.bootstrap import bootstrap
from instruments.curves.piecewise import Piecewise
from instruments.curves.pillar import Pillar
from instruments.curves.splines import INTERPOLATORS


def beassa(
    pillars: Sequence[Pillar], tolerance: float, interpolator: str
) -> tuple[Piecewise, dict[int, str]]:
    """Every day's smoothest curve that misses no quote by more than ``tolerance``, a rate."""
    quoted = np.isfinite(np.column_stack([pillar.maturity for pillar in pillars]))
    curves: dict[int, tuple[Floats, Floats]] = {}
    faults: dict[int, str] = {}
    for row in np.flatnonzero(quoted.any(axis=1)).tolist():
        day = _Day(list(compress(pillars, quoted[row])), row)
        with np.errstate(all="ignore"):
            forwards = day.smoothest(tolerance)
        if forwards is None:
            faults[row] = _blame([pillar.rows(np.array([row])) for pillar in pillars])
        else:
            curves[row] = day.knots, _pieces(day.knots, forwards, interpolator)

    width = max((len(knots) for knots, _ in curves.values()), default=1)
    powers = max((len(terms) for _, terms in curves.values()), default=2)
    stack = Piecewise(np.full((len(quoted), width), np.inf), np.zeros((powers, len(quoted), width)))
    stack.knots[:, 0], stack.terms[:2, :, 0] = 0.0, np.nan
    for row, (knots, terms) in curves.items():
        stack.knots[row, : len(knots)] = knots
        stack.terms[: len(terms), row, : len(knots)] = terms
    return stack, faults


def _blame(pillars: Sequence[Pillar]) -> str:
    """The quote that even a raw curve cannot price, or else the one with the wildest forward."""
    rough, faults = bootstrap(pillars, "raw")
    if faults:
        return faults[0]
    quoted = sorted((p.maturity[0], p.code) for p in pillars if np.isfinite(p.maturity[0]))
    forwards = rough.forward(rough.knots[:, : len(quoted)])[0]
    _, code = quoted[int(np.abs(forwards - np.median(forwards)).argmax())]
    return f"no smooth curve prices {code} beside the other quotes; check it, or try raw"


class _Day:
    """One day's quotes, with the discrete forward of each interval as the unknowns."""

    def __init__(self, pillars: Sequence[Pillar], row: int) -> None:
        self.count = len(pillars)
        flows = []
        for pillar in pillars:
            due = pillar.amounts[row] != 0
            columns = np.zeros((4, due.sum()))
            columns[0] = pillar.amounts[row, due]
            columns[1 : 1 + len(pillar.legs)] = [years[row, due] for _, years in pillar.legs]
            flows.append(columns)
        self.owner = np.repeat(np.arange(len(flows)), [columns.shape[1] for columns in flows])
        table = np.hstack(flows)
        self.amounts, self.spans = table[0], table[1] + table[2] - table[3]
        self.knots = np.unique(np.r_[0.0, table[1:].ravel()])
        self.legs = np.searchsorted(self.knots, table[1:])
        self.widths = np.diff(self.knots)

    def smoothest(self, tolerance: float) -> Floats | None:
        """Gauss-Newton: roughness is quadratic in the forwards, and prices are nearly linear."""
        from scipy.linalg import cho_factor, cho_solve

        # A flat curve is not rough at all. So the level is solved for apart, and the first
        # forward is tied to it, which leaves a matrix that can be factored once.
        roughness = _roughness(self.knots)
        roughness[0, 0] += 1.0
        factor = cho_factor(roughness, check_finite=False)
        count = self.count
        forwards, allowed = np.zeros(len(self.widths)), np.zeros(count)
        misses, slopes = self._misses(forwards, allowed)
        for _ in range(5):
            forwards += np.clip(misses.mean(), -0.1, 0.1)
            misses, slopes = self._misses(forwards, allowed)
        stride, previous = 1.0, np.zeros_like(forwards)
        system = np.pad(np.zeros((count, count)), (0, 1), constant_values=1.0)
        system[-1, -1] = 0.0
        for _ in range(200):
            bends = cho_solve(factor, slopes.T, check_finite=False)
            system[:count, :count] = slopes @ bends
            try:
                inverse = np.linalg.inv(system)[:, :count]
                targets = slopes @ forwards + misses + allowed
                if tolerance:
                    allowed = _best_misses(inverse[:count].astype(float), targets, tolerance)
            except np.linalg.LinAlgError:
                break
            weights = inverse @ (targets - allowed)
            step = weights[-1] + bends @ weights[:-1] - forwards
            # Rounding in a stiff system leaves part of the miss, which a second pass removes.
            weights = inverse @ (targets - allowed - slopes @ (forwards + step))
            step += weights[-1] + bends @ weights[:-1]
            size = np.abs(np.cumsum(step * self.widths)).max()
            # Quotes that disagree widely make full steps swing to and fro, so those are shortened.
            swing = (step @ previous) / (previous @ previous) if previous.any() else 0.0
            stride = (
                float(np.clip(stride / max(1 - swing, 0.5), 0.05, 1.0))
                if abs(swing) > 0.3
                else stride
            )
            forwards += stride * step / max(1.0, size)
            previous = step
            misses, slopes = self._misses(forwards, allowed)
            if not np.isfinite(misses).all():
                break
            if np.abs(misses).max() < 1e-11 and size < 1e-6:
                return forwards
        return None

    def _misses(self, forwards: Floats, allowed: Floats) -> tuple[Floats, Floats]:
        """Each quote's miss beyond what is allowed, and how fast each forward removes it."""
        paid, start, end = np.r_[0.0, np.cumsum(forwards * self.widths)][self.legs]
        values = self.amounts * np.exp(end - start - paid - allowed[self.owner] * self.spans)
        count, knots = self.count, len(self.knots)
        at_knot = np.bincount(
            (self.owner * knots + self.legs).ravel(),
            np.outer([1, 1, -1], values).ravel(),
            count * knots,
        ).reshape(count, knots)
        slopes = at_knot[:, :0:-1].cumsum(axis=1)[:, ::-1] * self.widths
        parallel = slopes.sum(axis=1)
        return np.bincount(self.owner, values) / parallel, slopes / parallel[:, None]


def _roughness(knots: Floats) -> Floats:
    """The matrix whose quadratic form, in the discrete forwards, is the curve's roughness."""
    times, widths = knots[1:], np.diff(knots)
    identity = np.eye(len(times))
    if len(times) < 3:
        steps = np.diff(identity, axis=0)
        return np.asarray(steps.T @ steps)
    # A quadratic forward is r + t r', with r' from the parabola through three zero rates.
    zeros = np.tril(widths / times[:, None])
    quadratic = zeros + times[:, None] * np.gradient(zeros, times, axis=0, edge_order=2)
    rises = np.diff(quadratic, axis=0)  # global smoothness
    bends = np.diff(rises / widths[1:, None], axis=0)  # local smoothness
    # Those two cannot see forwards that zigzag about the quadratic ones, so that is charged too.
    zigzag = (identity[1:] - (quadratic[1:] + quadratic[:-1]) / 2) / widths[1:, None]
    penalties = np.vstack([rises, bends, zigzag])
    return np.asarray(penalties.T @ penalties)


def _best_misses(stiffness: Floats, targets: Floats, tolerance: float) -> Floats:
    """The misses, each within the tolerance, that leave the least roughness."""
    from scipy.optimize import lsq_linear

    sizes, axes = np.linalg.eigh((stiffness + stiffness.T) / 2)
    root = np.sqrt(np.maximum(sizes, 0.0))[:, None] * axes.T
    # The slight charge on the misses themselves decides between equally smooth curves.
    matrix = np.vstack([root, 1e-3 * np.eye(len(targets))])
    wanted = np.r_[root @ targets / tolerance, np.zeros(len(targets))]
    return np.asarray(tolerance * lsq_linear(matrix, wanted, (-1, 1), "bvls", tol=1e-14).x)


def _pieces(knots: Floats, forwards: Floats, interpolator: str) -> Floats:
    """The growth's coefficients at each knot. After the last, the forward stays where it ends."""
    widths = np.diff(knots)
    shape = INTERPOLATORS[interpolator](knots, forwards) if len(widths) > 1 else forwards[None]
    terms = np.zeros((len(shape) + 1, len(knots)))
    terms[0, 1:] = np.cumsum(forwards * widths)
    terms[1:, :-1] = shape / np.arange(1, len(shape) + 1)[:, None]
    terms[1, -1] = np.polyval(shape[::-1, -1], widths[-1])
    return terms

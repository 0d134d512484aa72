"""What a model is fitted to, the search itself, and the record of how well it went."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Literal, Self, TypeVar

import numpy as np

from instruments.arrays import Days, Floats
from instruments.curves import Curve
from instruments.errors import InputError
from instruments.models.payoffs import AmericanOption, FlowOption

if TYPE_CHECKING:
    from instruments.models.model import Model

M = TypeVar("M", bound="Model")
M_co = TypeVar("M_co", bound="Model", covariant=True)

STANDARD_TENORS = (0.25, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0)
_MOST_EVALUATIONS = 400
_NEAR_A_BOUND = 1e-5
"""As a share of the range: the optimiser stays strictly inside, so it never lands on one."""


@dataclass(frozen=True, eq=False)
class OptionQuote:
    label: str
    option: FlowOption | AmericanOption
    """On the last day of the evidence. Its rows add up, so a cap is one row a caplet."""
    premium: float
    """In the unit of the option's amounts."""
    curve: Curve | None = None
    """The curve that prices its underlying, if that is not the evidence's."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """All that is known on the day of a calibration. Each model takes the part that it needs."""

    curves: Curve | None = None
    """Past curves in order; the last row is today's."""
    rates: Floats | None = None
    """A history of the short rate. Without it, the curves' three-month rate stands in."""
    days: Days | None = None
    """The day of each rate. Without them, the rates are a business day apart."""
    quotes: tuple[OptionQuote, ...] = ()
    tenors: tuple[float, ...] = STANDARD_TENORS
    """Years at which the curves are read: keep them within what the curves' quotes span."""
    factors: int = 3
    """Principal components to keep, for the models that take any number."""
    maturities: tuple[float, ...] = ()
    """Years to the maturity of each liquid bond, for the filtered model."""

    def past_curves(self) -> Curve:
        if self.curves is None:
            raise InputError("this calibration needs a yield curve, and none was given")
        return self.curves

    def today(self) -> Curve:
        return self.past_curves().rows(-1)


@dataclass(frozen=True, eq=False)
class Calibration(Generic[M_co]):
    """A fitted model, with what it was meant to match beside what it gives."""

    model: M_co
    method: str
    observations: int
    measure: str
    """What ``observed`` and ``fitted`` are, such as "zero rate"."""
    unit: Literal["rate", "premium", "deviations"]
    labels: tuple[str, ...]
    observed: Floats
    fitted: Floats
    faults: tuple[str, ...] = ()
    """Why the model must not be used. Only a `CalibrationError` holds a fit that has any."""

    @property
    def error(self) -> float:
        """The root mean square of fitted less observed."""
        return float(np.sqrt(np.mean(np.square(self.fitted - self.observed))))


class CalibrationError(InputError):
    """A fit that did not converge, or that ended on a bound."""

    calibration: "Calibration[Any]"
    """Where the search stopped, for display only."""

    @classmethod
    def of(cls, calibration: "Calibration[Any]") -> Self:
        name = calibration.model.name
        error = cls(*(f"the calibration of {name} failed: {fault}" for fault in calibration.faults))
        error.calibration = calibration
        return error


@dataclass(frozen=True)
class Range:
    """Where a parameter is sought."""

    low: float
    start: float
    high: float
    percent: bool = True
    """Whether files and the command line give it in percent."""

    def show(self, value: float) -> str:
        return f"{100 * value:g}%" if self.percent else f"{value:g}"


SCALE = Range(0.01, 1.0, 10.0, percent=False)
"""A multiple of the volatilities that history shows."""


def search(
    ranges: Mapping[str, Range],
    fixed: Mapping[str, float],
    residuals: Callable[[dict[str, float]], Floats],
    starts: Mapping[str, float] | None = None,
) -> tuple[dict[str, float], tuple[str, ...]]:
    """Least squares over the parameters that are not fixed: all the values, and any faults."""
    from scipy.optimize import least_squares

    free = {name: each for name, each in ranges.items() if name not in fixed}
    if not free:
        return dict(fixed), ()
    low, high = np.array([[each.low, each.high] for each in free.values()]).T

    def values(shares: Floats) -> dict[str, float]:
        return {**fixed, **dict(zip(free, (low + shares * (high - low)).tolist(), strict=True))}

    guess = np.array([(starts or {}).get(name, each.start) for name, each in free.items()])
    first = np.clip((guess - low) / (high - low), 1e-4, 1 - 1e-4)
    at_first = residuals(values(first))
    if not np.isfinite(at_first).all():
        raise InputError("a calibration's data has a gap: one of its figures is not a number")
    if len(at_first) < len(free):
        raise InputError(
            f"{len(at_first)} figure(s) cannot settle {len(free)} parameters ({', '.join(free)});"
            " give more, or fix a parameter"
        )
    size = float(np.abs(at_first).max()) or 1.0
    found = least_squares(
        lambda shares: residuals(values(shares)) / size,
        first,
        bounds=(0.0, 1.0),
        x_scale="jac",
        ftol=1e-12,
        xtol=1e-12,
        gtol=1e-13,
        max_nfev=_MOST_EVALUATIONS,
    )
    best = values(found.x)
    faults = bound_faults(free, best)
    if not found.success:
        faults += (f"it did not converge in {_MOST_EVALUATIONS} steps; fix a parameter",)
    faults += tuple(
        f"the data does not depend on {name}; fix it"
        for name, slopes in zip(free, found.jac.T, strict=True)
        if np.abs(slopes).max() < 1e-6 and not faults
    )
    return best, faults


def bound_faults(ranges: Mapping[str, Range], values: Mapping[str, float]) -> tuple[str, ...]:
    return tuple(
        f"{name} ended on its {side} bound, {each.show(bound)}; fix {name}, or use other data"
        " or another model"
        for name, each in ranges.items()
        for side, bound, inward in (("lower", each.low, 1), ("upper", each.high, -1))
        if inward * (values[name] - bound) < _NEAR_A_BOUND * (each.high - each.low)
    )


def fit_premiums(
    build: Callable[..., M],
    ranges: Mapping[str, Range],
    fixed: Mapping[str, float],
    evidence: Evidence,
) -> Calibration[M]:
    """Match quoted premiums in proportion, so that a cheap option counts as much as a dear one."""
    quotes, curve = evidence.quotes, evidence.today()
    if not quotes:
        raise InputError("a calibration to options needs at least one quoted option")
    if worthless := [quote.label for quote in quotes if not quote.premium > 0]:
        raise InputError(*(f"{label}: the premium must be above zero" for label in worthless))
    observed = np.array([quote.premium for quote in quotes])

    def premiums(model: M) -> Floats:
        return np.array([model.price(q.option, q.curve or curve).sum() for q in quotes])

    values, faults = search(ranges, fixed, lambda trial: premiums(build(**trial)) / observed - 1)
    model, labels = build(**values), tuple(quote.label for quote in quotes)
    return Calibration(
        model,
        "least squares on option premiums",
        len(quotes),
        "premium",
        "premium",
        labels,
        observed,
        premiums(model),
        faults,
    )


def tenors_within(longest: float) -> tuple[float, ...]:
    """The standard tenors that a curve reaches, or all but reaches."""
    return tuple(tenor for tenor in STANDARD_TENORS if tenor <= max(1.05 * longest, 1.0))


def tenor_labels(tenors: Floats | tuple[float, ...]) -> tuple[str, ...]:
    return tuple(f"{tenor:.3g}y" if tenor >= 1 else f"{12 * tenor:g}m" for tenor in tenors)

"""The one interface of the term-structure models: calibrate, price and simulate."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import ClassVar, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Floats
from instruments.curves import Curve
from instruments.errors import InputError, suggestion
from instruments.models.calibration import (
    Calibration,
    CalibrationError,
    Evidence,
    Range,
    fit_premiums,
)
from instruments.models.payoffs import AmericanOption, FlowOption

Target: TypeAlias = Literal["history", "curve", "options"]
Random: TypeAlias = np.random.Generator


@dataclass(frozen=True, eq=False)
class Paths:
    """Simulated curves under the pricing measure, which carries no risk premium."""

    times: Floats
    """(s,): years from the first curve's day."""
    tenors: Floats
    """(m,): years from each of those times."""
    deflator: Floats
    """(paths, s): one over the money-market account."""
    discount: Floats
    """(paths, s, m): the price then of one rand due a tenor later."""

    @property
    def zeros(self) -> Floats:
        """(paths, s, m): continuous zero rates."""
        return -np.log(self.discount) / self.tenors


@dataclass(frozen=True, eq=False)
class Model(ABC):
    """A model is its parameters, as fractions a year. Today's curve is an argument."""

    name: ClassVar[str]
    """As scenarios and the command line write it."""
    ranges: ClassVar[Mapping[str, Range]]
    """The parameters that a calibration seeks, and that a user may hold fixed."""
    targets: ClassVar[tuple[Target, ...]] = ("history", "options")

    @classmethod
    def calibrate(
        cls, evidence: Evidence, to: Target = "history", **fixed: float
    ) -> Calibration[Self]:
        """Fit the parameters that are not ``fixed``.

        A fit that does not converge, or ends on a bound, raises `CalibrationError`.
        """
        if to not in cls.targets:
            raise InputError(f"{cls.name} is fitted to {' or '.join(cls.targets)}, not to {to}")
        cls._check_names(fixed, complete=False)
        methods = {"history": cls._to_history, "curve": cls._to_curve, "options": cls._to_options}
        calibration = methods[to](evidence, fixed)
        if calibration.faults:
            raise CalibrationError.of(calibration)
        return calibration

    @classmethod
    def given(cls, **values: float) -> Self:
        """The model with every parameter of `ranges` named, and nothing left to fit."""
        cls._check_names(values, complete=True)
        if set(values) != {field.name for field in fields(cls) if field.init}:
            raise InputError(f"{cls.name} takes its shape from a history of curves; calibrate it")
        return cls(**values)

    @classmethod
    def range_faults(cls, values: Mapping[str, float]) -> list[str]:
        """For parameters that a user typed: those so far out that the unit is likely wrong."""
        faults = []
        for name, value in values.items():
            each = cls.ranges[name]
            # A search may go lower, but a typed sigma this small is a fraction taken for percent.
            low = max(each.low, each.start / 20) if name == "sigma" else each.low
            if not low <= value <= each.high:
                unit = "; files and the command line give it in percent" if each.percent else ""
                faults.append(
                    f"{name} is {each.show(value)}, outside {each.show(low)} to "
                    f"{each.show(each.high)}{unit}"
                )
        return faults

    def price(self, option: FlowOption | AmericanOption, curve: Curve) -> Floats:
        """(n,): the option's value on each row's day, in the unit of its amounts."""
        if isinstance(option, AmericanOption):
            return self._american(option, curve)
        return np.maximum(self._european(option, curve), 0.0)

    def simulate(
        self,
        curve: Curve,
        times: ArrayLike,
        tenors: ArrayLike,
        paths: int,
        seed: int | Random = 0,
    ) -> Paths:
        """Paths from a curve of one day, seen at ``times`` and read at ``tenors`` (years)."""
        steps, terms = (np.atleast_1d(np.asarray(each, float)) for each in (times, tenors))
        if len(curve) != 1:
            raise InputError(f"paths start from one day's curve, not {len(curve)}; use .rows(-1)")
        if not (np.diff(steps, prepend=0.0) > 0).all() or not (terms > 0).all():
            raise InputError("a simulation's times must rise from above zero, as must its tenors")
        if paths < 1:
            raise InputError(f"a simulation needs at least one path, not {paths}")
        random = np.random.default_rng(seed)
        log_deflator, log_discount = self._surprises(curve, steps, terms, paths, random)
        to_step = curve.discount(steps)[0]
        deflator, discount = np.exp(log_deflator), np.exp(log_discount, out=log_discount)
        discount *= curve.discount(steps[:, None] + terms) / to_step[:, None]
        return Paths(steps, terms, deflator * to_step, discount)

    def parameters(self) -> dict[str, float | Floats]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @abstractmethod
    def _european(self, option: FlowOption, curve: Curve) -> Floats: ...

    def _american(self, option: AmericanOption, curve: Curve) -> Floats:
        raise InputError(
            f"{self.name} prices European options only; for early exercise use hull_white,"
            " ho_lee or vasicek"
        )

    @abstractmethod
    def _surprises(
        self, curve: Curve, times: Floats, tenors: Floats, paths: int, random: Random
    ) -> tuple[Floats, Floats]:
        """The logs of `Paths.deflator` and `Paths.discount` over today's forward values."""

    @classmethod
    @abstractmethod
    def _to_history(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]: ...

    @classmethod
    def _to_curve(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        raise InputError(f"{cls.name} fits today's curve exactly, whatever its parameters")

    @classmethod
    def _to_options(cls, evidence: Evidence, fixed: Mapping[str, float]) -> Calibration[Self]:
        return fit_premiums(cls, cls.ranges, fixed, evidence)

    @classmethod
    def _check_names(cls, values: Mapping[str, float], *, complete: bool) -> None:
        for name in values:
            if name not in cls.ranges:
                raise InputError(
                    f"{cls.name} has no parameter {name!r} (it has {', '.join(cls.ranges)})"
                    + suggestion(name, cls.ranges)
                )
        if complete and (missing := [name for name in cls.ranges if name not in values]):
            raise InputError(f"{cls.name} needs a value for {', '.join(missing)}")

    def _require(self, name: str, *, above: float = -math.inf, or_equal: bool = False) -> None:
        """Refuse a parameter outside the model's domain."""
        value = getattr(self, name)
        if not math.isfinite(value):
            raise InputError(f"{self.name}: {name} must be a finite number, not {value}")
        if value < above or (value == above and not or_equal):
            rule = f"{above:g} or more" if or_equal else f"above {above:g}"
            raise InputError(f"{self.name}: {name} must be {rule}")

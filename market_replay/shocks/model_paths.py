"""Paths of nominal rates from a term-structure model."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from instruments.arrays import BUSINESS_DAYS_IN_YEAR, Floats
from instruments.curves import Curve, named_curve
from instruments.curves.selection import fixed_coupon
from instruments.errors import InputError
from instruments.models import ModelSettings
from instruments.models.calibration import STANDARD_TENORS
from instruments.models.catalogue import MODELS
from instruments.models.model import Model
from instruments.models.recalibration import Recalibration
from instruments.models.settings import model_settings
from market_replay.history import History
from market_replay.shocks.factors import NOMINAL
from market_replay.shocks.shock import Paths, lasting
from market_replay.shocks.stage import Stage

_COUPON = 0.5
"""Years between the payments of the par bonds whose yields stand in for all quotes."""


@dataclass(frozen=True, kw_only=True)
class ModelPaths(Paths):
    """The model is calibrated on the chosen day. Each nominal rate then moves as the model's par
    yield of the same term does, so spreads between quotes stay as they were."""

    use: ClassVar[str] = "model"

    model: str
    """The name of a ``[[model]]`` table, or of a model to calibrate with the defaults."""
    forward_drift: bool = False
    """Whether rates drift towards today's forward rates, or stay centred on today's rates."""

    def describe(self) -> str:
        return f"rates simulated by the {self.model} model"

    def path(self, stage: Stage, random: np.random.Generator) -> History:
        factors = stage.select("model paths", NOMINAL)
        model, curve = stage.keep(("model", self.model), lambda: self._calibrated(stage))
        terms = np.array([factor.years for factor in factors])
        tenors = np.array(
            [t for t in STANDARD_TENORS if t < terms.max()] + [max(terms.max(), 0.25)]
        )
        times = np.arange(1, self.days + 1) / BUSINESS_DAYS_IN_YEAR
        zeros = model.simulate(curve, times, tenors, 1, random).zeros[0]
        if self.forward_drift:
            centre = curve.zero(tenors)
        else:
            centre = (curve.growth(times[:, None] + tenors) - curve.growth(times).T) / tenors
        moves = _par_yields(zeros, tenors, terms) - _par_yields(centre, tenors, terms)
        stage.note(f"The {model.name} model moves nominal rates only; all else stands still.")
        by_name = {f.name: lasting(move, stage) for f, move in zip(factors, moves.T, strict=True)}
        return stage.moved(stage.still(), by_name)

    def _calibrated(self, stage: Stage) -> tuple[Model, Curve]:
        market = stage.market
        named = any(table.name == self.model for table in market.settings_of(ModelSettings))
        if not named and self.model.replace("-", "_") == "jarrow_yildirim":
            raise InputError('that model has its own paths; write use = "jarrow_yildirim"')
        if named or self.model.replace("-", "_") not in MODELS:
            settings = model_settings(market, self.model)
        else:
            settings = ModelSettings(self.model)
        if settings.use not in MODELS:
            raise InputError(f"{settings.use} is a formula, with no paths; use {', '.join(MODELS)}")
        bonds = any(name.isalnum() and fixed_coupon(market, name) for name in stage.factors)
        schedule = Recalibration.of(settings, market, "bond" if bonds else "swap")
        if isinstance(model := schedule.on(0), str):
            where = "" if named else ". Parameters are fixed in a [[model]] table"
            raise InputError(model + where)
        for note in market.notes:
            stage.note(note)
        return model, named_curve(market, schedule.curve_name).required()


def _par_yields(zeros: Floats, tenors: Floats, terms: Floats) -> Floats:
    """(n, terms), from zero rates (n, tenors). A term below half a year has one payment."""
    ends = np.maximum(terms, 1 / 365)[:, None] - _COUPON * np.arange(terms.max() // _COUPON + 1)
    ends, accruals = np.maximum(ends, 0.0), np.clip(ends, 0.0, _COUPON)
    shares = np.stack([np.interp(ends, tenors, alone) for alone in np.eye(len(tenors))])
    factors = np.exp(-np.tensordot(zeros, shares, 1) * ends)
    return np.asarray((1 - factors[..., 0]) / (factors * accruals).sum(axis=2))

"""Joint paths of nominal rates, real rates and CPI from the Jarrow-Yildirim model."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from instruments.arrays import Floats, years_between
from instruments.inflation import JarrowYildirim
from instruments.inflation.estimation import estimate_over
from instruments.inflation.model import ACCOUNT, DEFLATED, NOMINAL, REAL, reach
from instruments.inflation.paths import draw_shocks
from instruments.inflation.published import published_cpi
from market_replay.history import History
from market_replay.shocks.factors import Factor
from market_replay.shocks.inflation import is_breakeven, release_rows, with_cpi_scaled
from market_replay.shocks.shock import Paths, check_days, lasting
from market_replay.shocks.stage import Stage


@dataclass(frozen=True, kw_only=True)
class JarrowYildirimPaths(Paths):
    """The model's shocks, laid on the still market: no yield is expected to drift to its forward.

    The parameters are those of ``[jarrow_yildirim]``, or else are estimated from the data.
    """

    use: ClassVar[str] = "jarrow_yildirim"

    lookback: int = 1_250
    """The business days up to the chosen one that an estimate uses."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_days("lookback", self.lookback, least=300)

    def path(self, stage: Stage, random: np.random.Generator) -> History:
        what, still = "a jarrow_yildirim path", stage.still()
        rows = release_rows(still, stage, what)
        model = stage.keep(("jarrow_yildirim", self.lookback), lambda: self._model(stage))
        if not stage.market.settings_of(JarrowYildirim):
            figures = ", ".join(f"{name} {value:.4f}" for name, value in vars(model).items())
            stage.note(f"The Jarrow-Yildirim parameters are estimated, as fractions: {figures}.")
        times = years_between(stage.day, stage.days[: self.days])
        drawn = draw_shocks(model, times, random.standard_normal((len(times), 4, 1)))
        shocks = lasting(drawn[..., 0], stage)

        def nominal(factor: Factor) -> Floats:
            return shocks[:, NOMINAL] * _share(model.nominal_reversion, factor)

        def real(factor: Factor) -> Floats:
            return shocks[:, REAL] * _share(model.real_reversion, factor)

        moves = {factor.name: real(factor) for factor in stage.select(what, ["real"])}
        for name, factor in stage.factors.items():
            if is_breakeven(factor):
                moves[name] = nominal(factor) - real(factor)
            elif factor.kind in ("short", "long"):
                moves[name] = nominal(factor)

        # The next release also holds what prices have done since the last one.
        cpi = published_cpi(stage.market)
        last = cpi.rules.release_days(cpi.latest)
        unseen = model.cpi_sigma * np.sqrt(years_between(last, stage.day)) * random.normal()
        index = unseen + shocks[rows, ACCOUNT] + shocks[rows, DEFLATED]
        return with_cpi_scaled(stage.moved(still, moves), np.exp(stage.multiple * index))

    def describe(self) -> str:
        return "nominal rates, real rates and CPI from the Jarrow-Yildirim model"

    def _model(self, stage: Stage) -> JarrowYildirim:
        if stage.market.settings_of(JarrowYildirim):
            return stage.market.setting(JarrowYildirim)
        return estimate_over(stage.market.earlier(self.lookback)).model


def _share(reversion: float, factor: Factor) -> float:
    """The part of the short rate's move that a quote takes.

    A par yield is a mean of forward rates, weighted by discount factors; a zero rate is their
    plain mean.
    """
    if factor.years <= 0:
        return 1.0
    zero_coupon = factor.code.startswith(("REALZC", "ZCIS"))
    rate = 0.0 if zero_coupon else factor.level / factor.unit
    return float(reach(reversion + rate, factor.years) / reach(rate, factor.years))

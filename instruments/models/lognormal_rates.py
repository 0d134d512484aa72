"""The market model's two forms: lognormal forward rates, and lognormal co-terminal swap rates."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from instruments.arrays import Floats
from instruments.models.market_model import PERIOD, MarketModel


@dataclass(frozen=True, eq=False)
class ForwardMarketModel(MarketModel):
    """Each quarter's simple forward rate is lognormal, so a caplet is worth Black's price."""

    name: ClassVar[str] = "forward_market"

    @staticmethod
    def _rates(bonds: Floats, accruals: Floats) -> Floats:
        return (bonds[..., :-1] / bonds[..., 1:] - 1) / accruals

    @staticmethod
    def _bonds(rates: Floats, accruals: Floats) -> Floats:
        later = 1 / np.cumprod(1 + rates * accruals, axis=-1)
        return np.concatenate([np.ones_like(later[..., :1]), later], axis=-1)

    @staticmethod
    def _drifts(rates: Floats, volatilities: Floats) -> Floats:
        shares = PERIOD * rates / (1 + PERIOD * rates)
        return np.asarray(shares @ np.triu(volatilities @ volatilities.T))


@dataclass(frozen=True, eq=False)
class SwapMarketModel(MarketModel):
    """Each quarter's swap to one last date is lognormal, so its swaption is worth Black's price."""

    final: float = 0.0
    """Years to that date. It moves out to the last flow of anything that reaches further."""

    name: ClassVar[str] = "swap_market"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("final", above=0, or_equal=True)

    def _last_date(self, needed: Floats) -> Floats:
        return np.maximum(needed, self.final)

    def _ending(self, years: float) -> Self:
        return replace(self, final=float(years))

    @staticmethod
    def _rates(bonds: Floats, accruals: Floats) -> Floats:
        return (bonds[..., :-1] - bonds[..., -1:]) / _from_the_end(bonds[..., 1:] * accruals)

    @staticmethod
    def _bonds(rates: Floats, accruals: Floats) -> Floats:
        bonds = 1 + rates * _annuities(rates, np.broadcast_to(accruals, rates.shape))[0]
        return np.concatenate([bonds, np.ones_like(bonds[..., :1])], axis=-1) / bonds[..., :1]

    @staticmethod
    def _drifts(rates: Floats, volatilities: Floats) -> Floats:
        """A swap rate has no drift when its annuity is the numeraire; so change the numeraire."""
        annuities, growth = _annuities(rates, np.full_like(rates, PERIOD))
        coupons, drifts = rates * annuities, np.zeros_like(rates)
        for volatility in volatilities.T:
            moved = np.zeros_like(rates)  # each annuity's response to this factor
            moved[:, :-1] = _from_the_end(growth[:, :-1] * PERIOD * (coupons * volatility)[:, 1:])
            moved /= growth
            first = (coupons[:, :1] * volatility[0] + rates[:, :1] * moved[:, :1]) / (
                1 + coupons[:, :1]
            )
            drifts += volatility * (first - moved / annuities)
        return drifts


def _annuities(rates: Floats, accruals: Floats) -> tuple[Floats, Floats]:
    """Each swap's annuity in units of the last bond, and the factors that solve for it.

    A[k] = accrual[k] + A[k + 1] (1 + accrual[k] rate[k + 1]), which running products unwind.
    """
    growth = np.ones_like(rates)
    growth[..., 1:] = np.cumprod(1 + accruals[..., :-1] * rates[..., 1:], axis=-1)
    return _from_the_end(accruals * growth) / growth, growth


def _from_the_end(terms: Floats) -> Floats:
    return np.cumsum(terms[..., ::-1], axis=-1)[..., ::-1]

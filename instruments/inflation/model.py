"""The Jarrow-Yildirim model: Gaussian nominal and real rates, and a lognormal price index.

Everything follows from four Gaussian shocks of mean zero under the nominal risk-neutral measure:
those to the two short rates, to the logarithm of the bank account, and to the logarithm of the
index in units of that account. Each tradable price over the bank account is today's price times
``exp(Z - var(Z) / 2)`` for a sum Z of the four, so the model fits any two curves and no drift,
the real rate's quanto term included, has to be written out.
"""

from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import Floats
from instruments.errors import InputError
from instruments.options import black
from instruments.settings import Percent, Settings

NOMINAL, REAL, ACCOUNT, DEFLATED = range(4)
"""The places of the four shocks. The shock to the log of the index is the sum of the last two."""

REVERSION_LIMITS = (-0.2, 3.0)


def reach(reversion: float, years: ArrayLike) -> Floats:
    """How far the log of a zero-coupon bond falls when the short rate rises by one."""
    term = np.asarray(years, dtype=np.float64)
    return term if reversion == 0 else -np.expm1(-reversion * term) / reversion


@dataclass(frozen=True)
class JarrowYildirim(Settings):
    """The model's parameters. Times are years from today, and broadcast with other arguments."""

    table: ClassVar[str] = "jarrow_yildirim"

    nominal_sigma: Percent
    """The nominal short rate's yearly standard deviation."""
    nominal_reversion: float
    """Per year. It may be zero, or a little below."""
    real_sigma: Percent
    real_reversion: float
    cpi_sigma: Percent
    """The yearly volatility of the index itself."""
    rho_nominal_real: float = 0.0
    rho_nominal_cpi: float = 0.0
    rho_real_cpi: float = 0.0

    def __post_init__(self) -> None:
        faults, (low, high) = [], REVERSION_LIMITS
        for name, value in vars(self).items():
            if name.endswith("sigma") and not 0 <= value < 0.25:
                faults.append(
                    f"{name} is {100 * value:g}%, and must be from 0 to 25%; a scenario gives it "
                    "in percent (1.2), and Python as a fraction (0.012)"
                )
            if name.endswith("reversion") and not low <= value <= high:
                faults.append(f"{name} is {value:g}; it must be from {low:g} to {high:g} a year")
            if name.startswith("rho") and not -1 <= value <= 1:
                faults.append(f"{name} is {value:g}; a correlation is from -1 to 1")
        if faults:
            raise InputError(*faults)
        first, second = self.rho_nominal_real, self.rho_nominal_cpi
        room = np.sqrt((1 - first**2) * (1 - second**2))
        if abs(self.rho_real_cpi - first * second) > room + 1e-12:
            raise InputError(
                f"the correlation matrix is not valid: with rho_nominal_real = {first:g} and "
                f"rho_nominal_cpi = {second:g}, rho_real_cpi must be from "
                f"{first * second - room:.4f} to {first * second + room:.4f}, "
                f"but it is {self.rho_real_cpi:g}"
            )

    def covariance(self, years: ArrayLike) -> Floats:
        """That of the four shocks after `years`, along two last axes."""
        # The integrals are of sums of exponentials. Their textbook forms cancel ruinously as a
        # reversion nears zero, where Gauss-Legendre stays at the precision of the machine.
        terms, back = np.unique(np.maximum(np.asarray(years, float), 0.0), return_inverse=True)
        nodes, weights = _gauss_legendre()
        ago = terms[:, None] * nodes
        nominal, real = self.nominal_sigma, self.real_sigma
        loadings = np.stack(
            [
                nominal * np.exp(-self.nominal_reversion * ago),
                real * np.exp(-self.real_reversion * ago),
                nominal * reach(self.nominal_reversion, ago),
                -real * reach(self.real_reversion, ago),
                np.full_like(ago, self.cpi_sigma),
            ],
            axis=1,
        )
        drivers = [0, 1, 0, 1, 2]
        moments = (loadings * weights) @ loadings.transpose(0, 2, 1) * terms[:, None, None]
        moments *= self.correlations[np.ix_(drivers, drivers)]
        # The last two loadings both move the deflated index.
        moments[:, DEFLATED] += moments[:, -1]
        moments[:, :, DEFLATED] += moments[:, :, -1]
        covariance: Floats = moments[:, :4, :4][back.reshape(np.shape(years))]
        return covariance

    @property
    def correlations(self) -> Floats:
        """Of the nominal rate, the real rate and the index, in that order."""
        a, b, c = self.rho_nominal_real, self.rho_nominal_cpi, self.rho_real_cpi
        return np.array([[1.0, a, b], [a, 1.0, c], [b, c, 1.0]])

    def variance(
        self,
        years: ArrayLike,
        nominal: ArrayLike = 0.0,
        real: ArrayLike = 0.0,
        account: ArrayLike = 0.0,
        deflated: ArrayLike = 0.0,
    ) -> Floats:
        """That of a weighted sum of the four shocks after `years`."""
        weights = np.stack(np.broadcast_arrays(nominal, real, account, deflated), axis=-1)
        spread = np.einsum("...i,...ij,...j->...", weights, self.covariance(years), weights)
        variance: Floats = np.maximum(spread, 0.0)
        return variance

    def convexity(self, start: ArrayLike, end: ArrayLike) -> Floats:
        """The worth of CPI(end) / CPI(start), paid at `end`, over the ratio of the two forwards."""
        with_real = self.covariance(start)[..., REAL, ACCOUNT:].sum(axis=-1)
        factor: Floats = np.exp(reach(self.real_reversion, np.subtract(end, start)) * with_real)
        return factor

    def delay(self, fixed: ArrayLike, paid: ArrayLike) -> Floats:
        """The worth of CPI(fixed), paid later, over its forward."""
        with_nominal = self.covariance(fixed)[..., NOMINAL, ACCOUNT:].sum(axis=-1)
        wait = reach(self.nominal_reversion, np.subtract(paid, fixed))
        factor: Floats = np.exp(-wait * with_nominal)
        return factor

    def ratio_variance(self, start: ArrayLike, end: ArrayLike) -> Floats:
        """That of the log of CPI(end) / CPI(start). A start in the past counts as now."""
        term = np.maximum(end, 0.0) - np.maximum(start, 0.0)
        nominal, real = reach(self.nominal_reversion, term), reach(self.real_reversion, term)
        return self.variance(start, nominal, -real) + self.variance(term, account=1, deflated=1)

    def bond_variance(self, expiry: ArrayLike, maturity: ArrayLike, lag: ArrayLike = 0.0) -> Floats:
        """That of the log of a real zero-coupon bond's price in rand at `expiry`.

        The index is fixed `lag` years before expiry, while the real rate moves to the end.
        """
        exposure = reach(self.real_reversion, np.subtract(maturity, expiry))
        late = np.clip(lag, 0.0, np.maximum(expiry, 0.0))
        early = -exposure * np.exp(-self.real_reversion * late)
        until_fixed = self.variance(np.subtract(expiry, late), real=early, account=1, deflated=1)
        return until_fixed + self.variance(late, real=exposure)

    def caplet(
        self,
        forward_ratio: ArrayLike,
        strike_ratio: ArrayLike,
        start: ArrayLike,
        end: ArrayLike,
        discount: ArrayLike,
        cap: bool = True,
    ) -> Floats:
        """A call, or for a floorlet a put, on CPI(end) / CPI(start), paid at `end`.

        `forward_ratio` is that of the two forward CPIs, and `discount` the nominal one to `end`.
        """
        forward = np.multiply(forward_ratio, self.convexity(start, end))
        deviation = np.sqrt(self.ratio_variance(start, end))
        return black(forward, strike_ratio, deviation, 1.0, call=cap, discount=discount)

    def bond_option(
        self,
        bond: ArrayLike,
        strike: ArrayLike,
        expiry: ArrayLike,
        maturity: ArrayLike,
        discount: ArrayLike,
        call: bool = True,
    ) -> Floats:
        """A European option on a real zero-coupon bond, struck in rand.

        `bond` is its price today, the index ratio times the real discount factor to `maturity`,
        and `discount` is the nominal one to `expiry`.
        """
        deviation = np.sqrt(self.bond_variance(expiry, maturity))
        forward = np.divide(bond, discount)
        return black(forward, strike, deviation, 1.0, call=call, discount=discount)


@cache
def _gauss_legendre() -> tuple[Floats, Floats]:
    """Nodes and weights from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(48)
    return (nodes + 1) / 2, weights / 2

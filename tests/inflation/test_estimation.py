"""Estimation recovers known parameters, and reads the thesis's tables as volatilities."""

from datetime import date

import numpy as np
import pytest

from instruments import Calendar, InputError
from instruments.arrays import years_between
from instruments.curves import Curve
from instruments.inflation import Cpi, JarrowYildirim, simulate
from instruments.inflation.cpi import CpiIndex
from instruments.inflation.estimation import estimate, fit_volatilities

TRUE = JarrowYildirim(0.015, 0.12, 0.008, 0.05, 0.018, 0.5, 0.3, -0.4)
TENORS = np.array([1 / 12, 1, 2, 3, 5, 7, 10, 15, 20])

# Selamolela (2009), tables 4.2 and 4.4: zero-coupon bonds of 1 to 20 years, in percent.
REAL = """1.243 1.219 1.881 2.293 2.492 2.606 3.066 3.834 4.644 5.330
5.816 6.072 6.110 5.996 5.860 5.835 6.383 7.252 8.442 9.507"""
NOMINAL = """2.361 4.482 6.387 8.690 11.095 13.394 15.611 17.771 19.923 22.072
24.260 26.650 28.954 31.298 33.439 35.454 37.659 40.398 44.199 48.991"""


def simulated(seed, last_year=2029, seasons=0.0):
    days = Calendar().business_days(date(2000, 1, 3), date(last_year, 12, 31))
    starts = Curve.flat(days[0], 0.08), Curve.flat(days[0], 0.03)
    path = simulate(TRUE, *starts, years_between(days[0], days), 1, seed)
    curves = [
        Curve.from_zeros(days, TENORS, -np.log(np.hstack([bond(t) for t in TENORS])) / TENORS)
        for bond in (path.nominal_bond, path.real_bond)
    ]
    months = np.arange("2000-01", f"{last_year}-11", dtype="datetime64[M]")
    index = 50 * path.index[np.searchsorted(days, Cpi().release_days(months)), 0]
    return *curves, CpiIndex.of(months, index * (1 + seasons * (np.arange(len(months)) % 12 == 6)))


@pytest.mark.parametrize(
    ("table", "expected"), [(REAL, (0.0055, 0.031)), (NOMINAL, (0.0207, -0.012))]
)
def test_the_tables_of_the_thesis(table, expected):
    fit = fit_volatilities(np.arange(1, 21), np.array(table.split(), float) / 100)
    assert (round(fit.sigma, 4), round(fit.reversion, 3)) == expected


@pytest.mark.parametrize("seed", [1, 2])
def test_known_parameters_are_recovered(seed):
    found = estimate(*simulated(seed))
    for name, error in found.errors.items():
        assert abs(getattr(found.model, name) - getattr(TRUE, name)) < 3 * error, name
    assert found.model.nominal_reversion == pytest.approx(0.12, abs=0.002)
    assert found.model.real_reversion == pytest.approx(0.05, abs=0.002)


def test_seasons_are_not_taken_for_volatility():
    plain, seasonal = (estimate(*simulated(1, 2009, size)).model for size in (0.0, 0.02))
    assert seasonal.cpi_sigma == pytest.approx(plain.cpi_sigma, rel=1e-9)


def test_too_short_a_history_is_refused():
    with pytest.raises(InputError, match="overlap for 9 months"):
        estimate(*simulated(1, 2000))


def test_a_reversion_on_its_bound_is_refused():
    nominal, real, cpi = simulated(1, 2002)
    # Volatility that grows this fast with the term is beyond any reversion that is allowed.
    wild = 0.03 + (real.zero(TENORS) - 0.03) * TENORS**4 / 20**4
    with pytest.raises(InputError, match="real_reversion ended on its bound"):
        estimate(nominal, Curve.from_zeros(real.days, TENORS, wild), cpi)

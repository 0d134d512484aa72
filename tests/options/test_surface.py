import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.stats import lognorm

from instruments.errors import InputError
from instruments.options import ArbitrageWarning, Smile, VolatilitySurface, black

pytestmark = pytest.mark.filterwarnings("error")

STRIKES = [80, 90, 100, 110, 125]
SKEW = Smile(0.5, 100, STRIKES, [0.29, 0.245, 0.21, 0.185, 0.17])


def flat(years, volatility, future=100):
    return Smile(years, future, [future], [volatility])


def test_a_smile_is_the_natural_spline_through_its_quotes():
    peer = CubicSpline(np.log(STRIKES), SKEW.volatilities, bc_type="natural")
    strikes = np.arange(80, 126)
    assert SKEW.volatility(strikes) == pytest.approx(peer(np.log(strikes)))


def test_the_wings_carry_on_and_level_off():
    near, far, farther = SKEW.volatility([79, 5, 1])
    assert 0.29 < near < far < 0.5
    assert farther == pytest.approx(far, abs=1e-4)


def test_a_skew_is_the_volatility_added_ten_percent_below_the_future():
    smile = Smile.from_skew(1, 50_000, 0.20, skew=0.03, smile=0.005)
    assert smile.volatility([45_000, 50_000, 55_000]) == pytest.approx([0.235, 0.20, 0.175])


def test_terms_are_joined_in_total_variance():
    surface = VolatilitySurface([flat(2, 0.3), flat(1, 0.2)])
    assert surface.volatility(1.5, 100) == pytest.approx(np.sqrt((0.04 + 0.18) / 2 / 1.5))
    assert [surface.volatility(years, 100) for years in (0.1, 1, 2, 9)] == [0.2, 0.2, 0.3, 0.3]


def test_terms_are_joined_at_the_same_moneyness():
    surface = VolatilitySurface(
        [Smile.from_skew(0.5, 100, 0.2, 0.02), Smile.from_skew(1, 110, 0.2, 0.02)]
    )
    assert surface.volatility(0.75, 0.9 * 104, future=104) == pytest.approx(0.22)


def test_a_flat_surface_implies_the_lognormal_density():
    levels = np.linspace(40, 220, 19)
    expected = lognorm(0.25, scale=100 * np.exp(-(0.25**2) / 2)).pdf(levels)
    assert VolatilitySurface([flat(1, 0.25)]).density(1, levels) == pytest.approx(expected, 1e-4)


def test_a_skews_density_reprices_its_options_and_has_a_fat_left_tail():
    levels = np.linspace(1, 400, 4000)
    density = VolatilitySurface([SKEW]).density(0.5, levels)
    assert np.trapezoid(density, levels) == pytest.approx(1, abs=1e-4)
    assert np.trapezoid(density * levels, levels) == pytest.approx(100, abs=0.01)
    put = np.trapezoid(density * np.maximum(90 - levels, 0), levels)
    assert put == pytest.approx(black(100, 90, 0.245, 0.5, call=False), abs=1e-3)
    lognormal = VolatilitySurface([flat(0.5, 0.21)]).density(0.5, levels)
    assert density[levels < 70].sum() > 2 * lognormal[levels < 70].sum()


@pytest.mark.parametrize(
    ("smiles", "finding"),
    [
        ([Smile(1, 100, [90, 100, 110], [0.2, 0.26, 0.2])], "butterfly arbitrage at 365 days"),
        ([Smile(1, 100, [100, 102], [0.2, 0.3])], "spread arbitrage at 365 days"),
        ([flat(1, 0.3), flat(2, 0.2)], "total variance falls from 365 days to 730 days"),
    ],
)
def test_arbitrage_is_warned_of(smiles, finding):
    with pytest.warns(ArbitrageWarning) as caught:
        VolatilitySurface(smiles)
    assert any(finding in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("strikes", "volatilities", "cause"),
    [
        ([90, 90], [0.2, 0.3], "same strike twice"),
        ([90], [], "one volatility"),
        ([90], [0], "zero"),
    ],
)
def test_bad_quotes_are_refused(strikes, volatilities, cause):
    with pytest.raises(InputError, match=cause):
        Smile(1, 100, strikes, volatilities)

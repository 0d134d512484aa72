import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments.errors import InputError
from instruments.options import black, black_greeks, implied_volatility

strikes = st.floats(60, 160)
volatilities = st.floats(0.05, 1.5)
terms = st.floats(0.05, 5)


def test_wests_table_10_1():
    values = black(25_902, 20_000, 0.2075, 735 / 365, call=[True, False])
    assert np.round(10 * values).tolist() == [65_978, 6_958]


@given(strikes, volatilities, terms, st.booleans())
def test_value_and_greeks_agree_with_quantlib(strike, volatility, years, call):
    ql = pytest.importorskip("QuantLib")
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if call else ql.Option.Put, strike)
    peer = ql.BlackCalculator(payoff, 100, volatility * math.sqrt(years), 0.9)
    ours = black_greeks(100, strike, volatility, years, call=call, discount=0.9)
    value = black(100, strike, volatility, years, call=call, discount=0.9)
    assert [value, ours.value, ours.delta, ours.gamma, ours.vega] == pytest.approx(
        [peer.value(), peer.value(), peer.deltaForward(), peer.gammaForward(), peer.vega(years)],
        abs=1e-9,
    )


@given(strikes, volatilities, terms, st.booleans())
def test_theta_vanna_and_volga_are_the_slopes(strike, volatility, years, call):
    def at(more_volatility=0.0, more_years=0.0):
        return black_greeks(
            100, strike, volatility + more_volatility, years + more_years, call=call
        )

    h = 1e-6
    slopes = [
        (at(0, -h).value - at(0, h).value) / (2 * h),
        (at(h).delta - at(-h).delta) / (2 * h),
        (at(h).vega - at(-h).vega) / (2 * h),
    ]
    assert [at().theta, at().vanna, at().volga] == pytest.approx(slopes, rel=1e-5, abs=1e-6)


@given(strikes, volatilities, terms)
def test_a_margined_option_is_never_worth_exercising_early(strike, volatility, years):
    call, put = black(100, strike, volatility, years, call=[True, False])
    assert call + strike == pytest.approx(put + 100)
    assert call >= max(100 - strike, 0) - 1e-12
    assert put >= max(strike - 100, 0) - 1e-12


@pytest.mark.parametrize(("volatility", "years"), [(0.2, 0), (0, 1)])
def test_with_no_uncertainty_only_the_intrinsic_value_is_left(volatility, years):
    greeks = black_greeks([90, 100, 110], 100, volatility, years, call=True)
    assert greeks.value.tolist() == [0, 0, 10]
    assert greeks.delta.tolist() == [0, 0.5, 1]
    assert not np.any([greeks.gamma, greeks.vega, greeks.theta])


def test_implied_volatility_is_recovered_far_into_the_wings():
    strike, volatility, years = np.meshgrid([50, 95, 100, 130, 250], [0.1, 0.3, 2], [0.1, 1, 9])
    call = strike >= 100
    value = black(100, strike, volatility, years, call=call, discount=0.8)
    implied = implied_volatility(value, 100, strike, years, call=call, discount=0.8)
    assert implied == pytest.approx(volatility, rel=1e-8)


def test_implied_volatility_in_the_money():
    assert implied_volatility(6597.8, 25_902, 20_000, 735 / 365, call=True) == pytest.approx(
        0.2075, abs=1e-5
    )
    assert implied_volatility(10, 110, 100, 1, call=True) == 0


def test_a_day_with_no_quote_stays_unknown():
    assert np.isnan(black([np.nan, 100], 100, [0.2, np.nan], 1, call=True)).all()
    assert np.isnan(implied_volatility([np.nan, 8], 100, 100, 1, call=True)).tolist() == [1, 0]


@pytest.mark.parametrize("premium", [9.9, 110])
def test_an_impossible_premium_is_refused(premium):
    with pytest.raises(InputError, match="at least the intrinsic value, 10, and less than 110"):
        implied_volatility(premium, 110, 100, 1, call=True)


def test_a_negative_volatility_is_refused():
    with pytest.raises(InputError, match=r"volatility must be zero or more, not -0\.2"):
        black(100, 100, -0.2, 1, call=True)

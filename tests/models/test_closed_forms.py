"""Bond and option formulas, against QuantLib and against each other."""

from datetime import date

import numpy as np
import pytest
from scipy.special import gamma, kv

from instruments.curves import Curve
from instruments.models import (
    CoxIngersollRoss,
    Dothan,
    FlowOption,
    ForwardMarketModel,
    GaussianHJM,
    HoLee,
    HullWhite,
    SwapMarketModel,
    ThreeFactor,
    Vasicek,
)
from instruments.options import black

ql = pytest.importorskip("QuantLib")
DAY = date(2024, 1, 15)
FLAT = Curve.flat(DAY, 0.09)
COUPON_CALL = FlowOption.of(1.5, 1.5 + np.arange(11), [-100, *[9] * 9, 109])


def flat_in_quantlib():
    return ql.YieldTermStructureHandle(
        ql.FlatForward(0, ql.NullCalendar(), 0.09, ql.Actual365Fixed())
    )


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (Vasicek(rate=0.07, reversion=0.3, mean=0.1, sigma=0.02), ql.Vasicek(0.07, 0.3, 0.1, 0.02)),
        (
            CoxIngersollRoss(rate=0.07, reversion=0.3, mean=0.1, sigma=0.08),
            ql.CoxIngersollRoss(0.07, 0.1, 0.3, 0.08),
        ),
    ],
    ids=["vasicek", "cir"],
)
def test_short_rate_models_agree_with_quantlib(ours, theirs):
    for years in (0.005, 1, 10, 30):
        assert ours.discount(years) == pytest.approx(theirs.discountBond(0, years, 0.07), rel=1e-12)
    for strike in (0.6, 0.69, 0.75):
        for call, kind in ((True, ql.Option.Call), (False, ql.Option.Put)):
            value = ours.price(FlowOption.on_zero(2, 6, strike, call=call), ours.curve(DAY))
            assert value == pytest.approx(theirs.discountBondOption(kind, strike, 2, 6), abs=1e-10)


def test_hull_white_agrees_with_quantlib():
    theirs = ql.HullWhite(flat_in_quantlib(), 0.1, 0.015)
    value = HullWhite(reversion=0.1, sigma=0.015).price(FlowOption.on_zero(2, 6, 0.7), FLAT)

    assert value == pytest.approx(theirs.discountBondOption(ql.Option.Call, 0.7, 2, 6), abs=1e-12)


def test_two_factors_agree_with_quantlibs_g2():
    theirs = ql.G2(flat_in_quantlib(), 0.05, 0.01, 0.8, 0.015, -0.6)
    ours = ThreeFactor(np.diag([-0.05, -0.8]), [[0.01, 0], [-0.6 * 0.015, 0.8 * 0.015]], [1, 1])

    assert ours.price(FlowOption.on_zero(2, 6, 0.7), FLAT) == pytest.approx(
        theirs.discountBondOption(ql.Option.Call, 0.7, 2, 6), abs=1e-11
    )


def test_ho_lee_is_the_limit_of_hull_white_and_the_flat_case_of_hjm():
    value = HoLee(sigma=0.012).price(COUPON_CALL, FLAT)

    for same in (HullWhite(reversion=1e-9, sigma=0.012), GaussianHJM([1], [0.012])):
        assert same.price(COUPON_CALL, FLAT) == pytest.approx(value, rel=1e-7)
    # A bond's log price then has a deviation of sigma * its term * the root of the expiry.
    expected = black(np.exp(-0.36), 0.7, 0.012 * 4, 2, call=True, discount=np.exp(-0.18))
    assert HoLee(sigma=0.012).price(FlowOption.on_zero(2, 6, 0.7), FLAT)[0] == pytest.approx(
        expected
    )


def test_hjm_on_a_table_of_the_three_factor_models_volatilities_gives_its_prices(underlying):
    tenors = np.linspace(0.01, 12, 600)
    table = GaussianHJM(tenors, underlying.zero_volatilities(tenors))

    assert table.price(COUPON_CALL, FLAT) == pytest.approx(
        underlying.price(COUPON_CALL, FLAT), rel=1e-4
    )


def test_dothans_long_bond_tends_to_the_perpetual_limit():
    # With the log of the rate drifting down, the gathered rate converges to 2 r / (sigma^2 G),
    # G a gamma variable (Dufresne's identity), whose Laplace transform is a Bessel function.
    rate, drift, sigma = 0.08, -0.3, 0.4
    order, scaled = 1 - 2 * drift / sigma**2, 2 * rate / sigma**2
    limit = 2 * scaled ** (order / 2) * kv(order, 2 * np.sqrt(scaled)) / gamma(order)

    assert Dothan(rate=rate, drift=drift, sigma=sigma).discount(60) == pytest.approx(
        limit, rel=1e-6
    )


def test_dothan_with_little_volatility_discounts_along_its_drift():
    years = np.array([0.1, 1, 5, 20])
    certain = np.exp(-0.08 * np.expm1(0.02 * years) / 0.02)

    assert Dothan(rate=0.08, drift=0.02, sigma=0.01).discount(years) == pytest.approx(certain, 2e-3)


def test_the_forward_model_gives_blacks_caplet_and_the_swap_model_his_swaption(curve):
    dates = 2 + np.arange(21) / 4
    bonds = curve.discount(dates)[0]
    for kind, periods in ((ForwardMarketModel, 1), (SwapMarketModel, 20)):
        annuity = bonds[1 : periods + 1].sum() / 4
        rate = (bonds[0] - bonds[periods]) / annuity
        flows = np.array([1, *[-0.095 / 4] * periods]) - (np.arange(periods + 1) == periods)
        payer = FlowOption.of(2, dates[: periods + 1], flows)

        assert kind.given(sigma=0.2, decay=0).price(payer, curve)[0] == pytest.approx(
            black(rate, 0.095, 0.2, 2, call=True, discount=annuity), rel=1e-7
        )

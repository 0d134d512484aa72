"""Published figures, and what must hold between the formulas."""

from datetime import date

import numpy as np
import pytest

from instruments.bonds import Bond
from instruments.errors import InputError
from instruments.models import HullWhite
from instruments.models.smit import smit
from instruments.options import black
from instruments.otc_options import BondOptionTerms
from instruments.otc_options.bond_snapshot import from_benchmark

R186, R2030 = Bond.government("R186"), Bond.government("R2030")


def wests(call):
    terms = BondOptionTerms(R186, date(2010, 11, 4), 0.085, call)
    return terms.on(date(2007, 5, 30), 0.0807, 0.09, discount=np.exp(-0.0925 * 1259 / 365))


@pytest.mark.parametrize(
    ("call", "all_in", "clean"), [(True, 6.7794, 6.7764), (False, 4.0373, 4.0343)]
)
def test_wests_tables_11_1_and_11_2(call, all_in, clean):
    option = wests(call)
    volatility = option.volatilities(all_in=0.08)["clean"]

    assert (option.strike_price, option.forward[0]) == pytest.approx(
        (121.40293, 125.17569), abs=5e-5
    )
    assert 100 * volatility[0] == pytest.approx(8.26791, abs=5e-6)
    assert option.by_formula("black", 0.08)[0] == pytest.approx(all_in, abs=5e-5)
    assert option.by_formula("black_clean", volatility)[0] == pytest.approx(clean, abs=5e-5)


# The bond, its yield and strike, the strike price, the forward yield, the modified duration,
# the volatility and the premium on R1m.
TABLE_6_1 = [
    ("R194", 8.515, 1.02877, 8.776, 1.28, 1.70, 2_008),
    ("R153", 8.550, 1.15745, 8.818, 3.06, 4.10, 7_485),
    ("R206", 8.665, 0.95459, 8.955, 5.33, 7.24, 11_979),
    ("R157", 8.650, 1.30513, 8.937, 5.58, 7.57, 17_137),
    ("R201", 8.660, 1.03033, 8.949, 5.61, 7.62, 13_661),
    ("R203", 8.650, 0.97653, 8.937, 6.97, 9.45, 16_423),
    ("R204", 8.635, 0.97562, 8.919, 7.34, 9.93, 17_364),
    ("R207", 8.560, 0.91322, 8.829, 7.91, 10.60, 17_563),
    ("R186", 8.350, 1.23835, 8.578, 8.96, 11.66, 26_637),
]


def filtereds(code, quote):
    terms = BondOptionTerms(Bond.government(code), date(2006, 9, 30), quote / 100, call=True)
    return terms.on(date(2006, 6, 30), quote / 100, 0.071, discount=1 / (1 + 0.071 * 97 / 365))


@pytest.mark.parametrize(("code", "quote", "strike", "_", "duration", "vol", "premium"), TABLE_6_1)
def test_filtereds_table_6_1(code, quote, strike, _, duration, vol, premium):
    option = filtereds(code, quote)

    assert round(option.strike_price / 100, 5) == strike
    assert option.by_formula("black", vol / 100)[0] * 10_000 == pytest.approx(premium, rel=1e-3)


@pytest.mark.parametrize("row", TABLE_6_1, ids=lambda row: row[0])
def test_table_6_1s_volatilities_follow_from_its_own_forward_yields(row):
    """Those do not follow from its carry rate, so each bond is taken at delivery, at that yield."""

    def at_delivery(code, quote, strike, forward_yield, *_):
        terms = BondOptionTerms(Bond.government(code), date(2006, 10, 2), quote / 100, call=True)
        return terms.on(date(2006, 10, 2), forward_yield / 100, 0.071)

    converted = from_benchmark(0.041, at_delivery(*TABLE_6_1[1]), at_delivery(*row))
    assert 100 * converted[0] == pytest.approx(row[5], abs=0.005)


def test_a_yield_volatility_gives_the_price_volatility_that_simulated_yields_show():
    option = BondOptionTerms(R2030, date(2024, 2, 15), 0.1, True).on(date(2024, 1, 15), 0.1, 0.08)
    shocks = np.random.default_rng(0).standard_normal(20_000)
    yields = option.forward_yield * np.exp(0.001 * (shocks - shocks.mean()) / shocks.std())
    prices, found = R2030.price(yields, date(2024, 2, 20)), option.volatilities(of_yield=0.001)

    assert found["all_in"][0] == pytest.approx(np.log(prices.all_in).std(), rel=1e-3)
    assert found["clean"][0] == pytest.approx(np.log(prices.clean).std(), rel=1e-3)
    assert option.volatilities(clean=found["clean"])["of_yield"][0] == pytest.approx(0.001)


@pytest.mark.parametrize(
    "day", ["2024-01-15", "2024-07-15", "2024-07-18", "2024-07-24", "2025-01-17"]
)
def test_models_see_the_forward_price_of_the_carry_through_books_closing(day):
    model, expiry = HullWhite(reversion=0.05, sigma=0.012), date(2025, 1, 17)  # delivered ex
    call, put = (BondOptionTerms(R2030, expiry, 0.1, c).on(day, 0.098, 0.08) for c in (True, False))
    forward = (call.forward - call.strike_price) * call.discount

    assert call.by_model(model) - put.by_model(model) == pytest.approx(forward, abs=1e-9)


def test_an_american_call_is_exercised_early_when_the_bond_outyields_its_carry():
    model, day, expiry = (
        HullWhite(reversion=0.05, sigma=0.012),
        date(2024, 1, 15),
        date(2025, 1, 15),
    )

    def early_premium(call, carry, strike=0.1):
        american, european = (
            BondOptionTerms(R2030, expiry, strike, call, a).on(day, 0.1, carry)
            for a in (True, False)
        )
        assert american.by_formula("black", 0.05) >= european.by_formula("black", 0.05)
        return (american.by_model(model) - european.by_model(model))[0]

    assert early_premium(True, 0.06) > 2 * early_premium(False, 0.06) >= 0
    assert early_premium(False, 0.14) > early_premium(True, 0.14) >= 0
    deep = BondOptionTerms(R2030, expiry, 0.14, True, True).on(day, 0.1, 0.06)
    gain = R2030.price(0.1, "2024-01-18").all_in - R2030.price(0.14, "2024-01-18").all_in
    assert deep.by_model(model)[0] == pytest.approx(gain, abs=1e-8)


@pytest.mark.parametrize("american", [False, True])
@pytest.mark.parametrize("strike", [0.085, 0.1, 0.11])
def test_implied_volatility_gives_back_the_volatility(american, strike):
    option = BondOptionTerms(R2030, date(2024, 7, 15), strike, False, american).on(
        "2024-01-15", 0.1, 0.08
    )

    assert option.implied_volatility("black", option.by_formula("black", 0.07))[0] == pytest.approx(
        0.07
    )


def test_an_option_that_cannot_deliver_is_refused():
    with pytest.raises(InputError, match="nothing to deliver"):
        BondOptionTerms(R2030, date(2030, 1, 30), 0.1, True).on("2024-01-15", 0.1, 0.08)
    with pytest.raises(InputError, match="expired on 2023-01-30"):
        BondOptionTerms(R2030, date(2023, 1, 30), 0.1, True).on("2024-01-15", 0.1, 0.08)


DELIVERY = R2030.period(np.datetime64("2024-11-12"))


@pytest.mark.parametrize(("volatility", "normal"), [(0.18, False), (0.018, True)])
def test_smits_model_expects_the_futures_price_and_agrees_with_simulation(volatility, normal):
    future, strike = DELIVERY.price(np.array([0.1, 0.105])).all_in
    call, put = (
        smit(DELIVERY, 0.1, 0.105, volatility, 0.8, call=c, normal=normal) for c in (True, False)
    )
    assert call - put == pytest.approx(future - strike, abs=1e-7)

    from scipy.optimize import brentq
    from scipy.stats import norm

    shocks = volatility * 0.8**0.5 * norm.ppf((np.arange(50_000) + 0.5) / 50_000)

    def prices(centre):
        return DELIVERY.unrounded(centre + shocks if normal else centre * np.exp(shocks))

    centre = brentq(lambda trial: prices(trial).mean() - future, 0.05, 0.15)
    assert call == pytest.approx(np.maximum(prices(centre) - strike, 0).mean(), abs=1e-4)


def test_smits_model_is_blacks_for_a_short_option_and_the_payoff_at_expiry():
    future, strike = DELIVERY.price(np.array([0.1, 0.11])).all_in
    price_volatility = 0.15 * 0.1 * DELIVERY.sensitivities(np.array(0.1)).modified_duration

    assert smit(DELIVERY, 0.1, 0.1, 0.15, 0.02, call=True) == pytest.approx(
        black(future, future, price_volatility, 0.02, call=True), rel=1e-3
    )
    assert smit(DELIVERY, 0.1, 0.11, 0.15, 0, call=True) == pytest.approx(future - strike)

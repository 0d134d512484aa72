"""Estimation recovers known parameters, and a bad fit is never handed back."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from instruments.conventions import Calendar
from instruments.curves import Curve
from instruments.errors import InputError
from instruments.models import (
    CalibrationError,
    CoxIngersollRoss,
    Dothan,
    Evidence,
    Filtered,
    FlowOption,
    ForwardMarketModel,
    GaussianHJM,
    HoLee,
    HullWhite,
    OptionQuote,
    SwapMarketModel,
    ThreeFactor,
    Vasicek,
)

DAY = date(2024, 1, 15)
TENORS = (0.25, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0)
TRADING = Calendar().business_days(date(2001, 1, 2), DAY)[:5000]


def euler_path(drift, volatility, days, seed=4):
    """Built here, in small steps, so that it owes nothing to the models' own simulation."""
    rate, rates, step = 0.08, [], 1 / 1000
    for count, shock in enumerate(np.random.default_rng(seed).standard_normal(4 * days).tolist()):
        rate += drift(rate) * step + volatility(rate) * shock * step**0.5
        if count % 4 == 0:
            rates.append(rate)
    return np.array(rates)


def history_of(model, curve, days=750):
    zeros = model.simulate(curve, np.arange(1, days + 1) / 250, TENORS, 1, seed=5).zeros[0]
    return Evidence(Curve.from_zeros(TRADING[:days], TENORS, zeros), tenors=TENORS)


def swaptions(model, curve, terms=((1, 2), (1, 9), (3, 3), (5, 5))):
    quotes = []
    for expiry, length in terms:
        flows = [1, *[-0.1] * (length - 1), -1.1]
        payer = FlowOption.of(expiry, expiry + np.arange(length + 1), flows)
        quotes.append(OptionQuote(f"{expiry}x{length}", payer, model.price(payer, curve)[0]))
    return tuple(quotes)


def test_vasicek_from_history_is_the_regression_of_each_rate_on_the_last():
    rates = euler_path(lambda r: 3 * (0.09 - r), lambda r: 0.02, 20_000)
    slope, intercept = np.polyfit(rates[:-1], rates[1:], 1)
    model = Vasicek.calibrate(Evidence(rates=rates)).model

    assert model.reversion == pytest.approx(-250 * np.log(slope), rel=1e-4)
    assert model.mean == pytest.approx(intercept / (1 - slope), rel=1e-5)
    assert (model.reversion, model.mean) == pytest.approx((3, 0.09), rel=0.2)
    assert model.sigma == pytest.approx(0.02, rel=0.015)
    assert model.rate == rates[-1]


def test_weekly_rates_give_the_same_volatility_as_daily_ones():
    rates = euler_path(lambda r: 3 * (0.09 - r), lambda r: 0.02, 5000)
    weekly = Evidence(rates=rates[::5], days=TRADING[::5])

    assert HullWhite.calibrate(weekly).model.sigma == pytest.approx(0.02, rel=0.07)


def test_cir_and_dothan_from_history():
    rates = euler_path(lambda r: 4 * (0.09 - r), lambda r: 0.15 * r**0.5, 5000)
    fit = CoxIngersollRoss.calibrate(Evidence(rates=rates))
    assert (fit.model.reversion, fit.model.mean) == pytest.approx((4, 0.09), rel=0.35)
    assert fit.model.sigma == pytest.approx(0.15, rel=0.03)
    assert fit.error < 0.1

    rates = euler_path(lambda r: 0.05 * r, lambda r: 0.1 * r, 10_000)
    model = Dothan.calibrate(Evidence(rates=rates)).model
    assert model.sigma == pytest.approx(0.1, rel=0.02)
    assert model.drift == pytest.approx(0.05, abs=3 * 0.1 / 40**0.5)


@pytest.mark.parametrize(
    "truth",
    [
        Vasicek(rate=0.07, reversion=0.25, mean=0.11, sigma=0.025),
        CoxIngersollRoss(rate=0.07, reversion=0.25, mean=0.11, sigma=0.09),
        Dothan(rate=0.07, drift=0.04, sigma=0.22),
    ],
    ids=lambda model: model.name,
)
def test_short_rate_models_from_todays_curve(truth):
    fit = type(truth).calibrate(Evidence(truth.curve(DAY)), "curve")

    assert fit.model.parameters() == pytest.approx(truth.parameters(), rel=1e-3)


@pytest.mark.parametrize(
    "truth", [HullWhite(reversion=0.15, sigma=0.014), HoLee(sigma=0.011)], ids=lambda m: m.name
)
def test_hull_white_from_options_and_from_a_history_of_curves(truth, curve):
    from_options = type(truth).calibrate(Evidence(curve, quotes=swaptions(truth, curve)), "options")
    from_history = type(truth).calibrate(history_of(truth, curve))

    assert from_options.model.parameters() == pytest.approx(truth.parameters(), rel=1e-6)
    assert from_history.model.parameters() == pytest.approx(truth.parameters(), rel=0.07)


@pytest.mark.parametrize("kind", [GaussianHJM, ThreeFactor])
def test_factor_models_recover_the_covariance_of_zero_rates(kind, underlying, curve):
    tenors, model = np.array(TENORS), kind.calibrate(history_of(underlying, curve, 2500)).model
    found = model.volatilities if kind is GaussianHJM else model.zero_volatilities(tenors)
    truth = underlying.zero_volatilities(tenors)

    assert found @ found.T == pytest.approx(truth @ truth.T, rel=0.12)
    if kind is ThreeFactor:
        assert np.sort(np.linalg.eigvals(model.drift)) == pytest.approx(
            [-1.2, -0.3, -0.02], rel=0.15
        )


@pytest.mark.parametrize("kind", [ForwardMarketModel, SwapMarketModel])
def test_market_models_from_options_and_from_history(kind, curve):
    truth = kind.given(sigma=0.22, decay=0.1)
    quotes = swaptions(truth, curve, [(1, 9), (3, 7), (6, 4)])
    fitted = kind.calibrate(Evidence(curve, quotes=quotes), "options").model
    assert fitted.volatilities == pytest.approx(truth.volatilities, rel=1e-5)

    history = history_of(kind.given(sigma=0.15, decay=0), curve, 1500)
    assert kind.calibrate(history).fitted[1:] == pytest.approx(0.15, rel=0.1)


def test_b_is_fitted_to_one_benchmark_option(underlying, curve):
    history = history_of(underlying, curve)
    truth = Filtered(ThreeFactor.calibrate(history).model, [2, 5, 10], b=0.012)
    quotes = swaptions(truth, history.today(), [(0.25, 5)])
    evidence = replace(history, quotes=quotes, maturities=(2, 5, 10))
    assert Filtered.calibrate(evidence, "options").model.b == pytest.approx(0.012, rel=1e-6)

    cheap = replace(evidence, quotes=(replace(quotes[0], premium=quotes[0].premium / 10),))
    with pytest.raises(CalibrationError, match="history alone prices the option above its quote"):
        Filtered.calibrate(cheap, "options")


def test_a_fit_that_ends_on_a_bound_is_refused_and_can_be_mended_by_fixing_the_parameter():
    runaway = Evidence(rates=euler_path(lambda r: 0.5 * r, lambda r: 0.002, 500))
    with pytest.raises(CalibrationError, match="reversion ended on its lower bound") as caught:
        Vasicek.calibrate(runaway)

    assert caught.value.calibration.faults
    assert Vasicek.calibrate(runaway, reversion=0.5).model.reversion == 0.5


def test_a_search_that_runs_out_of_steps_is_refused(curve, monkeypatch):
    monkeypatch.setattr("instruments.models.calibration._MOST_EVALUATIONS", 2)
    quotes = swaptions(HullWhite(reversion=0.6, sigma=0.04), curve)

    with pytest.raises(CalibrationError, match="did not converge"):
        HullWhite.calibrate(Evidence(curve, quotes=quotes), "options")


@pytest.mark.parametrize(
    ("kind", "evidence", "to", "fault"),
    [
        (Vasicek, Evidence(rates=np.full(100, 0.08)), "history", "never move"),
        (Vasicek, Evidence(rates=np.linspace(0.07, 0.08, 5)), "history", "more than 20 days"),
        (Dothan, Evidence(rates=np.linspace(-0.01, 0.08, 50)), "history", "rates above zero"),
        (GaussianHJM, Evidence(rates=np.zeros(50)), "history", "needs a yield curve"),
        (HullWhite, Evidence(Curve.flat(DAY, 0.08)), "curve", "history or options, not to curve"),
        (HullWhite, Evidence(Curve.flat(DAY, 0.08)), "options", "at least one quoted option"),
    ],
)
def test_unusable_evidence_is_refused(kind, evidence, to, fault):
    with pytest.raises(InputError, match=fault):
        kind.calibrate(evidence, to)


def test_one_option_cannot_settle_two_parameters(curve):
    quotes = swaptions(HoLee(sigma=0.01), curve, [(1, 5)])

    with pytest.raises(InputError, match="cannot settle 2 parameters"):
        HullWhite.calibrate(Evidence(curve, quotes=quotes), "options")

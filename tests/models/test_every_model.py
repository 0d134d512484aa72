"""What must hold whichever model is chosen."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from instruments.curves import Curve
from instruments.errors import InputError
from instruments.models import (
    CoxIngersollRoss,
    Dothan,
    Filtered,
    FlowOption,
    ForwardMarketModel,
    GaussianHJM,
    HoLee,
    HullWhite,
    ThreeFactor,
    Vasicek,
)
from instruments.models.catalogue import model_named

TERMS = np.arange(1, 11) / 2


def bond_call(strike, expiry=2.0):
    """On a five-year bond with a 10% coupon."""
    return FlowOption.of(expiry, expiry + np.append(0, TERMS), [-strike, *[5] * 9, 105])


def within_sampling_error(samples, expected):
    error = samples.std(axis=0) / np.sqrt(len(samples))
    return np.all(np.abs(samples.mean(axis=0) - expected) < 3.5 * error + 1e-12)


def test_discounted_simulated_bonds_return_the_curve(model, curve):
    own = model.curve(date(2024, 1, 15)) if hasattr(model, "curve") else curve
    paths = model.simulate(own, times=[0.4, 1.0, 3.0], tenors=[0.5, 2, 5], paths=6000, seed=1)

    assert within_sampling_error(paths.deflator, own.discount(paths.times)[0])
    deflated = paths.deflator[..., None] * paths.discount
    assert within_sampling_error(deflated, own.discount(paths.times[:, None] + paths.tenors))


def test_option_formula_agrees_with_simulation_on_the_markets_curve(model, curve):
    paths = model.simulate(curve, times=[2.0], tenors=TERMS, paths=12_000, seed=2)
    bond = paths.discount[:, 0] @ np.array([*[5] * 9, 105])
    for strike in (90, 96, 102):
        payoff = paths.deflator[:, 0] * np.maximum(bond - strike, 0)
        assert within_sampling_error(payoff, model.price(bond_call(strike), curve))


@pytest.mark.parametrize("strike", [20, 90, 99, 110, 400])
def test_call_less_put_is_the_forward(model, curve, strike):
    call = bond_call(strike)
    put = replace(call, amounts=-call.amounts)
    forward = call.present_values(curve).sum()

    assert model.price(call, curve) - model.price(put, curve) == pytest.approx(forward, abs=1e-8)


@pytest.mark.parametrize("strike", [90, 120])
def test_at_expiry_an_option_is_worth_its_payoff(model, curve, strike):
    call = bond_call(strike, expiry=0.0)
    payoff = max(call.present_values(curve).sum(), 0)

    assert model.price(call, curve) == pytest.approx(payoff, abs=1e-9)


def test_a_days_price_does_not_depend_on_the_other_days(model):
    days = np.datetime64("2024-01-15") + np.arange(3)
    curves, expiries = Curve.flat(days, [0.08, 0.1, 0.12]), np.array([2.0, 1.0, 0.1])
    times = expiries[:, None] + np.append(0, TERMS)
    together = model.price(FlowOption.of(expiries, times, bond_call(100).amounts), curves)
    apart = [model.price(bond_call(100, expiries[i]), curves.rows(i))[0] for i in range(3)]

    assert together == pytest.approx(apart, abs=1e-9)


def test_the_seed_fixes_the_paths(model, curve):
    first, again, other = (model.simulate(curve, [0.1, 0.2], [1], 3, s).zeros for s in (1, 1, 2))

    assert (first == again).all()
    assert (first != other).all()


def test_models_are_found_by_name(model):
    assert model_named(model.name.replace("_", "-")) is type(model)
    with pytest.raises(InputError, match="did you mean vasicek"):
        model_named("vasiceck")


@pytest.mark.parametrize(
    ("build", "fault"),
    [
        (lambda: Vasicek(rate=0.07, reversion=0, mean=0.1, sigma=0.01), "reversion must be above"),
        (lambda: CoxIngersollRoss(rate=-0.01, reversion=1, mean=0.1, sigma=0.1), "rate must be"),
        (lambda: Dothan(rate=0, drift=0, sigma=0.2), "rate must be above 0"),
        (lambda: HullWhite(reversion=0.1, sigma=-0.01), "sigma must be above 0"),
        (lambda: HoLee(sigma=float("nan")), "finite"),
        (lambda: HullWhite.given(sigma=0.01), "needs a value for reversion"),
        (lambda: HoLee.given(sigma=0.01, reversion=0.1), "no parameter 'reversion'"),
        (lambda: GaussianHJM.given(scale=1), "history of curves"),
        (lambda: GaussianHJM([5, 1], [0.01, 0.01]), "rising tenors"),
        (lambda: ForwardMarketModel.given(sigma=-0.2, decay=0), "sigma must be above 0"),
        (lambda: ThreeFactor(np.eye(2), np.eye(3), np.ones(3)), "square"),
        (lambda: Filtered(ThreeFactor([[0]], [[0.01]], [1]), [2, 2], 0.01), "same maturity"),
    ],
)
def test_parameters_outside_the_domain_are_refused(build, fault):
    with pytest.raises(InputError, match=fault):
        build()


def test_negative_rates_work_in_gaussian_models_and_are_refused_by_the_rest(model):
    negative = Curve.flat(date(2024, 1, 15), -0.005)
    if model.name in ("dothan", "cir", "forward_market", "swap_market"):
        with pytest.raises(InputError, match="2024-01-15"):
            model.price(bond_call(150), negative)
    else:
        assert model.price(bond_call(150), negative) > bond_call(150).present_values(negative).sum()

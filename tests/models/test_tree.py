import numpy as np
import pytest

from instruments.curves import Curve
from instruments.errors import InputError
from instruments.models import GaussianHJM, HoLee, HullWhite
from instruments.models.payoffs import AmericanOption

TIMES = np.arange(1, 21) / 2 + 0.1
AMOUNTS = np.array([*[4.5] * 19, 104.5])


def option(call, strike_rate, dates=50, elapsed=(0.0,)):
    """A year's option on a ten-year bond, struck at a continuous yield."""
    exercise, gone = np.linspace(0, 1, dates + 1), np.array(elapsed)[:, None]
    settle = exercise + 0.01
    delivered = settle[:, None] < TIMES
    strikes = (AMOUNTS * delivered * np.exp(-strike_rate * (TIMES - settle[:, None]))).sum(axis=1)
    amounts = np.tile(AMOUNTS, (len(gone), 1))
    return AmericanOption(
        call, exercise - gone, settle - gone, strikes, TIMES - gone, amounts, delivered
    )


@pytest.mark.parametrize("reversion", [-0.05, 0.0, 0.1, 1.0])
@pytest.mark.parametrize("call", [True, False])
def test_the_tree_converges_to_the_closed_form(curve, reversion, call):
    model, contract = HullWhite(reversion=reversion, sigma=0.015), option(call, 0.1)
    exact = model.price(contract.european(), curve)
    errors = [abs(model.tree(contract, curve, steps, early=False) - exact) for steps in (10, 1000)]

    assert errors[1] < 1e-5
    assert errors[1] < errors[0] / 10


def test_american_is_never_below_european_or_immediate_exercise():
    random = np.random.default_rng(0)
    for _ in range(40):
        curve = Curve.from_zeros("2024-01-15", [0.25, 2, 10], random.uniform(-0.01, 0.15, 3))
        model = HullWhite(reversion=random.uniform(-0.1, 1), sigma=random.uniform(0.001, 0.03))
        contract = option(random.random() < 0.5, random.uniform(0.02, 0.15))
        american = model.price(contract, curve)
        now = (AMOUNTS * curve.discount(TIMES)).sum() - contract.strikes[0] * curve.discount(0.01)

        assert american >= model.price(contract.european(), curve) - 1e-12
        assert american >= (now if contract.call else -now) - 1e-12


def test_two_exercise_dates_agree_with_simulation(curve):
    # On the first date the holder takes the better of exercise and the European that remains.
    model, both = (
        HullWhite(reversion=0.1, sigma=0.015),
        option(True, 0.105, dates=2, elapsed=[0.01]),
    )
    tenors = np.unique(np.r_[0.01, 0.51, TIMES - 0.5].round(9))
    paths = model.simulate(curve, [0.49], tenors, 10_000, seed=3)
    later = Curve.from_zeros(np.full(10_000, "2024-07-15"), tenors, paths.zeros[:, 0])
    then = option(True, 0.105, dates=2, elapsed=[0.5])
    bond = (AMOUNTS * then.delivered[1] * later.discount(then.times)).sum(axis=1)
    held = model.price(then.european(), later)
    extra = np.maximum(bond - then.strikes[1] * later.discount(0.01)[:, 0] - held, 0)
    extra *= paths.deflator[:, 0]
    premium = model.price(both, curve) - model.price(both.european(), curve)

    assert premium > 0.1
    assert premium == pytest.approx(extra.mean(), abs=3.5 * extra.std() / 100)


def test_many_days_at_once_are_each_days_own_price():
    elapsed, model = [0.0, 0.31, 0.98, 1.0], HoLee(sigma=0.012)
    curves = Curve.flat(np.datetime64("2024-01-15") + np.arange(4), [0.09, 0.1, 0.11, 0.12])
    apart = [
        model.price(option(False, 0.1, elapsed=[gone]), curves.rows(row))[0]
        for row, gone in enumerate(elapsed)
    ]

    assert model.price(option(False, 0.1, elapsed=elapsed), curves) == pytest.approx(apart)


def test_a_model_with_no_tree_says_which_have_one(curve):
    with pytest.raises(InputError, match="for early exercise use hull_white"):
        GaussianHJM([1], [0.01]).price(option(True, 0.1), curve)

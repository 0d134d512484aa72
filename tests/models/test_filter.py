import numpy as np
import pytest

from instruments.curves import Pillar
from instruments.errors import InputError
from instruments.models import Filtered
from instruments.models.kalman import project
from instruments.models.riccati import solve_riccati

LIQUID = np.array([2.0, 5.0, 10.0, 20.0])
DAYS = np.datetime64("2024-01-15") + np.arange(1, 92)
NOW = np.arange(1, 92) / 365


@pytest.fixture
def perturbed(underlying):
    return Filtered(underlying, LIQUID, b=0.006)


def zero_bonds(prices, rows=slice(None)):
    """``prices`` is (days, bonds)."""
    now = NOW[rows]
    return [
        Pillar(f"Z{end:g}", np.c_[0 * now, end - now], np.c_[-price, np.ones(len(now))])
        for end, price in zip(LIQUID, prices.T, strict=False)
    ]


def test_the_riccati_equation_solved_two_ways_and_the_daily_filter_agree(perturbed, curve):
    explicit = solve_riccati(perturbed, NOW[-1], "runge_kutta")
    implicit = solve_riccati(perturbed, NOW[-1], "backward")
    bonds = zero_bonds(curve.discount(LIQUID) / curve.discount(NOW).T)
    daily = project(perturbed, curve, DAYS, bonds).covariance[-1, :-1, :-1]

    assert np.abs(implicit - explicit).max() < 1e-5 * explicit.max()
    assert np.abs(daily - explicit).max() < 1e-4 * explicit.max()


def test_coupon_bonds_are_repriced_and_a_gap_is_bridged(perturbed, curve):
    yields = 0.09 + np.random.default_rng(0).normal(0, 0.0006, (len(DAYS), 4)).cumsum(axis=0)
    bonds = []
    for end, rate in zip(LIQUID, yields.T, strict=True):
        times = np.arange(end, 0.4, -0.5)[::-1] - NOW[:, None]
        flows = 4.5 + 100 * (times == times[:, -1:])
        price = (flows * np.exp(-rate[:, None] * times)).sum(axis=1)
        bonds.append(Pillar("B", np.c_[0 * NOW, times], np.c_[-price, flows]))
    bonds[1].amounts[10:20] = np.nan
    projected = project(perturbed, curve, DAYS, bonds).curve

    for bond in bonds:
        assert np.nanmax(np.abs((bond.amounts * projected.discount(bond.years)).sum(1))) < 1e-8
    assert np.isfinite(projected.zero(5)).all()


def test_a_hidden_bond_is_estimated_without_bias_and_as_well_as_the_filter_says(perturbed, curve):
    last, hidden, count = slice(-1, None), 7.0, 400
    terms = np.append(LIQUID, hidden) - NOW[-1]
    truth = perturbed.simulate(curve, NOW[last], terms, count, seed=6).discount[:, 0]
    beliefs = [project(perturbed, curve, DAYS[last], zero_bonds(p[None], last)) for p in truth]
    errors = np.log([b.curve.discount(terms[-1])[0, 0] for b in beliefs]) - np.log(truth[:, -1])
    exposure = perturbed.exposure(NOW[-1], np.array(hidden))
    claimed = np.sqrt(exposure @ beliefs[0].covariance[0, :-1, :-1] @ exposure)

    assert errors.std() == pytest.approx(claimed, rel=0.1)
    assert abs(errors.mean()) < 3.5 * claimed / np.sqrt(count)
    assert errors.std() < np.log(truth[:, -1]).std() / 10


def test_later_quotes_change_no_earlier_day(perturbed, curve):
    noise = np.random.default_rng(1).normal(1, 0.002, (len(DAYS), 4))
    prices, cut = noise * curve.discount(LIQUID), slice(30)
    whole = project(perturbed, curve, DAYS, zero_bonds(prices)).curve
    part = project(perturbed, curve, DAYS[cut], zero_bonds(prices[cut], cut)).curve

    assert (whole.rows(cut).zero([1, 7]) == part.zero([1, 7])).all()


def test_three_factors_fit_three_bonds_and_no_more(underlying, curve):
    prices = np.tile(curve.discount(LIQUID), (len(DAYS), 1))
    projected = project(underlying, curve, DAYS, zero_bonds(prices[:, :3])).curve
    assert projected.discount(LIQUID[:3] - NOW[:, None]) == pytest.approx(prices[:, :3])

    with pytest.raises(InputError, match="3 bonds at most"):
        project(underlying, curve, DAYS, zero_bonds(prices))

"""Jarrow-Yildirim's closed forms, against published figures and two kinds of simulation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments import InputError
from instruments.curves import Curve
from instruments.inflation import Indexation, JarrowYildirim, annuity_value, simulate

THESIS = JarrowYildirim(0.0726, 0.09, 0.0414, 0.14, 0.0204, 0.395, 0.159, 0.238)
CALM = JarrowYildirim(0.0207, -0.012, 0.0155, 0.031, 0.0204, -0.3, 0.4, -0.5)
NOMINAL = Curve.from_zeros("2006-05-31", [1, 5, 10], [0.072, 0.078, 0.081])
REAL = Curve.from_zeros("2006-05-31", [1, 5, 10], [0.026, 0.024, 0.028])
both_models = pytest.mark.parametrize("model", [THESIS, CALM], ids=["thesis", "calm"])


def nominal(years):
    return NOMINAL.discount(years).item()


def real(years):
    return REAL.discount(years).item()


def forward(years):
    return real(years) / nominal(years)


def agrees(samples, value):
    return abs(samples.mean() - value) < 3 * samples.std() / np.sqrt(samples.size)


def test_the_one_year_option_of_the_thesis():
    assert THESIS.bond_option(1.02 * 0.9746, 0.9746, 1, 1, 0.9307) == pytest.approx(
        0.08729, abs=5e-6
    )


@both_models
def test_paths_reprice_both_curves(model):
    paths = simulate(model, NOMINAL, REAL, [0.5, 2, 5], 100_000, seed=1)
    discount, index = paths.discount[1], paths.index[1]
    assert agrees(paths.discount[2], nominal(5))
    assert agrees(paths.discount[2] * paths.index[2], real(5))
    assert agrees(discount * paths.nominal_bond(4)[1], nominal(6))
    assert agrees(discount * index * paths.real_bond(4)[1], real(6))


@both_models
def test_each_closed_form_agrees_with_simulation(model):
    paths = simulate(model, NOMINAL, REAL, [4, 5], 200_000, seed=2)
    (_, discount), (start, end) = paths.discount, paths.index
    ratio = forward(5) / forward(4)
    assert agrees(discount * end / start, nominal(5) * ratio * model.convexity(4, 5))
    assert agrees(discount * start, nominal(5) * forward(4) * model.delay(4, 5))
    for sign in (1, -1):
        yearly = model.caplet(ratio, 1.055, 4, 5, nominal(5), cap=sign > 0)
        assert agrees(discount * np.maximum(sign * (end / start - 1.055), 0), yearly)
        whole = model.caplet(forward(5), 1.3, 0, 5, nominal(5), cap=sign > 0)
        assert agrees(discount * np.maximum(sign * (end - 1.3), 0), whole)
        bond = end * paths.real_bond(3)[1]
        option = model.bond_option(real(8), 1.2, 5, 8, nominal(5), call=sign > 0)
        assert agrees(discount * np.maximum(sign * (bond - 1.2), 0), option)


def test_closed_forms_agree_with_small_steps_of_the_short_rate_equations():
    """The textbook's own equations, drifts and quanto term included, on flat curves."""
    m, n0, r0, steps, count = THESIS, 0.07, 0.025, 200, 30_000
    dt, rng, root = 4 / steps, np.random.default_rng(3), np.linalg.cholesky(m.correlations)
    n, r, account, index = np.full(count, n0), np.full(count, r0), 0.0, 0.0

    def pull(level, sigma, a, t):
        return a * level + sigma**2 / (2 * a) * (1 - np.exp(-2 * a * t))

    for step in range(steps):
        t, dw = (step + 0.5) * dt, root @ rng.standard_normal((3, count)) * np.sqrt(dt)
        dn = pull(n0, m.nominal_sigma, m.nominal_reversion, t) - m.nominal_reversion * n
        dr = pull(r0, m.real_sigma, m.real_reversion, t) - m.real_reversion * r
        dn = dn * dt + m.nominal_sigma * dw[0]
        dr = (dr - m.rho_real_cpi * m.real_sigma * m.cpi_sigma) * dt + m.real_sigma * dw[1]
        account = account + (n + dn / 2) * dt
        index = index + (n + dn / 2 - r - dr / 2 - m.cpi_sigma**2 / 2) * dt + m.cpi_sigma * dw[2]
        n, r = n + dn, r + dr
        if step + 1 == steps * 3 // 4:
            year_three = index
    discount, ratio = np.exp(-account), np.exp(index - year_three)
    caplet = m.caplet(np.exp(n0 - r0), 1.05, 3, 4, np.exp(-4 * n0))
    assert agrees(discount * np.maximum(ratio - 1.05, 0), caplet)
    option = m.bond_option(np.exp(-4 * r0), 1.2, 4, 4, np.exp(-4 * n0))
    assert agrees(discount * np.maximum(np.exp(index) - 1.2, 0), option)


@given(st.floats(0.02, 2), st.floats(0.02, 2), st.floats(0, 40))
def test_convexity_is_the_textbooks(a_n, a_r, start):
    m = JarrowYildirim(0.02, a_n, 0.01, a_r, 0.015, 0.4, 0.1, -0.3)

    def b(a, t):
        return (1 - np.exp(-a * t)) / a

    mixed = m.rho_nominal_real * m.nominal_sigma / (a_n + a_r)
    inner = m.rho_real_cpi * m.cpi_sigma - m.real_sigma * b(a_r, start) / 2
    inner += mixed * (1 + a_r * b(a_n, start))
    exponent = m.real_sigma * b(a_r, 1) * (b(a_r, start) * inner - mixed * b(a_n, start))
    assert np.log(m.convexity(start, start + 1)) == pytest.approx(exponent, abs=1e-13)


def test_no_reversion_is_the_limit_of_a_little():
    none, little = (JarrowYildirim(0.02, a, 0.01, a, 0.0) for a in (0.0, 1e-12))
    assert none.ratio_variance(0, 10) == pytest.approx((0.02**2 + 0.01**2) * 10**3 / 3, rel=1e-13)
    assert little.ratio_variance(0, 10) == pytest.approx(none.ratio_variance(0, 10), rel=1e-10)


def test_a_singular_model_still_simulates():
    twins = JarrowYildirim(0.01, 0.1, 0.01, 0.1, 0.0, rho_nominal_real=1.0)
    assert simulate(twins, NOMINAL, REAL, [0, 3], 5).index[1] == pytest.approx(forward(3))


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ((0.01, 0.1, 0.01, 0.1, 0.02, 0.9, 0.9, -0.9), "must be from 0.6200 to 1.0000"),
        ((0.01, 0.1, 0.01, 0.1, 0.02, 39.5), "a correlation is from -1 to 1"),
        ((1.2, 0.1, 0.01, 0.1, 0.02), "Python as a fraction"),
        ((0.01, float("nan"), 0.01, 0.1, 0.02), "nominal_reversion"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        JarrowYildirim(*parameters)


@pytest.mark.parametrize(
    ("indexation", "levels"),
    [
        (Indexation("full"), [100, 110, 99, 104, 125]),
        (Indexation("cumulative", 0.0, 0.05), [100, 105, 100, 104, 121.550625]),
        (Indexation("catch_up", 0.0, 0.05), [100, 105, 105, 105, 110.25]),
        (Indexation("annual", 0.0, 0.05), [100, 105, 105, 110.25, 115.7625]),
    ],
)
def test_the_four_kinds_of_indexation(indexation, levels):
    assert 100 * indexation.levels([100, 110, 99, 104, 125]) == pytest.approx(levels)


@pytest.mark.parametrize("rule", ["full", "cumulative", "catch_up", "annual"])
def test_an_annuity_agrees_with_plain_monthly_paths(rule):
    indexation = Indexation(rule) if rule == "full" else Indexation(rule, 0.05, 0.08)
    paths = simulate(THESIS, NOMINAL, REAL, np.arange(61) / 12, 20_000, seed=4)
    levels = np.repeat(indexation.levels(paths.index[:60:12]), 12, axis=0)
    valued = annuity_value(THESIS, NOMINAL, REAL, indexation, years=5, paths=20_000)
    assert agrees((levels * paths.discount[1:]).sum(axis=0), valued.value)


def test_a_cumulative_floor_is_a_strip_of_floorlets():
    valued = annuity_value(CALM, NOMINAL, REAL, Indexation("cumulative", 0.05), 5, 1)
    strip = sum(
        (fair := forward(k) * CALM.delay(k, k + 1)) * nominal(k + 1)
        + CALM.caplet(fair, 1.05**k, 0, k, nominal(k + 1), cap=False)
        for k in range(5)
    )
    assert abs(valued.value - strip) < 3 * valued.error < strip / 1000


def test_the_standard_error_is_the_spread_over_seeds():
    indexation = Indexation("catch_up", 0.05)
    runs = [annuity_value(CALM, NOMINAL, REAL, indexation, 5, 12, 2000, s) for s in range(60)]
    spread = np.std([run.value for run in runs], ddof=1)
    assert np.mean([run.error for run in runs]) == pytest.approx(spread, rel=0.25)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        (("full", 0.0), "no floor or cap"),
        (("annual",), "needs a floor, a cap or both"),
        (("annual", 0.06, 0.03), "above the cap"),
        (("annual", None, 5), "as a fraction"),
        (("catchup", 0.0), "did you mean catch_up"),
    ],
)
def test_bad_indexation_is_refused(terms, message):
    with pytest.raises(InputError, match=message):
        Indexation(*terms)

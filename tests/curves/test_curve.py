import numpy as np
import pytest
import QuantLib as ql  # noqa: N813

from instruments.curves import Curve
from instruments.errors import InputError

DAY = "2024-01-02"
METHODS = ["linear", "raw", "monotone_convex"]
TENORS = np.array([0.25, 1, 2, 3, 5, 10, 20])


def random_zeros(count):
    return np.random.default_rng(3).normal(0.02, 0.02, (count, len(TENORS)))


def days(count):
    return np.datetime64(DAY) + np.arange(count)


def test_a_flat_curve_has_a_rate_for_each_day():
    curve = Curve.flat(days(2), [0.08, -0.01])
    assert curve.discount([0, 2]) == pytest.approx(np.exp([[0, -0.16], [0, 0.02]]))
    assert curve.zero([0, 40]) == pytest.approx(np.array([[0.08, 0.08], [-0.01, -0.01]]))
    assert curve.rows(1).discount_to(["2025-01-02"]) == pytest.approx(np.exp(0.01))


def test_linear_joins_zero_rates_and_raw_holds_the_forward():
    linear, raw = (Curve.from_zeros(DAY, [1, 3], [0.06, 0.08], m) for m in ("linear", "raw"))
    assert linear.zero([0.5, 2, 9])[0] == pytest.approx([0.06, 0.07, 0.08])
    assert raw.forward([0.5, 2, 9])[0] == pytest.approx([0.06, 0.09, 0.09])


@pytest.mark.parametrize("method", METHODS)
def test_a_curve_passes_through_its_nodes_and_its_forward_is_the_slope(method):
    zeros = random_zeros(200)
    curve = Curve.from_zeros(days(200), TENORS, zeros, method)
    assert np.abs(curve.zero(TENORS) - zeros).max() < 1e-14
    assert np.abs(curve.zero(TENORS - 1e-11) - zeros).max() < 1e-10
    years = np.arange(0.013, 25, 0.1)
    slope = np.log(curve.discount(years - 1e-7) / curve.discount(years + 1e-7)) / 2e-7
    assert np.abs(slope - curve.forward(years)).max() < 1e-7


def test_monotone_convex_forwards_agree_with_quantlib():
    knots, years = np.r_[0, TENORS], np.arange(0.013, 20, 0.1)
    for zeros in random_zeros(40):
        discrete = np.diff(np.r_[0, zeros * TENORS]) / np.diff(knots)
        x, y = ql.Array(list(knots)), ql.Array([0, *discrete])
        theirs = ql.ConvexMonotoneInterpolation(x, y, 0.0, 1.0, False)
        ours = Curve.from_zeros(DAY, TENORS, zeros, "monotone_convex").forward(years)[0]
        assert ours == pytest.approx([theirs(t) for t in years], abs=1e-12)


@pytest.mark.parametrize("method", METHODS)
def test_a_missing_node_is_left_out_of_its_day_alone(method):
    zeros = [[0.05, np.nan, 0.07], [np.nan, 0.06, np.nan], [np.nan] * 3, [0.05, 0.08, 0.07]]
    years = np.linspace(0, 9, 40)
    together = Curve.from_zeros(days(4), [1, 2, 5], zeros, method).zero(years)
    alone = Curve.from_zeros(DAY, [1, 5], [0.05, 0.07], method).zero(years)
    assert (together[0] == alone[0]).all()
    assert together[1] == pytest.approx(0.06)
    assert np.isnan(together[2, 1:]).all()


def test_key_rate_shifts_are_triangles_that_add_up_to_a_parallel_shift():
    curve, years = Curve.flat(DAY, 0.08), [0.5, 2, 3.5, 5, 30]
    moves = [curve.shifted([2, 5, 10], row).zero(years)[0] - 0.08 for row in np.eye(3) / 100]
    assert moves[1] == pytest.approx([0, 0, 0.005, 0.01, 0])
    assert sum(moves) == pytest.approx(0.01)


def test_bad_nodes_and_methods_are_refused():
    with pytest.raises(InputError, match="no two may be the same"):
        Curve.from_zeros(DAY, [1, 1], [0.05, 0.06])
    with pytest.raises(InputError, match="did you mean linear"):
        Curve.from_zeros(DAY, [1], [0.05], "liner")

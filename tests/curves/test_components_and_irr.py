import numpy as np
import pytest
import QuantLib as ql  # noqa: N813

from instruments.curves import irr, principal_components
from instruments.errors import InputError


def test_known_factors_are_recovered_around_gaps():
    shapes = np.array([[1, 1, 1, 1], [-3, -1, 1, 3]]) / np.sqrt([[4], [20]])
    moves = np.random.default_rng(1).normal(0, [0.02, 0.005], (20_000, 2)) / np.sqrt(250)
    rates = np.cumsum(moves @ shapes, axis=0)
    rates[100:120, 2] = np.nan
    found = principal_components(rates, factors=2)
    assert found.loadings == pytest.approx(shapes, abs=0.005)
    assert found.volatilities == pytest.approx([0.02, 0.005], rel=0.02)
    assert found.explained == pytest.approx([16 / 17, 1 / 17], abs=0.003)


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        (np.eye(3), "the history has 2"),
        (np.ones((9, 3)), "never vary"),
        (np.eye(2), "as many rates"),
    ],
)
def test_too_little_history_is_refused(rates, message):
    with pytest.raises(InputError, match=message):
        principal_components(rates)


def test_a_years_return_in_each_compounding():
    flows = ["2023-01-01", "2024-01-01"], [-100, 121]
    assert irr(*flows) == pytest.approx(0.21)
    assert irr(*flows, per_year=2) == pytest.approx(0.20)
    assert irr(*flows, per_year=None) == pytest.approx(np.log(1.21))


@pytest.mark.parametrize("back", [100, 1, 60, 50_000])
def test_no_gain_a_loss_and_a_windfall(back):
    assert irr(["2024-01-01", "2023-01-01"], [back, -100]) == pytest.approx(
        back / 100 - 1, abs=1e-12
    )


def test_irregular_flows_agree_with_quantlib():
    rng = np.random.default_rng(4)
    days = np.datetime64("2020-01-01") + np.r_[0, np.sort(rng.integers(1, 4000, 30))]
    amounts = np.r_[-1000, rng.normal(60, 60, 29), 500]
    today = ql.Date.from_date(days[0].item())
    leg = [
        ql.SimpleCashFlow(a, ql.Date.from_date(d))
        for d, a in zip(days[1:].tolist(), amounts[1:], strict=True)
    ]
    theirs = ql.CashFlows.yieldRate(
        leg, 1000, ql.Actual365Fixed(), ql.Compounded, ql.Annual, False, today, today
    )
    assert irr(days, amounts) == pytest.approx(theirs, abs=1e-9)


@pytest.mark.parametrize(
    ("amounts", "message"),
    [
        ([-100, 230, -132], r"2 internal rates of return \(10.0000%, 20.0000%\)"),
        ([-100, 100, -100], "no rate makes them worth 0"),
        ([100, 0, 100], "money must be paid"),
        ([-100, np.nan, 100], "one date and one amount"),
        ([-100, 100], "one date and one amount"),
    ],
)
def test_flows_without_one_rate_are_refused(amounts, message):
    with pytest.raises(InputError, match=message):
        irr(["2021-01-01", "2022-01-01", "2023-01-01"], amounts)

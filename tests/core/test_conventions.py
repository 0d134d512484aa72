import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments import Calendar, InputError, convert_rate
from instruments.conventions import growth, implied_rate, round_half_away
from tests.core.support import day

BASES = ["simple", "discount", "NACA", "NACS", "NACQ", "NACM", "NACW", "NACD", "continuous"]


def years(start, end):
    return (end - start).days / 365


@pytest.mark.parametrize(
    ("start", "months", "end"),
    [
        ("2008-02-10", 6, "2008-08-11"),
        ("2008-08-31", 2, "2008-10-31"),
        ("2008-01-31", 1, "2008-02-29"),
        ("2008-04-30", 1, "2008-05-30"),
        ("2008-03-31", 2, "2008-05-30"),
    ],
)
def test_months_on_are_modified_following(start, months, end):
    assert Calendar().add_months(day(start), months) == day(end)


def test_t_plus_three_for_one_day_or_many():
    trades = ["2022-12-22", "2023-12-12", "2024-05-27", "2026-11-02"]
    settles = ["2022-12-29", "2023-12-18", "2024-05-31", "2026-11-06"]
    assert [str(Calendar().add_business_days(day(one), 3)) for one in trades] == settles
    many = Calendar().add_business_days(np.array(trades, dtype="datetime64[D]"), 3)
    assert many.astype(str).tolist() == settles


def test_the_market_was_shut_for_the_elections_of_2000():
    assert not Calendar().is_business_day(day("2000-12-05"))


def test_a_user_adds_and_removes_holidays():
    calendar = Calendar(add_holidays=[day("2024-06-18")], remove_holidays=[day("2024-06-17")])
    days = calendar.business_days(day("2024-06-14"), day("2024-06-19"))
    assert days.astype(str).tolist() == ["2024-06-14", "2024-06-17", "2024-06-19"]
    with pytest.raises(InputError, match="2024-06-19 is not a weekday holiday"):
        Calendar(remove_holidays=[day("2024-06-19")])


def test_an_ncd_sold_on_at_a_discount_rate():  # West 1.5.1
    value = 1e6 * growth(0.085, 92 / 365) / growth(0.088, 64 / 365, "discount")
    assert round_half_away(value, 2) == 1_005_663.94


def test_an_ncd_marked_at_a_continuous_rate():  # West 1.5.3
    value = 1e6 * growth(0.07, 92 / 365) / growth(0.0622, 43 / 365, "continuous")
    assert round_half_away(value, 2) == 1_010_214.13


def test_a_forward_rate_from_the_curve():  # West 1.6.1
    today = day("2008-02-04")
    start = Calendar().add_months(today, 3)
    end = Calendar().add_months(start, 3)
    factor = growth(0.11429, years(today, end), "continuous") / growth(0.11175, years(today, start))
    assert implied_rate(factor, years(start, end)) == pytest.approx(0.12010, abs=5e-6)


def test_a_forward_rate_from_two_fixings():  # West, exercise 1.7.6
    today = day("2008-01-22")
    start, end = Calendar().add_months(today, 3), Calendar().add_months(today, 6)
    factor = growth(0.1025, years(today, end)) / growth(0.102, years(today, start))
    assert implied_rate(factor, years(start, end)) == pytest.approx(0.100446, abs=5e-7)


def test_rates_convert():
    assert convert_rate(0.086, "continuous", "simple", 56 / 365) == pytest.approx(
        0.0865699, abs=5e-8
    )
    assert convert_rate(0.10, "NACS", "NACA") == pytest.approx(0.1025)
    with pytest.raises(InputError, match="give years"):
        convert_rate(0.1, "simple", "NACA")
    with pytest.raises(InputError, match="did you mean NACM"):
        convert_rate(0.1, "nacm", "NACA")


@given(st.floats(-0.02, 0.3), st.sampled_from(BASES), st.sampled_from(BASES), st.floats(0.01, 2))
def test_a_converted_rate_gives_the_same_growth(rate, source, target, term):
    converted = convert_rate(rate, source, target, term)
    assert growth(converted, term, target) == pytest.approx(growth(rate, term, source), rel=1e-12)


def test_halves_round_away_from_zero():
    assert round_half_away([1.005, -1.005, 2.675, 0.004], 2).tolist() == [1.01, -1.01, 2.68, 0]

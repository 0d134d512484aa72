"""``zarsim price bond`` and ``price carry``, on the exchange's and West's published figures."""

import pytest


def test_a_yield_gives_the_published_price_and_risk(answer):
    r186 = answer("price bond R186 --yield 7.5 --settle 2005-08-26 --nominal 1500000")
    assert (r186["all_in"], r186["accrued"], r186["clean"]) == (133.54709, 1.89863, 131.64846)
    assert r186["consideration"] == 2_003_206.35
    assert r186["rand_per_point"] == pytest.approx(1307.45, abs=0.005)
    assert r186["modified_duration"] == pytest.approx(9.79015, abs=5e-6)
    assert r186["convexity"] == pytest.approx(148.687, abs=5e-4)


def test_a_price_gives_its_yield(answer):
    assert answer("price bond R186 --price 95.123456789 --settle 2005-08-26")["yield"] == 11.34459


def test_a_trade_settles_three_business_days_later(answer):
    r186 = answer("price bond r186 --yield 9 --trade 2024-06-06")
    assert (r186["settle"], r186["all_in"], r186["ex_coupon"]) == ("2024-06-11", 103.04433, True)


def test_a_bond_that_is_not_built_in(answer):
    terms = "--coupon 9.5 --maturity 2025-08-19"
    assert (
        answer(f"price bond TN25 {terms} --yield 10.89 --trade 2023-06-20")["all_in"] == 100.61676
    )


def test_a_carry_has_its_first_leg_at_t_plus_two(answer):
    legs = answer("price carry R153 --yield 10.73 --rate 8.4 --trade 2008-05-22 --until 2008-06-02")
    assert (legs["first_settle"], legs["second_yield"]) == ("2008-05-26", 10.74973)
    assert legs["first_consideration"] == 1_075_042.70
    assert legs["second_consideration"] == 1_076_774.60


def test_a_carry_at_a_continuous_rate_over_books_closing(answer):
    dates = "--settle 2007-02-08 --until 2007-02-22"
    legs = answer(f"price carry R153 --yield 8.5 --rate 8.7 --compounding continuous {dates}")
    assert legs["forward"] == pytest.approx(113.238819, abs=5e-7)
    assert (legs["second_yield"], legs["second_price"]) == (8.49554, 113.23883)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("bond R168 --yield 9 --trade 2024-06-06", "did you mean R1"),
        ("bond R186 --yield 0.0985 --trade 2024-06-06", "write 9.85"),
        ("bond R186 --yield 9 --trade 2024-06-17", "Youth Day"),
        ("bond R153 --yield 9 --trade 2024-06-06", "matures on 2010-08-31"),
        ("bond R186 --yield 9", "--trade or --settle"),
        ("bond R186 --trade 2024-06-06", "--yield or --price"),
        ("bond R186 --price 1.05 --trade 2024-06-06", "per R100"),
        ("bond R186 --price nan --trade 2024-06-06", "above zero"),
        ("bond X --coupon 9 --yield 9 --trade 2024-06-06", "both --coupon and --maturity"),
        ("carry R186 --yield 9 --rate 8 --trade 2024-06-06 --until 2024-06-10", "must be after"),
    ],
)
def test_bad_input_names_its_cause(refusal, line, message):
    assert message in refusal(f"price {line}")

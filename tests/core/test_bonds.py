import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from instruments import Bond, InputError
from instruments.bonds.government import listings
from tests.core.support import day

R186 = Bond.government("R186")


@pytest.mark.parametrize(
    ("code", "settle", "yield_", "all_in", "accrued"),
    [
        ("R153", "2008-06-20", 0.1159, 106.59167, 4.02466),
        ("R186", "2005-08-26", 0.075, 133.54709, 1.89863),
        ("R2048", "2015-09-10", 0.09185, 95.75706, 0.23973),  # 10 days of 8.75%
        ("R186", "2024-06-10", 0.09, 108.25568, 4.94795),  # the last cum day
        ("R186", "2024-06-11", 0.09, 103.04433, -0.28767),
        ("R186", "2024-06-21", 0.0, 126.25, 0),
        ("R186", "2024-06-21", -0.005, 127.70746, 0),
        ("R187", "2026-09-01", 0.07, 103.05617, 2.07123),  # the last period
        ("R187", "2026-12-14", 0.07, 99.86593, -0.20137),
    ],
)
def test_worked_prices(code, settle, yield_, all_in, accrued):
    price = Bond.government(code).price(yield_, day(settle))
    assert (price.all_in, price.accrued) == (all_in, accrued)


def test_published_risk_and_yield():
    risk = R186.sensitivities(0.075, "2005-08-26")
    assert round(risk.rand_per_point, 2) == 1307.45
    assert round(risk.modified_duration, 5) == 9.79015
    assert round(risk.convexity, 3) == 148.687
    assert R186.implied_yield(95.123456789, "2005-08-26") == 0.1134459


@pytest.mark.parametrize(
    ("last_cum", "first_ex"),
    [
        ("2003-07-30", "2003-07-31"),
        ("2004-01-30", "2004-01-31"),
        ("2004-08-20", "2004-08-21"),
        ("2005-02-17", "2005-02-18"),
    ],
)
def test_books_closed_a_month_early_until_2004(last_cum, first_ex):
    accrued = Bond.government("R153").price(0.1, [last_cum, first_ex]).accrued
    assert accrued[0] > 0 > accrued[1]


def test_a_period_that_began_in_2003_keeps_the_old_rule():
    assert R186.price(0.1, "2004-05-21").accrued < 0
    assert R186.price(0.1, "2004-11-22").accrued > 0


def test_a_users_bond_finds_the_coupon_dates_of_every_government_bond():
    for listing in listings().values():
        own = Bond("X", listing.coupon, listing.maturity)
        named = Bond("X", listing.coupon, listing.maturity, listing.coupon_dates)
        assert np.array_equal(own.schedule.coupons, named.schedule.coupons)


@pytest.mark.parametrize(
    ("code", "legs", "yield_", "rate", "basis", "expected"),
    [
        (
            "R153",
            "2008-03-03 2008-03-26",
            0.1164205,
            0.11,
            "continuous",
            (None, 0.1164711, 103.71643),
        ),
        (
            "R153",
            "2007-02-08 2007-02-22",
            0.085,
            0.087,
            "continuous",
            (113.238819, 0.0849554, 113.23883),
        ),
        (
            "R201",
            "2007-04-19 2007-06-14",
            0.08,
            0.0865699,
            "simple",
            (104.135203, 0.0797853, 104.13518),
        ),
        ("R186", "2006-06-08 2006-06-29", 0.0715, 0.065, "simple", (135.919266, None, None)),
        ("R186", "2007-06-04 2010-11-09", 0.0807, 0.09, "simple", (None, None, 125.17569)),
    ],
)
def test_published_carries(code, legs, yield_, rate, basis, expected):
    carry = Bond.government(code).carry(yield_, *legs.split(), rate, basis)
    ours = round(carry.forward, 6), carry.second_yield, carry.second_price
    assert tuple(figure and one for figure, one in zip(expected, ours, strict=True)) == expected


@pytest.mark.parametrize("name", ["MTMDetailed20230620.xls", "MTMDetailed20230621.xls"])
def test_the_exchanges_own_valuations(shared_data, name):
    rows = (
        CalamineWorkbook.from_path(shared_data / "as-saved" / name)
        .get_sheet_by_index(0)
        .to_python()
    )
    settle = next(row[1] for row in rows if row[0] == "Settlement")
    heading = next(row for row in rows if row[0] == "Bond Code")
    nominal = {code for code, listing in listings().items() if listing.kind == "nominal"}
    marks = [dict(zip(heading, row, strict=True)) for row in rows if row[0] in nominal]
    assert len(marks) == 12
    for mark in marks:
        bond = Bond.government(mark["Bond Code"])
        price, risk = (
            bond.price(mark["MTM"] / 100, settle),
            bond.sensitivities(mark["MTM"] / 100, settle),
        )
        assert price.all_in == mark["All in price"]
        assert price.clean == mark["Clean Price"]
        assert price.accrued == mark["Accrued Interest"]
        ours = (
            risk.duration,
            risk.modified_duration,
            risk.delta / 100,
            risk.rand_per_point,
            risk.convexity,
        )
        names = "Duration", "Modified Duration", "Delta", "Rand per Basis Point", "Convexity"
        assert ours == pytest.approx([mark[name] for name in names], abs=5e-6)


settlements = st.dates(day("2001-01-01"), day("2026-12-20"))
yields = st.integers(-2000, 40_000).map(lambda tenths: tenths / 1e5)


@given(yields, settlements)
def test_the_derivatives_are_those_of_the_price(yield_, settle):
    step = 1e-5
    around = np.array([yield_ - step, yield_ + step])
    risk, near = R186.sensitivities(yield_, settle), R186.sensitivities(around, settle)
    prices = R186.period(np.datetime64(settle)).unrounded(around)
    slopes = [np.diff(curve)[0] / (2 * step) for curve in (prices, near.delta, near.gamma)]
    assert [risk.delta, risk.gamma, risk.speed] == pytest.approx(slopes, rel=1e-5)


@given(st.lists(st.tuples(yields, settlements), min_size=1, max_size=5))
def test_arrays_agree_with_single_values_and_a_yield_returns_its_price(pairs):
    all_yields, dates = zip(*pairs, strict=True)
    prices = R186.price(all_yields, list(dates)).all_in
    assert prices.tolist() == [R186.price(*pair).all_in for pair in pairs]
    again = R186.price(R186.implied_yield(prices, list(dates)), list(dates)).all_in
    assert again == pytest.approx(prices, abs=5e-4)


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: Bond.government("R2O30"), "did you mean R2030"),
        (lambda: R186.price(9.85, "2020-01-02"), "write 0.0985"),
        (lambda: R186.price(0.09, "2026-12-21"), "matures on 2026-12-21"),
        (lambda: R186.implied_yield(-5, "2020-01-02"), "no yield gives"),
        (lambda: Bond("X", 8.5, day("2030-01-31")), "as a fraction"),
        (lambda: Bond("X", 0.08, day("2030-01-31"), ("01-31", "06-30")), "six months apart"),
    ],
)
def test_bad_input(work, message):
    with pytest.raises(InputError, match=message):
        work()

from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments import InputError
from instruments.options import Volatility, black
from simulator import Margin, Strategy
from simulator.margin import MarginChange
from strategies import Hold

NEAR, FAR, PUT = "ALSI-MAR20", "ALSI-JUN20", "ALSI-MAR20-P45000"
MARKET = {NEAR: 50_000, FAR: 50_500, "ALSI:vol": 0.2}
IMR = {NEAR: 30_000, FAR: 31_000}


@pytest.fixture(scope="session")
def margin(run):
    def margin(positions, series=MARKET, **rules):
        result = run(series, Hold(positions=positions), **{"imr": IMR} | rules)
        return result.daily.initial_margin.tolist()

    return margin


def put(future, volatility):
    return 10 * float(black(future, 45_000, volatility, 73 / 365, call=False))


@pytest.mark.parametrize(("short", "rand"), [(10, 96_000), (4, 228_747)])
def test_calendar_spreads(margin, short, rand):
    assert margin({NEAR: 10, FAR: -short}, csmr={"ALSI": 4_300})[0] == rand


def test_the_specifications_series_spread(margin):
    # Bond futures stand in for the two classes: only the IMRs and spread margins matter.
    imr = {"R186-FEB20": 2_800, "R186-MAY20": 2_700, "R2030-FEB20": 2_570}
    rand = margin(
        dict(zip(imr, (100, 200, -60), strict=True)),
        dict.fromkeys(imr, 0.09),
        imr=imr,
        csmr={"R186": 140, "R2030": 140},
        ssmr={"R186": 140.55, "R2030": 140},
        groups={"bonds": ("R186", "R2030")},
    )
    assert rand[0] == 690_254


def test_without_a_csmr_expiries_do_not_offset(margin):
    assert margin({NEAR: 10, FAR: -10})[0] == 610_000


def test_a_spread_never_needs_more_than_its_legs(margin):
    assert margin({NEAR: 10, FAR: -10}, csmr={"ALSI": 1e6})[0] == 610_000


def test_minis_join_their_base_contract(margin):
    book = {NEAR: 10, "ALMI-MAR20": -70}
    assert margin(book)[0] == 3 * 30_000
    assert margin(book, method="per_contract")[0] == 17 * 30_000


def test_a_short_put_loses_most_when_the_future_falls_and_volatility_rises(margin):
    expected = put(47_000, 0.24) - put(50_000, 0.2)
    assert margin({PUT: -10}, vsr={"ALSI": 0.04})[0] == pytest.approx(10 * expected, abs=0.01)


def test_a_bought_option_needs_no_more_than_its_value(margin):
    expected = put(50_000, 0.2) - put(53_000, 0.165)
    assert margin({PUT: 1})[0] == pytest.approx(expected, abs=0.01)


def test_the_grid_is_a_setting(margin):
    expected = put(47_000, 0.2) - put(50_000, 0.2)
    rand = margin({PUT: -1}, price_steps=1, volatility_steps=(0,))[0]
    assert rand == pytest.approx(expected, abs=0.01)


def test_a_put_offsets_a_future_except_per_contract(margin):
    book = {NEAR: 1, PUT: 1}
    assert margin(book)[0] == pytest.approx(
        30_000 - put(47_000, 0.165) + put(50_000, 0.2), abs=0.01
    )
    apart = margin(book, method="per_contract")[0]
    assert apart == pytest.approx(30_000 + margin({PUT: 1})[0], abs=0.01)


def test_margin_on_the_skew_covers_what_a_flat_mark_leaves_out(margin):
    flat_marks = [Volatility(skew={"ALSI": 0.05}, skew_from=date(2021, 1, 4))]
    on_flat = margin({PUT: -1}, settings=flat_marks, skew=False)[0]
    on_skew = margin({PUT: -1}, settings=flat_marks)[0]
    assert on_flat == pytest.approx(put(47_000, 0.235) - put(50_000, 0.2), abs=0.01)
    assert on_skew == pytest.approx(put(47_000, 0.285) - put(50_000, 0.2), abs=0.01)


def test_rules_change_on_their_dates_and_keep_the_rest(margin):
    changes = (
        MarginChange(date(2020, 1, 9), multiplier=1.5),
        MarginChange(date(2020, 1, 7), method="scenario"),
        MarginChange(date(2020, 1, 11), method="per_contract", imr={FAR: 40_000}),  # a Saturday
    )
    rules = {"method": "per_contract", "csmr": {"ALSI": 4_300}, "change": changes}
    rand = margin({NEAR: 10, FAR: -10}, days=6, **rules)
    assert rand == [610_000, 96_000, 96_000, 144_000, 144_000, 1_050_000]


def test_the_datas_requirement_and_a_stress_on_it(margin):
    series = MARKET | {"ALSI:imr": [30_000, 40_000], "ALL:margin_scale": [1, 1, 2]}
    assert margin({NEAR: 1}, series, imr={}) == [30_000, 40_000, 80_000]


class Deals(Strategy):
    deals: tuple

    def on_close(self, desk):
        for code, quantity in self.deals if desk.day == 0 else ():
            desk.book_trade(code, quantity)


@given(
    st.lists(
        st.tuples(
            st.sampled_from([NEAR, FAR, PUT, "ALSI-JUN20-C52000", "R186-MAY20", "R186-MAY20-P9"]),
            st.integers(-50, 50),
        ),
        max_size=12,
    ),
    st.sampled_from(["standard", "per_contract", "scenario"]),
)
def test_margin_depends_on_the_net_position_and_not_on_the_trades(run, deals, method):
    net = {code: sum(n for other, n in deals if other == code) for code, _ in deals}
    series = MARKET | {"R186-MAY20": 0.085, "R186:vol": 0.07}
    rules = {"imr": IMR, "csmr": {"ALSI": 4_300}, "method": method}
    two_books = Deals(deals=deals[::2]), Deals(deals=deals[1::2])
    many = run(series, *two_books, **rules).daily.initial_margin
    once = run(series, Deals(deals=sorted(net.items())), **rules).daily.initial_margin
    assert many.tolist() == once.tolist()
    assert (many >= 0).all()


def test_each_days_margin_is_what_a_run_ending_that_day_gives(margin):
    walk = np.round(50_000 * np.exp(np.cumsum(np.random.default_rng(3).normal(0, 0.01, 400))))
    series, book = {"TOP40": walk}, {"ALSI-JUN21": 3, "ALSI-JUN21-P45000": 9, "ALSI-SEP21": -2}
    rules = {"imr": {}, "csmr": {"ALSI": 4_300}, "past": 100}
    whole = margin(book, series, days=300, **rules)
    for days in (1, 37, 257):
        assert margin(book, series, days=days, **rules) == whole[:days]


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"imr": {"ALSY": 1}}, "imr under .margin. names ALSY.*did you mean ALSI"),
        ({"csmr": {"ALMI": 1}}, "margined as ALSI"),
        ({"ssmr": {"ALSI": 1}}, "in none of its groups"),
        ({"change": (MarginChange(date(2020, 1, 7), vsr={"R999": 0.1}),)}, "names R999"),
    ],
)
def test_a_name_that_nothing_answers_to_is_refused(margin, rules, cause):
    with pytest.raises(InputError, match=cause):
        margin({NEAR: 1}, **rules)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"method": "span"}, "use one of standard"),
        ({"imr": {"ALSI": -1}}, "cannot be negative"),
        ({"maintenance": 75}, "from 10% to 100%"),
        ({"multiplier": 0.5}, "at least 1"),
        ({"multiplier": 125}, "it is a multiple"),
        ({"vsr": {"ALSI": 0.00035}}, "in points"),
        ({"fallback_imr": 0.001}, "in percent"),
        ({"on_call": ("credit",)}, "no standby_credit"),
        ({"groups": {"a": ("ALSI",), "b": ("ALSI",)}}, "ALSI twice"),
        ({"change": (MarginChange(date(2020, 1, 7), multiplier=0),)}, "change of 2020-01-07"),
    ],
)
def test_bad_rules_are_refused(rules, cause):
    with pytest.raises(InputError, match=cause):
        Margin(**rules)

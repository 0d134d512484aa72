"""CPI is known from its release and no sooner, and its base makes no difference."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments import InputError
from instruments.inflation import Cpi, Linker
from instruments.inflation.cpi import CpiIndex
from market_replay import Series
from market_replay.readers import read_history
from simulator import Strategy
from strategies import Hold
from zarsim import backtest

WINTER = CpiIndex.of(["2003-10", "2003-11"], [100, 100.5])


class Watch(Strategy):
    def on_close(self, desk):
        desk.record("quote", desk.market.quote("CPI"))
        desk.record("history", desk.market.history("CPI", days=400).max())


def first_seen(history, month, settings=()):
    result = backtest(
        history, Watch(), capital=0, start="2022-06-01", end="2023-01-31", settings=settings
    )
    cpi = history["CPI"]
    seen = result.measures[result.measures["value"] >= cpi.values[cpi.days == month][0]]
    return str(seen["date"].min().date())


def test_a_leap_february_has_29_days():
    assert WINTER.reference("2004-02-20") == pytest.approx(100 + 19 / 29 * 0.5)


def test_the_first_of_a_month_needs_one_figure_and_any_other_day_two():
    assert WINTER.reference("2004-03-01") == 100.5
    with pytest.raises(InputError, match="no CPI for 2003-12"):
        WINTER.reference("2004-03-02")


@pytest.mark.parametrize(
    ("months", "values", "message"),
    [
        (["2020-01-01", "2020-01-31"], [90, 90], "one figure a month"),
        (["2020-01", "2020-02"], [90, -0.2], "not the rate of inflation"),
        (["2024-12", "2025-01"], [116.1, 100.3], "change of base"),
        (["2024-12", "2025-01"], [100, 116.4], "change of base"),
    ],
)
def test_a_faulty_index_is_refused(months, values, message):
    with pytest.raises(InputError, match=message):
        CpiIndex.of(months, values)


@pytest.mark.parametrize(
    ("month", "day"),
    [("2022-07", "2022-08-31"), ("2022-08", "2022-09-28"), ("2022-11", "2022-12-28")],
)
def test_a_strategy_sees_a_month_from_the_last_wednesday_of_the_next(make_market, month, day):
    assert first_seen(make_market(R202=0.04), np.datetime64(month)) == day


def test_a_stated_release_day_takes_its_place(make_market):
    late = Cpi(releases={"2022-08": date(2022, 10, 5)})
    assert first_seen(make_market(R202=0.04), np.datetime64("2022-08"), [late]) == "2022-10-05"


def test_the_data_can_give_the_release_day(make_market, tmp_path):
    path = tmp_path / "releases.csv"
    path.write_text("date,CPI:release_day\n2022-08,21\n")
    history = make_market(R202=0.04).updated(read_history(path))
    assert first_seen(history, np.datetime64("2022-08")) == "2022-09-21"


def test_a_release_before_the_month_is_over_is_refused():
    with pytest.raises(InputError, match="two months that follow 2022-08"):
        Cpi(releases={"2022-08": date(2022, 8, 17)})


def held(history, **options):
    book = Hold(positions={"I2038": 50_000_000})
    return backtest(history, book, capital=0, start="2023-01-03", end="2023-09-29", **options)


def test_a_missing_month_is_named_only_if_it_is_needed(make_market):
    history = make_market(I2038=0.04)

    def without(month):
        cpi = history["CPI"]
        values = np.where(cpi.days == np.datetime64(month), np.nan, cpi.values)
        return history.updated({"CPI": replace(cpi, values=values)})

    assert held(without("2019-05")).final_nav == held(history).final_nav
    with pytest.raises(InputError, match=r"cpi\.csv has no CPI for 2023-02"):
        held(without("2023-02"))


def test_a_run_on_a_new_base_has_the_same_value_every_day(make_market):
    history = make_market(noise=3e-4, I2038=0.04)
    restated = Series(history["CPI"].days, history["CPI"].values / 1.161)
    rebased = held(history.updated({"CPI": restated}), settings=[Cpi(base_year=2024)])
    assert rebased.daily["nav"].equals(held(history).daily["nav"])
    with pytest.raises(InputError, match="its base is not known"):
        held(history.updated({"CPI": restated}))


@given(
    st.integers(2019, 2023), st.dates(date(2021, 1, 1), date(2024, 12, 1)), st.floats(-0.02, 0.1)
)
def test_rebasing_changes_no_price(make_market, year, settle, real_yield):
    series = make_market(noise=3e-4)["CPI"]
    cpi, bond = CpiIndex.of(series.days, series.values), Linker.government("R202")
    base_cpi = bond.base_on(cpi) / cpi.rebasing_factor(year)
    restated = replace(bond, base_cpi=base_cpi, base_year=year)
    before = bond.indexed_price(real_yield, settle, cpi)
    assert restated.indexed_price(real_yield, settle, cpi.rebased(year)) == before


def test_a_stated_base_cpi_takes_the_place_of_the_built_in_one(make_market):
    history = make_market(I2038=0.04)
    restated = held(history, settings=[Cpi(base_cpi={"I2038": 62.5024695408589 / 1.005})])
    nav = held(history).daily["nav"].iloc[0]
    assert restated.daily["nav"].iloc[0] == pytest.approx(1.005 * nav)
    with pytest.raises(InputError, match="I2083, which is not a linker"):
        held(history, settings=[Cpi(base_cpi={"I2083": 60})])

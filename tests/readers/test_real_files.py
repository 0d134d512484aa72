"""Real downloads against the tidy files cut from them, which pandas reads independently."""

from datetime import date

import pandas as pd
import pytest

from instruments.errors import InputError
from market_replay.quality import suspect_prints
from market_replay.quality.coverage import coverage
from market_replay.readers import DataFile, read_history


@pytest.fixture(scope="module")
def saved(shared_data):
    return shared_data / "as-saved"


@pytest.fixture(scope="module")
def tidy(shared_data):
    return lambda name: pd.read_csv(shared_data / "tidy" / f"{name}.csv", index_col="date")


def assert_holds(values, column, scale=100):
    expected = column.dropna()
    assert [values[day] * scale for day in expected.index] == pytest.approx(list(expected), 1e-12)


def test_the_bloomberg_workbooks(saved, tidy, loaded):
    found = loaded(saved / "R186.xlsx", saved / "2030.xlsx", saved / "jset40.xlsx")
    assert_holds(found["R186"], tidy("bond_yields")["R186"])
    assert_holds(found["R2030"], tidy("bond_yields")["R2030"])
    assert_holds(found["TOP40"], tidy("top40")["TOP40"], scale=1)


def test_the_swap_sheet_and_the_sarbs_zaronia(saved, tidy, loaded):
    found = loaded(saved / "JIBAR_FRA_SWAPS.xlsx", saved / "SARB-benchmark-data.csv")
    for name, column in tidy("swap_curve").items():
        assert len(found[name]) == column.count()
        assert_holds(found[name], column)


def test_the_jses_derivatives_reports(saved, tidy, loaded):
    found = {
        (day, name): 100 * value
        for name, values in loaded(saved / "*Daily MTM Report.xls").items()
        for day, value in values.items()
        if name.startswith(("R", "JIBAR"))  # the tidy file leaves out futures on companies' bonds
    }
    days = ["2023-06-15", "2023-06-20", "2023-08-21", "2023-08-29"]
    expected = tidy("bond_futures_2023").loc[days].set_index("series", append=True)["value"]
    assert found == pytest.approx(expected.to_dict(), 1e-12)


def test_the_jses_bond_valuations(saved, loaded):
    found = loaded(saved / "MTMDetailed*.xls")
    assert list(found["R186"]) == ["2023-06-20", "2023-06-21"]
    assert (found["R186"]["2023-06-20"], found["I2038"]["2023-06-20"]) == (0.0954, 0.04885)


def test_the_repo_rate_and_cpi(saved, tidy, loaded):
    repo = loaded(DataFile(saved / "HistoricalRateDetail.csv", series="REPO"))["REPO"]
    assert_holds(repo, tidy("repo")["REPO"].loc["2024-01-02":"2024-04-26"])
    cpi = loaded(saved / "CPI_headline_index.csv")["CPI"]
    assert_holds(cpi, tidy("cpi_dec2021")["CPI"].loc["2022-01":"2023-03"].add_suffix("-01"), 1)


def test_a_desks_fixings_differ_from_the_sarbs_on_23_days(saved):
    with pytest.raises(InputError) as error:
        read_history(saved / "ZARONIA_FIXINGS.csv", saved / "SARB-benchmark-data.csv")
    assert len(error.value.faults) == 23


def test_a_banks_bids_and_offers_and_the_sarbs_reply(saved, loaded):
    columns = {"1": "date", "2": "series", "3": "series", "4": "bid", "5": "offer"}
    found = loaded(DataFile(saved / "ZAR_IR.csv", columns=columns))
    assert (len(found), {len(days) for days in found.values()}) == (52, {8})
    assert found["SWAP10Y:offer"]["2016-08-24"] == 0.0835
    rand = loaded(DataFile(saved / "sarb_api_response.json", series="USDZAR"))["USDZAR"]
    assert rand["2026-03-27"] == 17.1302


def flagged(history):
    return {(s.series, str(s.day)) for s in suspect_prints(history) if s.kind != "straight line"}


def test_the_long_table_of_bonds_has_eight_clashes_and_a_bad_print(saved):
    path = saved / "rbond_data_with_maturity.csv"
    with pytest.raises(InputError) as error:
        read_history(path)
    assert len(error.value.faults) == 8
    assert ("R2035", "2023-12-11") in flagged(read_history(DataFile(path, repeats="last")))


def test_the_other_known_bad_prints_are_flagged(saved, shared_data):
    top40 = read_history(saved / "South Africa Top 40 Historical Data.csv")
    assert flagged(top40) == {("TOP40", "2020-03-25")}
    swaps = flagged(read_history(shared_data / "tidy" / "swap_curve.csv"))
    assert {("FRA6X9", "2025-12-04"), ("FRA9X12", "2025-12-04")} <= swaps


def test_the_true_moves_of_december_2015_are_not_flagged(shared_data):
    history = read_history(shared_data / "tidy" / "bond_yields.csv")
    assert not flagged(history)
    assert not flagged(history.until(date(2015, 12, 10)))
    for name, series in history.items():
        assert not flagged({name: series})
    assert 8 in [gap.count for gap in coverage(history["R186"]).gaps if gap.first.year == 2001]

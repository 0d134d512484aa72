"""Linkers on the command line, against published prices."""

import pytest
from python_calamine import CalamineWorkbook

from instruments.inflation import Linker
from instruments.inflation.cpi import CpiIndex
from market_replay.readers import read_history

R189 = "price bond R189 --yield 2.7 --settle 2005-10-10"
I2038 = "price bond I2038 --yield 4.885 --trade 2023-06-20"
WINTER_2005 = "2005-06,127.4", "2005-07,128.5"
AUTUMN_2023 = "2023-02,107.9", "2023-03,109.0"


def test_the_exchanges_worked_example(answer, cpi_file):
    r189 = answer(f"{R189} --base-cpi 95.6838709677419 --cpi", cpi_file(*WINTER_2005))
    assert r189["reference_cpi"] == pytest.approx(127.719355, abs=5e-7)
    assert (r189["all_in"], r189["accrued"], r189["clean"]) == (165.58012, 0.22856, 165.35156)


def test_the_base_is_the_december_that_reads_100_unless_stated(answer, refusal, cpi_file):
    assert answer(f"{I2038} --cpi", cpi_file("2021-12,100", *AUTUMN_2023))["all_in"] == 128.01082
    assert answer(f"{I2038} --base-year 2021 --cpi", cpi_file(*AUTUMN_2023))["all_in"] == 128.01082
    assert "--base-year" in refusal(f"{I2038} --cpi", cpi_file(*AUTUMN_2023))


@pytest.mark.parametrize(
    ("line", "rows", "message"),
    [
        (f"{I2038} --base-year 2024", AUTUMN_2023, "line 3: the base is given as December 2024"),
        (f"{I2038} --base-year 2021", ("2023-02,92.9", "2023-03,93.9"), "too far from that"),
        (f"{I2038} --base-year 2021 --base-cpi 53.835", AUTUMN_2023, "it is 62.5025"),
        (
            "price bond I2025 --yield 3 --trade 2023-06-20 --base-cpi 62.5",
            ("2023-02,92.9", "2023-03,93.9", "2024-12,100"),
            "that for December 2021",
        ),
        (I2038, ("2021-11,99.4", "2022-01,100.2", *AUTUMN_2023), "no CPI for 2021-12"),
        (I2038, ("2023-05,6.3", "2023-06,5.4", "2023-07,4.7"), "like the rate of inflation"),
    ],
)
def test_a_base_that_the_figures_contradict_is_refused(refusal, cpi_file, line, rows, message):
    assert message in refusal(f"{line} --cpi", cpi_file(*rows))


def test_the_cpi_file_need_not_name_its_one_series(answer, tmp_path):
    (tmp_path / "a.csv").write_text("\n".join(["date,index", "2021-12,100", *AUTUMN_2023]))
    assert answer(f"{I2038} --cpi", tmp_path / "a.csv")["all_in"] == 128.01082


def test_a_price_gives_its_real_yield(answer, cpi_file):
    line = "price bond I2038 --price 128.01082 --trade 2023-06-20 --base-year 2021 --cpi"
    assert answer(line, cpi_file(*AUTUMN_2023))["yield"] == 4.885


def test_a_carry_earns_its_nominal_rate_whatever_cpi_does(answer, cpi_file):
    line = "price carry I2038 --yield 4.885 --rate 8.25 --settle 2023-06-23 --until 2023-06-30"
    legs = answer(f"{line} --base-year 2021 --cpi", cpi_file(*AUTUMN_2023))
    assert legs["first_price"] == 128.01082
    assert legs["second_price"] == pytest.approx(128.01082 * (1 + 0.0825 * 7 / 365), abs=1e-4)
    # The week's indexation, 0.24%, is more than its interest, 0.16%, so the real price must fall.
    assert legs["second_yield"] > 4.885


def test_a_carry_gives_up_the_indexed_coupon(answer, cpi_file):
    line = "price carry I2050 --yield 4.88 --rate 0 --settle 2023-06-19 --until 2023-06-30"
    legs = answer(f"{line} --base-year 2021 --cpi", cpi_file(*AUTUMN_2023))
    coupon = 1.25 * (107.9 + 1.1 * 29 / 30) / 62.5600058085512
    assert legs["first_price"] - legs["forward"] == pytest.approx(coupon, abs=1e-9)


@pytest.mark.parametrize(
    ("line", "rows", "message"),
    [
        (I2038, ["2021-12,100", "2023-02,107.9"], "cpi.csv has no CPI for 2023-03"),
        (I2038, ["2021-12,100", "2023-02,107.9", "2023-03,93.9"], "line 4: CPI goes from 107.9"),
        (I2038, ["2021-12,100", "2025-01,100.4"], "change of base"),
        (I2038, ["2016-12,100", "2023-02,134", "2023-03,135.4"], "December 2021 or 2024 = 100"),
        (f"{I2038} --base-year 2024", ["2021-12,100", *AUTUMN_2023], "reads 100 in December 2021"),
        (R189, WINTER_2005, "--base-cpi"),
        (f"{R189} --base-cpi 95.68", ["2005-06,40.7", "2005-07,41.1"], "on another base"),
        ("price bond R186 --yield 9 --trade 2023-06-20", AUTUMN_2023, "not inflation-linked"),
    ],
)
def test_cpi_that_would_give_a_wrong_ratio_is_refused(refusal, cpi_file, line, rows, message):
    assert message in refusal(f"{line} --cpi", cpi_file(*rows))


def test_a_linker_needs_cpi(refusal):
    assert "--cpi" in refusal(I2038)


@pytest.mark.parametrize("day", ["2023-06-20", "2023-06-21"])
def test_every_linker_in_the_exchanges_valuations(answer, shared_data, day):
    path = shared_data / "as-saved" / f"MTMDetailed{day.replace('-', '')}.xls"
    sheet = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    rows = [dict(zip(sheet[4], row, strict=True)) for row in sheet[5:]]
    linkers = [r for r in rows if r["Index Ratio"] and r["Bond Code"][1:].isdigit()]
    linkers = [row for row in linkers if row["Bond Code"][0] in "RI"]
    assert len(linkers) == 10
    for row in linkers:
        line = f"price bond {row['Bond Code']} --yield {row['MTM']} --trade {day} --cpi"
        ours = answer(line, shared_data / "tidy" / "cpi_dec2021.csv")
        assert ours["all_in"] == row["All in price"]
        assert ours["clean"] == row["Clean Price"]
        assert ours["accrued"] == row["Accrued Interest"]
        assert ours["index_ratio"] == pytest.approx(row["Index Ratio"], rel=1e-12)
        assert ours["modified_duration"] == pytest.approx(row["Modified Duration"], abs=5e-6)
        assert ours["rand_per_point"] == pytest.approx(row["Rand per Basis Point"], abs=5e-6)


def test_the_treasurys_restated_base_changes_no_price(shared_data):
    series = read_history(shared_data / "tidy" / "cpi_dec2021.csv")["CPI"]
    old = CpiIndex.of(series.days, series.values)
    new = CpiIndex.of(series.days, series.values / 1.161, base=2024)
    for code in ("R210", "I2029", "I2031", "I2033", "R202", "I2038", "I2046", "I2050"):
        bond = Linker.government(code)
        prices = [bond.indexed_price(0.045, "2024-06-21", cpi) for cpi in (old, new)]
        assert prices[0] == prices[1]


def test_a_linkers_future_asks_for_cpi_and_is_the_linker_at_delivery(answer, refusal, cpi_file):
    line = "price future I2038-MAY23 --yield 4.885"
    assert "give a file of CPI with --cpi" in refusal(line)
    cpi = cpi_file("2021-12,100", "2023-01,107.1", "2023-02,107.9", "2023-03,109.0")
    bond = answer("price bond I2038 --yield 4.885 --settle 2023-05-09 --cpi", cpi)
    assert answer(f"{line} --cpi", cpi)["price"] == pytest.approx(bond["all_in"], abs=1e-9)
    assert "leave out --cpi" in refusal("price future R186-MAY23 --yield 9 --cpi", cpi)
    assert "no CPI for 2023-04" in refusal("price future I2038-AUG23 --yield 4.885 --cpi", cpi)

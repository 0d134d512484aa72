"""The layouts of the JSE, Stats SA and the vendors, on made-up values."""

from datetime import date

import pytest

from instruments.errors import InputError
from market_replay.readers import DataFile

DAY = date(2024, 6, 21)


def test_a_bloomberg_export_gives_the_yield_of_the_bond_in_its_name(workbook, loaded):
    rows = [
        ["Security", "XX000000 Corp"],
        ["Start Date", DAY],
        ["Period", "D"],
        [],
        ["Date", " PX_LAST ", "YLD_CNV_LAST"],
        [DAY, 92.5, 9.8],
    ]
    assert loaded(workbook("2030.xlsx", Worksheet=rows)) == {"R2030": {"2024-06-21": 0.098}}
    with pytest.raises(InputError, match=r'\{ path = "book.xlsx", series = "CODE" \}'):
        loaded(workbook("book.xlsx", Worksheet=rows))


def test_a_bonds_price_is_not_taken_for_its_yield(refusal):
    assert "is it a price" in refusal("Date,PX_LAST\n2024-06-21,103.9\n", "R186.csv")[0]


def test_a_file_named_after_a_year_is_not_taken_for_a_bond(refusal):
    assert "does not say which series" in refusal("Date,Value\n2023-06-21,8.25\n", "2023.csv")[0]


def test_securities_side_by_side_each_have_their_own_dates(read):
    assert read(
        "SASW5 Curncy,,,TOP40 Index,\nDates,PX_LAST,,Dates,PX_LAST\n"
        "2024-06-20,8.5,,2024-06-19,70000\n,,,2024-06-21,71000\n"
    ) == {"SWAP5Y": {"2024-06-20": 0.085}, "TOP40": {"2024-06-19": 70000, "2024-06-21": 71000}}


def test_an_investing_com_download(read):
    text = '"Date","Price","Open","Vol.","Change %"\n"06/21/2024","70,123.45","1","9.5M","0.5%"\n'
    name = "South Africa Top 40 Historical Data (1).csv"
    assert read(text, name) == {"TOP40": {"2024-06-21": 70123.45}}


def test_a_sarb_download(read):
    text = "Selections,,,\nStart Date: 2024-06-21,,,\nDate,ZARONIA,Date,ZARONIA\n2024/06/21,8.1,,\n"
    assert read(text) == {"ZARONIA": {"2024-06-21": 0.081}}
    assert read('Date,Value\n"2024-06-21",8.25\n', series="repo") == {
        "REPO": {"2024-06-21": 0.0825}
    }


def test_a_table_without_headings_loads_with_the_mapping_that_its_error_shows(read, refusal):
    text = "6/21/2024 8:00,Swaps,2 Year,7.5,7.6,BANK\n6/21/2024 8:00,FRA,3x6 FRA,7.3,7.4,BANK\n"
    shown = 'columns = { 1 = "date", 2 = "series", 3 = "series", 4 = "bid", 5 = "offer" }'
    assert shown in refusal(text)[0]
    columns = {"1": "date", "2": "series", "3": "series", "4": "bid", "5": "offer"}
    assert {name: days["2024-06-21"] for name, days in read(text, columns=columns).items()} == {
        "SWAP2Y:bid": 0.075,
        "SWAP2Y:offer": 0.076,
        "FRA3X6:bid": 0.073,
        "FRA3X6:offer": 0.074,
    }


def test_a_long_table_with_yields_and_prices_takes_what_each_is_quoted_in(read):
    text = "date,code,yield,price\n2024-06-21,R186,9,103.9\n2024-06-21,ALSI-SEP24,,71000\n"
    assert read(text) == {"R186": {"2024-06-21": 0.09}, "ALSI-SEP24": {"2024-06-21": 71000}}


def test_a_long_table_with_a_column_of_fields(read):
    assert list(read("date,series,field,value\n2024-06-21,R186,Bid,9\n")) == ["R186:bid"]


def test_a_heading_such_as_index_beside_a_code_is_a_series(read):
    assert list(read("date,NPN,INDEX\n2024-06-21,3000,80\n")) == ["NPN", "INDEX"]


def test_series_are_renamed_or_skipped(read):
    text = "date,Long bond,SASW1\n2024-06-21,9,broken\n"
    assert read(text, rename={"long bond": "R2048", "SASW1": "skip"}) == {
        "R2048": {"2024-06-21": 0.09}
    }


def test_the_stats_sa_grid(read, refusal):
    grid = (
        "Year;Jan;Feb;Mar;Apr;May;Jun;Jul;Aug;Sep;Oct;Nov;Dec;Average\n"
        "2023;" + "".join(f"10{month % 10},5;" for month in range(1, 13)) + "105,0\n"
        "2024;112,7;113,8;..\nTable B2 - CPI headline year-on-year rates\n2024;5,3;5,6\n"
    )
    cpi = read("Table B1 - CPI headline index numbers (Dec 2021 = 100)\n" + grid)["CPI"]
    assert (len(cpi), cpi["2023-03-01"], cpi["2024-02-01"]) == (14, 103.5, 113.8)
    assert 'series = "CPI"' in refusal(grid)[0]
    assert "is not a year" in refusal(grid.replace("2023", "202\u0663"), series="CPI")[0]


def test_the_jses_bond_valuations(workbook, loaded):
    rows = [
        ["", "Trade date", DAY],
        ["", "Settlement", date(2024, 6, 26)],
        ["", "Bond Code", "Maturity ", "MTM", "All in price", "Yield / Price Indicator"],
        ["", "R186", date(2026, 12, 21), 8.7, 104.0, "Rate"],
        ["", "I2025", date(2025, 1, 31), 0.05, 170.0, "Rate"],
        ["", "NOTE1", date(2025, 8, 27), 11.0, 101.0, "Price"],
    ]
    name = workbook(MTM=rows, Curve=[["Date:", DAY], ["Time", "Yield"], [0.25, 8.7]])
    assert loaded(name) == {"R186": {"2024-06-21": 0.087}, "I2025": {"2024-06-21": 0.0005}}


def test_a_jse_report_saved_again_as_csv_may_have_either_order_of_dates(refusal):
    text = "Trade date,6/3/2024\nBond Code,MTM,Yield / Price Indicator\nR186,9,Rate\n"
    assert "do not settle the order" in refusal(text)[0]


def test_the_jses_derivatives_report(workbook, loaded):
    august = date(2024, 8, 1)
    headings = ["Strike", "Call /\nPut", "MTM Yield", "Mark Price", "Volatility"]
    rows = [
        ["DAILY SUMMARY FOR:  03/06/2024"],
        ["Contract Details ", "", "", "", *headings],
        ["R186", "On", august, "Bond Future", 0, "", 9.1, 104.2, 5.25],
        ["R186", "On", august, "Bond Future", 9.15, "Call", 800.0, 0.8, 4.85],
        ["I2025", "On", august, "Bond Future", 0, "", 171.9, 171.9, " 0.00"],
        ["JIBAR FUTURE", "On", date(2024, 5, 15), "Jibar Tradeable Future", 0, "", 8.4, 91.6, 0],
        ["JIBAR FUTURE", "On", date(2024, 6, 19), "Jibar Tradeable Future", 0, "", 8.3, 91.7, 0],
        ["Grand Total:", "", "", "", "", "", "", "", 12345],
    ]
    assert loaded(DataFile(workbook("20240604.xlsx", Sheet=rows))) == {
        "R186-AUG24": {"2024-06-03": 0.091},
        "R186-AUG24:vol": {"2024-06-03": 0.0525},
        "R186-AUG24-C9.15:vol": {"2024-06-03": 0.0485},
        "JIBAR-JUN24": {"2024-06-03": 0.083},
    }

"""One small table, saved in all the ways that people and spreadsheets save it."""

import codecs
from datetime import date, datetime

import pytest

from instruments.errors import InputError
from market_replay.readers import DataFile

PLAIN = "date,R186,TOP40\n2024-06-03,9.125,70123.5\n2024-06-21,8.85,71000\n"
VALUES = {
    "R186": {"2024-06-03": 0.09125, "2024-06-21": 0.0885},
    "TOP40": {"2024-06-03": 70123.5, "2024-06-21": 71000},
}
HARD_SPACES = "date;R186;TOP40\n2024-06-03;9,125;70\xa0123,5\n2024-06-21;8,85;71\xa0000\n"
SAVED = {
    "plain": PLAIN,
    "byte-order mark": codecs.BOM_UTF8 + PLAIN.encode(),
    "Excel's Unicode text": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": PLAIN.encode("utf-16-be"),
    "Windows code page": ("Opbrengste vir Ré\n" + HARD_SPACES).encode("cp1252"),
    "hard spaces": HARD_SPACES,
    "old Mac lines": PLAIN.replace("\n", "\r"),
    "sep line": "sep=|\n" + PLAIN.replace(",", "|"),
    "points in thousands": "date;R186;TOP40\n2024-06-03;9,125;70.123,5\n2024-06-21;8,85;71.000\n",
    "signs": 'date,R186,TOP40\n2024-06-03,9.125%,"R70,123.50"\n2024-06-21,8.85 %,"R 71,000"\n',
    "quoted decimal commas": 'date,R186,TOP40\n2024-06-03,"9,125","70123,5"\n'
    '2024-06-21,"8,85",71000\n',
    "title and notes": "Yields, daily\nAs at:,2024-06-21\n\n" + PLAIN + "\nSource: JSE, 2024\n",
    "units and total": PLAIN.replace("TOP40\n", "TOP40\n,%,points\n") + "Total,17.975,141123.5\n",
    "case and padding": PLAIN.replace("date,R186,TOP40", " DATUM , r186 (%) , Top 40 "),
    "missing and empty": PLAIN.replace("\n2024-06-21", "\n,,\n2024-06-04,#N/A,-\n2024-06-21"),
    "newest first": "date,R186,TOP40\n2024-06-21,8.85,71000\n2024-06-03,9.125,70123.5\n",
    "two downloads joined": PLAIN + PLAIN,
    "pandas index": ",date,R186,TOP40\n0,2024-06-03,9.125,70123.5\n1,2024-06-21,8.85,71000\n",
    "no heading for the dates": PLAIN.removeprefix("date"),
    "a column of remarks": PLAIN.replace("TOP40", "TOP40,Comment").replace("71000", "71000,MPC"),
    "long": "Trade Date,Bond Code,MTM\n2024-06-03,186,9.125\n2024-06-21,R 186,8.85\n"
    "2024-06-03,top40,70123.5\n2024-06-21,TOP40,71000\n",
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_values(read, way):
    assert read(SAVED[way]) == VALUES


@pytest.mark.parametrize(
    "written",
    [
        *("2024/06/21", "2024.6.21", "20240621", "21/06/2024", "6/21/2024", "21.06.2024"),
        *("21-Jun-24", "21 June 2024", "21 Junie 2024", '"Friday, June 21st, 2024"', "21JUN2024"),
        *("45464", "45464.71", "2024-06-21 17:00:00", "6/21/2024 5:00 PM"),
        *("2024-06-21T00:00:00Z", "2024-06-21T17:00:00.000+02:00", "2024-06-20T22:00:00Z"),
    ],
)
def test_spellings_of_a_date(read, written):
    assert read(f"date,R186\n{written},9\n") == {"R186": {"2024-06-21": 0.09}}


@pytest.mark.parametrize("written", ["1980-01", "Jan-80", "January 1980", "1980/01/31", "1980M01"])
def test_cpi_is_dated_the_first_of_its_month(read, written):
    assert read(f"date,CPI\n{written},3.2\n") == {"CPI": {"1980-01-01": 3.2}}


@pytest.mark.parametrize(
    ("written", "code"),
    [
        *[(each, "R186") for each in ("186", "R 186", "R186.00", "R 186,00", "r186 yield")],
        *[(each, "R2030") for each in ("2030", "R 2 030", "R2,030.00", "R\xa02\xa0030")],
        ("R 10", "R010"),
        ("SASW5 Curncy", "SWAP5Y"),
        ("3x6 FRA", "FRA3X6"),
        ("R153 Ask", "R153:offer"),
        ("r186-nov23-c9.150:VOL", "R186-NOV23-C9.15:vol"),
    ],
)
def test_spellings_of_a_code(read, written, code):
    assert list(read(f"date;{written}\n2024-06-21;9\n")) == [code]


@pytest.mark.parametrize("written", ["-0.5", "\u22120.5", "(0.5)", "0.5-", "-,5", "-5E-1", "-0,5%"])
def test_spellings_of_a_negative_number(read, written):
    assert read(f"date;I2025\n2024-06-21;{written}\n") == {"I2025": {"2024-06-21": -0.005}}


def test_one_date_settles_the_order_for_the_whole_file(read):
    assert "2024-06-03" in read("date,R186\n03/06/2024,9\n13/06/2024,9\n")["R186"]
    assert "2024-03-06" in read("date,R186\n03/06/2024,9\n03/13/2024,9\n")["R186"]
    assert "2024-06-03" in read("date,R186\n03/06/24,9\n13/06/24,9\n")["R186"]


def test_an_order_that_the_file_cannot_settle_is_asked_for(read, refusal):
    text = "date,R186\n03/06/2024,9\n04/06/2024,9.1\n"
    (fault,) = refusal(text)
    assert fault.startswith("data.csv, line 2: '03/06/2024' may be 03 June 2024 (day-first) or")
    assert '{ path = "data.csv", date_order = "day-first" }' in fault
    assert list(read(text, date_order="month-first")["R186"]) == ["2024-03-06", "2024-04-06"]


def test_a_short_year_in_front_is_not_taken_for_a_day(refusal):
    assert "(year-first)" in refusal("date,R186\n24/06/13,9\n24/06/14,9\n")[0]


def test_a_file_in_both_orders_is_refused(refusal):
    assert refusal("date,R186\n13/06/2024,9\n14/06/2024,9\n06/17/2024,9\n") == [
        "data.csv, line 4: '06/17/2024' is not a date in a file whose dates are day-first"
    ]


def test_a_time_that_is_another_day_here_is_refused(refusal):
    assert "another day in South Africa" in refusal("date,R186\n2024-06-20T23:30:00Z,9\n")[0]


def test_dates_that_excel_has_half_converted_are_refused(workbook, loaded):
    rows = [["date", "R186"], [date(2024, 12, 6), 9], ["13/06/2024", 9.1]]
    with pytest.raises(InputError, match="swapped day and month"):
        loaded(workbook(Sheet=rows))


def test_a_number_that_reads_both_ways_is_asked_about(read, refusal):
    text = "date;TOP40\n2024-06-21;70.123\n"
    assert 'decimal = "comma"' in refusal(text)[0]
    assert read(text, decimal="comma") == {"TOP40": {"2024-06-21": 70123}}
    assert read("date;R186\n2024-06-21;9,125\n") == {"R186": {"2024-06-21": 0.09125}}


def test_a_decimal_comma_without_quotes_is_not_read_as_two_cells(refusal):
    assert refusal("date,R186\n2024-06-21,9,85\n")[0].startswith("data.csv, line 2: more cells")


def test_a_row_that_has_lost_a_cell_is_refused_but_a_late_start_is_not(read, refusal):
    full, short = "2024-06-03,9,10\n", "2024-06-04,9\n"
    assert "line 3: 2 cells where" in refusal("date,R186,R209\n" + full + short)[0]
    assert read("date,R186,R209\n" + short + full)["R209"] == {"2024-06-03": 0.1}


def test_days_without_a_year_are_not_taken_for_months(refusal):
    assert "a day without its year" in refusal("date,R186\nJun-03,9\nJun-04,9.1\n")[0]


def test_a_workbook_with_a_cover_sheet(workbook, loaded):
    rows = [
        ["Yields"],
        [],
        [None, "Date", 186, "TOP40"],
        [None, datetime(2024, 6, 3, 17), "9,125", 70123.5],
        [None, 45464, 8.85, 71000],
        [None, date(2024, 6, 24), "#N/A", None],
    ]
    assert loaded(workbook(Cover=[["Prepared for the board"]], Data=rows)) == VALUES


def test_of_two_sheets_with_tables_one_must_be_chosen(workbook, loaded):
    name = workbook(
        Old=[["date", "R186"], ["2024-06-03", 9]], New=[["date", "R186"], ["2024-06-03", 8]]
    )
    with pytest.raises(InputError, match='sheet = "Old"'):
        loaded(name)
    assert loaded(DataFile(name, sheet="new")) == {"R186": {"2024-06-03": 0.08}}


def test_a_months_yield_is_not_known_on_its_first_day(refusal):
    (fault,) = refusal("date,series,value\n2024-05,CPI,115.3\n2024-06,R186,9.1\n")
    assert fault.startswith("data.csv, line 3: '2024-06' gives only a month")

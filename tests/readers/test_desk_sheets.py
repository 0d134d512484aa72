"""Units, formats and layouts of a desk's own spreadsheets, which must never pass unnoticed."""

from datetime import date

import pytest

from instruments.errors import InputError
from market_replay.readers import Column, DataFile, read_blotter, read_table
from zarsim.cli import main

DAY = date(2024, 6, 20)
DEALS = "date,instrument,quantity"


@pytest.mark.parametrize(
    "text",
    [
        "date,code,Close (cents)\n2024-06-20,NPN,300012\n",
        "date,code,Price (c)\n2024-06-20,NPN,300 012\n",
        "date,NPN [ZAc]\n2024-06-20,300012\n",
        "date,NPN\n,cents\n2024-06-20,300012\n",
    ],
)
def test_cents_are_divided_only_when_asked(read, refusal, text):
    assert 'cents = "to-rand"' in refusal(text)[0]
    assert read(text, cents="to-rand") == {"NPN": {"2024-06-20": 3000.12}}
    assert read(text, cents="keep") == {"NPN": {"2024-06-20": 300012}}


def test_a_dividend_in_cents(save):
    name = save("date,Dividend (cents)\n2024-06-20,450\n")
    columns = Column("date", "date"), Column("dividend", "number")
    with pytest.raises(InputError, match=r"line 1: 'Dividend \(cents\)' is in cents"):
        read_table(name, *columns)
    assert read_table(DataFile(name, cents="to-rand"), *columns)[0]["dividend"] == 4.5


def test_basis_points_and_rand_in_headings(read):
    found = read('date,SWAP5Y (bp),NPN (R),Turnover (Rm)\n2024-06-20,"1,045",3000.5,7\n')
    values = {name: days["2024-06-20"] for name, days in found.items()}
    assert values == {"SWAP5Y": 0.1045, "NPN": 3000.5, "TURNOVER (RM)": 7}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{DEALS}\n,,R'000\n2024-06-20,R186,10\n", "line 2: .* is in a scaled unit"),
        (f"{DEALS},Type\n2024-06-20,R186,10,Sell\n2024-06-20,R186,10,Switch\n", "line 3: the side"),
        (f"{DEALS},until,rate\n2024-06-20,R186,10,2024-07-02,840\n", "basis points"),
    ],
)
def test_a_blotter_that_would_be_misread(save, text, cause):
    with pytest.raises(InputError, match=cause):
        read_blotter(save(text))


def test_initials_give_the_side_and_a_dealt_yield_is_the_quote(save):
    text = f"{DEALS},Action,Status,Dealt Yield\n2024-06-20,186,10,S,S,9.85\n2024-06-20,186,5,B,S,\n"
    assert [(row.quantity, row.quote) for row in read_blotter(save(text))] == [
        (-10, 9.85),
        (5, None),
    ]


def test_a_failed_formula_in_a_workbook_does_not_deal_at_the_days_quote(workbook, loaded):
    with pytest.raises(InputError, match="line 2: quote is '#REF!', a formula that failed"):
        read_blotter(workbook(deals=[[*DEALS.split(","), "quote"], [DAY, 186, 1000, "#REF!"]]))
    market = workbook(yields=[["date", "R186", "R2030"], [DAY, "#REF!", 10.5]])
    assert loaded(market) == {"R2030": {"2024-06-20": 0.105}}


@pytest.mark.parametrize("units", [None, "percent", "fraction"])
def test_a_cell_formatted_as_percent_is_read_as_it_shows(save, loaded, units):
    import xlsxwriter

    cells = {"I2025": (0.015, 10), "R186": (0.09125, "0.000%"), "I2029": (-0.003, "0.0%")}
    cells["R2030"] = (0.105 if units == "fraction" else 10.5, '0.00"%"')
    with xlsxwriter.Workbook("data.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["date", "2024-06-20"])
        for column, (code, (value, shape)) in enumerate(cells.items(), 1):
            sheet.write(0, column, code)
            sheet.write(1, column, value, book.add_format({"num_format": shape}))
    found = loaded(DataFile("data.xlsx", units=units))
    assert [found[code]["2024-06-20"] for code in cells] == [0.015, 0.09125, -0.003, 0.105]


def test_a_yield_typed_into_a_cell_of_percent_is_refused(refusal):
    assert "R186 is 985, which is no yield" in refusal("date,R186\n2024-06-20,985%\n")[0]


def test_a_zero_does_not_hide_that_a_series_is_in_fractions(refusal):
    faults = refusal("date,R186\n2024-06-19,0.0985\n2024-06-20,0\n2024-06-21,0.0986\n")
    assert "so write 9.85" in faults[0]


def test_dates_across_a_row(read, refusal):
    text = "Closes\nBond;20/06/2024;21/06/2024\n186;9,1;#N/A\nTop 40;45464;45465\nSource: JSE\n"
    assert read(text) == {
        "R186": {"2024-06-20": 0.091},
        "TOP40": {"2024-06-20": 45464, "2024-06-21": 45465},
    }
    assert refusal(text.replace("9,1", "9,l"))[0].startswith("data.csv, line 3:")


def test_a_range_of_dates_in_a_title_heads_nothing(read):
    text = "Period,2024-06-20,2024-06-21\ndate,R186,R2030\n45463,9.1,10.1\n"
    assert read(text) == {"R186": {"2024-06-20": 0.091}, "R2030": {"2024-06-20": 0.101}}


def test_the_long_table_says_where_it_keeps_fractions(save, capsys):
    with pytest.raises(SystemExit):
        main(["data", save("date,CALL\n2024-06-20,0.015\n"), "--units", "fraction", "--csv"])
    printed = capsys.readouterr()
    assert "2024-06-20,CALL,0.015" in printed.out
    assert 'if CALL is a rate, it is still in "fraction"' in printed.err


def test_a_formula_that_was_never_calculated_is_not_an_empty_cell(workbook):
    with pytest.raises(InputError, match="line 2: quote is 'a formula that Excel never"):
        read_blotter(workbook(deals=[[*DEALS.split(","), "quote"], [DAY, 186, 1000, "=9+0.85"]]))


def test_the_line_offered_for_a_comma_separated_file_reads_commas_as_thousands(refusal):
    assert 'decimal = "point"' in refusal('date,NPN\n2024-06-20,"3,012"\n')[0]


@pytest.mark.parametrize("codes", [",186,,R 2 030,", ",R186,R186,R2030,R2030"])
def test_codes_over_their_bids_and_offers(read, codes):
    found = read(f"{codes}\ndate,Bid,Offer,Bid,Offer\n2024-06-20,9.1,9,10.1,10\n")
    assert {name: days["2024-06-20"] for name, days in found.items()} == {
        "R186:bid": 0.091,
        "R186:offer": 0.09,
        "R2030:bid": 0.101,
        "R2030:offer": 0.1,
    }


def test_a_unit_on_each_row_is_not_passed_over(read, refusal):
    text = "date,code,close,Currency\n2024-06-20,AGL,570,ZAR\n2024-06-20,NPN,300012,ZAc\n"
    assert refusal(text)[0].startswith("data.csv, line 3: this row is in 'ZAc'")
    assert read(text, columns={"Currency": "skip"})["NPN"] == {"2024-06-20": 300012}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Contract,Mar-24,Jun-24\nR186,9,9.1\n", "no table of market data"),
        ("Bond,2024-06-20,2024-06-21\nR186,9.1\n", "line 2: 2 cells where the row of dates has 3"),
        ("Close (cents),2024-06-20,2024-06-21\nNPN,300000,300100\n", "is in cents"),
    ],
)
def test_a_row_of_dates_that_leaves_doubt(refusal, text, cause):
    assert cause in refusal(text)[0]


def test_a_lone_cpi_is_not_said_to_be_left_out_for_falling_on_a_weekend(save, capsys):
    with pytest.raises(SystemExit):
        main(["data", save("date,CPI\n2024-06-30,112\n")])
    printed = capsys.readouterr().out
    assert "2024-06-01" in printed
    assert "weekends" not in printed

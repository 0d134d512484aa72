"""Blotters, and the typed table under them."""

from datetime import date
from pathlib import Path

import pytest

from instruments.errors import InputError
from market_replay.readers import BlotterRow, Column, DataFile, read_blotter, read_table


def faults_of(source):
    with pytest.raises(InputError) as error:
        read_blotter(source)
    return list(error.value.faults)


def test_a_blotter_with_a_trade_and_a_carry(save):
    name = save(
        "date,instrument,quantity,quote,settle,until,rate\n"
        "2008-05-22,R153,1000000,10.73,2008-05-26,2008-06-02,8.4\n"
        "2008-05-21,alsi-jun08,-5,,,,\n",
        "trades.csv",
    )
    may = [date(2008, 5, day) for day in (21, 22, 26)]
    assert read_blotter(name) == [
        BlotterRow("trades.csv, line 3", may[0], "ALSI-JUN08", -5),
        BlotterRow(
            "trades.csv, line 2", may[1], "R153", 1_000_000, 10.73, may[2], date(2008, 6, 2), 0.084
        ),
    ]


def test_a_blotter_as_a_desk_keeps_it(save):
    name = save(
        "Deals for May\n\nTrade Date;Bond Code;Buy/Sell;Nominal;Yield;Settlement;Trader\n"
        "09/05/2008;R 153;Sell;R1 000 000,00;10,64%;14/05/2008;AB\n"
        "12/05/2008;2030;buy;500 000;9,125;;AB\n;;Total;1 500 000;;;\nChecked daily\n"
    )
    assert [(r.date, r.instrument, r.quantity, r.quote) for r in read_blotter(name)] == [
        (date(2008, 5, 9), "R153", -1_000_000, 10.64),
        (date(2008, 5, 12), "R2030", 500_000, 9.125),
    ]


def test_two_identical_deals_are_two_deals(save):
    assert len(read_blotter(save("date,instrument,quantity\n" + "2024-06-03,R186,100\n" * 2))) == 2


def test_all_the_faults_of_a_blotter_are_shown_together(save):
    name = save(
        "date,instrument,quantity,settle,until,rate\n"
        "2024-06-03,R186,1.5\n2024-06-03,,100\n2024-06-03,R186,100,2024-05-31\n"
        "2024-06-03,R186,100,,2024-06-10\n2024-06-03,R186,100,,2024-06-10,0.084\n"
        "tomorrow,R186,lots\n"
    )
    starts = [
        "line 2: quantity is '1.5', not a whole number",
        "line 3: instrument is empty",
        "line 4: it settles on 2024-05-31, before it is dealt",
        "line 5: a carry needs both until and rate",
        "line 6: rate is 0.084; rates are in percent, so write 8.4",
        "line 7: 'tomorrow' is not a date",
        "line 7: quantity is 'lots', not a number",
    ]
    for fault, start in zip(faults_of(name), starts, strict=True):
        assert fault.startswith(f"data.csv, {start}")


def test_a_mistyped_optional_heading_is_not_dropped(save):
    name = save("date,instrument,quantity,qoute\n2024-06-03,R186,100,9\n")
    assert "'qoute' is not a known heading; did you mean quote?" in faults_of(name)[0]


def test_a_failed_formula_is_not_taken_for_an_empty_quote(save):
    name = save("date,instrument,quantity,quote\n2024-06-03,R186,1,#REF!\n2024-06-03,R186,1,#N/A\n")
    assert faults_of(name) == ["data.csv, line 2: quote is '#REF!', a formula that failed"]


def test_sides_under_any_heading_and_a_column_each_for_yields_and_prices(save):
    name = save(
        "date,instrument,quantity,Type,Yield,Price\n"
        "2024-06-03,R186,100,SELL,9,103.1\n2024-06-03,ALSI-JUN24,2,Buy,,70000\n"
    )
    assert [(row.quantity, row.quote) for row in read_blotter(name)] == [(-100, 9), (2, 70000)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,instrument,quantity,quote\n2024-06-03,R186,500,000\n", "500,000 is cut in two"),
        ("date,instrument,Nominal (Rm)\n2024-06-03,R186,5\n", "is in a scaled unit"),
        ("2024-06-03,R186,5\ndate,instrument,quantity\n", "stands above the headings"),
    ],
)
def test_a_blotter_that_would_be_misread_is_refused(save, text, cause):
    assert cause in faults_of(save(text))[0]


def test_other_headings_are_mapped(save):
    name = save("date,instrument,Size\n2024-06-03,R186,100\n")
    assert "no column is quantity" in faults_of(name)[0]
    assert read_blotter(DataFile(name, columns={"size": "quantity"}))[0].quantity == 100


def test_a_typed_table(save):
    name = save('Ticker,Weight (%),Name,Price\nnpn,12.5,007,"3,500.25"\nSUM,7.5,,\nTotal,20,,\n')
    rows = read_table(
        name,
        Column("share", "code", aliases=("ticker",)),
        Column("weight", "percent"),
        Column("name", required=False),
        Column("price", "number", required=False),
        Column("listed", "date", required=False),
    )
    assert [(row.line, *row.values.values()) for row in rows] == [
        (2, "NPN", 0.125, "007", 3500.25, None),
        (3, "SUM", 0.075, None, None, None),
    ]


@pytest.mark.parametrize("month", ["2024-06", "202406", "06/2024", "Jun-24", "June 2024"])
def test_a_month_is_no_date_for_a_deal(save, month):
    name = save(f"date,instrument,quantity,settle\n{month},R186,1,\n2024-05-01,R186,1,{month}\n")
    assert [fault.partition(";")[0] for fault in faults_of(name)] == [
        f"data.csv, line {line}: '{month}' gives only a month" for line in (2, 3)
    ]


def test_a_failed_formula_in_an_xls_is_not_taken_for_an_empty_quote(loaded):
    # Its quotes are 9.85, a formula that gave #DIV/0!, and the values #REF! and #N/A.
    path = Path(__file__).with_name("failed-formulas.xls")
    assert [fault.partition("sheet ")[2] for fault in faults_of(DataFile(path, sheet="deals"))] == [
        f"deals, line {line}: quote is '#ERROR!', a formula that failed" for line in (3, 4)
    ]
    assert loaded(DataFile(path, sheet="yields")) == {"R2030": {"2024-06-20": 0.105}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,code,qty\n2024-06-03,R186,1\n*2024-06-04,R186,2\n", "'*2024-06-04' is not a date"),
        ("ref,date,code,qty\n#1,2024-06-03,R186,1\n#2,2024-06-31,R186,2\n", "is not a date"),
        ("ref,date,code,qty\n1,2024-06-03,R186,1\n#2,2024-06-04,R186,2\n", "marked as a comment"),
    ],
)
def test_a_deal_that_begins_like_a_note_is_neither_dropped_nor_booked(save, text, cause):
    (fault,) = faults_of(save(text))
    assert fault.startswith("data.csv, line 3") and cause in fault


def test_comments_are_left_out_and_numbered_rows_are_not(save):
    name = save("date,code,qty\n#2024-06-03,R186,1\n2024-06-04,R186,2\n* late, by 2 days\n")
    assert [row.quantity for row in read_blotter(name)] == [2]
    name = save("ref,share,amount\n# June\n#1,NPN,4.5\n#2,SBK,7\n")
    rows = read_table(name, Column("share", "code"), Column("amount", "number"))
    assert [row["amount"] for row in rows] == [4.5, 7]

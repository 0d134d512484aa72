import json

import pytest

from zarsim.cli import main

QUOTES = """date,ZARONIA,JIBAR3M,SWAP1Y,SWAP2Y,SWAP5Y,PRIME
2024-01-15,8.1,8.4,8.2,8.0,8.4,11.75
2024-02-15,8.1,8.35,8.3,8.2,8.7,11.75
"""
SCENARIO = """capital = 0
data = ["quotes.csv"]
[[swap]]
code = "Ours"
start = 2024-01-15
maturity = 2026-01-15
rate = 8
[[liability]]
code = "OWED"
dates = [2024-05-15]
amounts = [1_000_000]
curve = "swap"
[[strategy]]
use = "hold"
positions = { Ours = 1, OWED = -1 }
"""


@pytest.fixture
def zarsim(tmp_path, monkeypatch, capsys):
    (tmp_path / "quotes.csv").write_text(QUOTES)
    (tmp_path / "scenario.toml").write_text(SCENARIO)
    monkeypatch.chdir(tmp_path)

    def call(line):
        with pytest.raises(SystemExit) as stop:
            main([*line.split(), "--json"])
        out, error = capsys.readouterr()
        assert stop.value.code == (2 if error else 0)
        return error or json.loads(out)

    return call


def test_a_bond_future_is_its_bond_for_delivery(zarsim):
    future = zarsim("price future R186-AUG23 --yield 8.9")
    assert future["price"] == zarsim("price bond R186 --yield 8.9 --settle 2023-08-08")["all_in"]
    assert future["contract_value"] == round(1000 * future["price"], 2)


def test_fair_value_is_the_carry(zarsim):
    fair = zarsim("price future R2030-MAY24 --spot 10 --carry-rate 8 --date 2024-03-04")
    spot = zarsim("price bond R2030 --yield 10 --trade 2024-03-04")["all_in"]
    assert fair["price"] == pytest.approx(spot * (1 + 0.08 * 61 / 365), abs=3e-5)
    assert fair["source"] == "modelled"


def test_other_futures(zarsim):
    assert zarsim("price future JIBAR-SEP23 --rate 8.5")["price"] == 91.5
    assert zarsim("price future ALSI-MAR20 --level 50000")["contract_value"] == 500_000


def test_an_ncd_is_sold_as_in_wests_example(zarsim):
    sold = zarsim("price paper NCD3M-2007-07-02@8.5 --date 2007-07-30 --discount-rate 8.8")
    assert sold["consideration"] == 1_005_663.94


def test_a_bill_has_a_yield_and_a_discount(zarsim):
    bill = zarsim("price paper TB91D --date 2024-01-15 --discount-rate 8")
    assert 100 / bill["discount_rate"] - 100 / bill["yield"] == pytest.approx(91 / 365)


@pytest.mark.parametrize("more", ["", "--discount zaronia"])
def test_a_new_swap_is_at_par(zarsim, more):
    swap = zarsim(f"price swap SWAP5Y --data quotes.csv --date 2024-02-15 {more}")
    assert (swap["par_rate"], swap["value"]) == (pytest.approx(8.7), 0)
    assert len(swap["periods"]) == 20


def test_a_scenarios_swap_is_the_same_as_its_code(zarsim):
    own = zarsim("price swap Ours --data scenario.toml --date 2024-02-15")
    coded = zarsim("price swap SWAP2Y-2024-01-15@8 --data quotes.csv --date 2024-02-15")
    assert own["value"] == coded["value"] > 0
    assert own["periods"][0]["floating_rate"] == pytest.approx(8.4)


def test_a_fra_a_note_a_loan_and_a_liability(zarsim):
    day = "--data quotes.csv --date 2024-02-15"
    assert zarsim(f"price fra FRA3X6 {day}")["value"] == pytest.approx(0, abs=0.02)
    assert zarsim(f"price note N {day} --maturity 2027-02-15 --margin 1")["value"] == 1e6
    loan = zarsim(f"price note L {day} --maturity 2027-02-15 --index prime")
    assert loan["spread"] == pytest.approx(11.75 - 8.375, abs=0.02)
    owed = zarsim("price liability OWED --data scenario.toml --date 2024-02-15")
    assert owed["value"] == round(1e6 / (1 + 0.0835 * 90 / 365), 2)


def test_prime_keeps_its_gap_while_jibar_has_hardly_moved(zarsim):
    fit = zarsim("calibrate prime quotes.csv")
    assert (fit["intercept"], fit["slope"]) == pytest.approx((3.375, 1))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("future R186 --yield 9", "not a future's code"),
        ("future R186-AUG23 --yield 0.089", "write 8.9"),
        ("future R186-AUG23", "give one of"),
        ("future R186-AUG23 --spot 9", "needs all of"),
        ("future R186-JUN23 --yield 9", "the next contract is R186-AUG23"),
        ("future ALSI-MAR20 --yield 9", "takes --level"),
        ("swap SWAP5Y --date 2024-02-15", "give quotes with --data"),
        ("swap FRA3X6 --date 2024-02-15", "is a fra"),
        ("swap SWAP5Y --date 2024-02-17", "a Saturday"),
        ("swap SWAP2Y-2024-01-16@8 --data quotes.csv --date 2024-02-15", "fixing of 2024-01-16"),
        ("swap SWAP2Y-2024-01-15 --data quotes.csv --date 2024-02-15", "needs its rate"),
        ("swap SWAP2Y-2020-01-15@8 --data quotes.csv --date 2024-02-15", "its last payment"),
        ("swap SWAP30Y --data quotes.csv --date 2024-02-15", "add a longer quote"),
        ("paper TB-2024-01-15 --date 2024-02-15 --yield 8", "has matured"),
        ("note N --data quotes.csv --date 2024-02-15", "give its --maturity"),
    ],
)
def test_bad_input_says_what_to_do(zarsim, line, message):
    assert message in zarsim("price " + line)

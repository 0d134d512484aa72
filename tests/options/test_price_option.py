import json

import pytest

from zarsim.cli import main


@pytest.fixture
def price(capsys):
    def run(words):
        main_words = ["price", "option", *words.split(), "--json"]
        with pytest.raises(SystemExit) as end:
            main(main_words)
        printed = capsys.readouterr()
        return json.loads(printed.out) if end.value.code == 0 else (end.value.code, printed.err)

    return run


def test_wests_table_10_1(price):
    call = price("ALSI-MAR09-C20000 --date 2007-03-15 --future 25902 --vol 20.75")
    assert (call["days"], call["price"], call["contract_value"]) == (735, 6597.8, 65_978)
    assert call["delta"] == pytest.approx(0.8474, abs=5e-5)
    put = price("ALSI-MAR09-P20000 --date 2007-03-15 --future 25902 --price 695.8")
    assert put["vol"] == pytest.approx(20.75, abs=0.001)


def test_wests_collar(price):
    call = price("ALSI-MAR09-C34000 --date 2008-07-01 --future 30190 --vol 25")
    put = price("ALSI-MAR09-P28000 --date 2008-07-01 --future 30190 --vol 29")
    sold = round(100 * (call["delta"] - put["delta"]))
    assert sold == 66
    mark = 100 * (call["contract_value"] - put["contract_value"]) - sold * 301_900
    assert mark == pytest.approx(-20.6e6, abs=0.05e6)


def test_a_bond_option_is_struck_at_the_all_in_price_of_its_yield(price):
    call = price("R186-NOV23-C9.15 --date 2023-11-02 --future 9.15 --vol 5")
    assert call["strike_price"] == call["future_price"]
    assert price("R186-NOV23-C9.15 --date 2023-11-02 --future 9 --vol 5")["delta"] == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("ALSI-MAR20 --date 2020-01-06 --future 50000 --vol 20", "not an option's code"),
        ("ALSI-MAR20-C50000 --date 2020-03-20 --future 50000 --vol 20", "expired on 2020-03-19"),
        ("ALSI-MAR20-C50000 --date 2020-01-06 --future 50000 --vol 0.2", "in percent"),
        ("ALSI-MAR20-C50000 --date 2020-01-06 --future 50000 --vol nan", "in percent"),
        ("ALSI-MAR20-C50000 --date 2020-01-06 --future -1 --vol 20", "above zero"),
        ("ALSI-MAR20-C50000 --date 2020-01-06 --future 50000", "either --vol or --price"),
        ("ALSI-MAR20-C40000 --date 2020-01-06 --future 50000 --price 5", "intrinsic value"),
        ("R186-MAY20-C9 --date 2020-01-06 --future 0.09 --vol 7", "so write 9"),
    ],
)
def test_bad_input(price, words, cause):
    status, message = price(words)
    assert status == 2
    assert cause in message

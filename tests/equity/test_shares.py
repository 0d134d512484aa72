from datetime import date
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments.equity import Dividend, Equities, RightsIssue, Share, Split
from market_replay.corporate_actions import CorporateActions
from zarsim import InputError

NO_TAX = Equities(transfer_tax=0)
MONDAY, TUESDAY = "2023-02-06", date(2023, 2, 7)


def test_a_purchase_settles_at_t_plus_3_with_tax_and_a_sale_pays_none(prices, run, cash):
    data = prices(MONDAY, AGL=[500.10] * 6)
    result = run(data, Share("AGL"), orders={0: {"AGL": 333}, 1: {"AGL": -333}})
    assert cash(result, "settlement") == [("2023-02-09", -166_533.30), ("2023-02-10", 166_533.30)]
    assert cash(result, "tax") == [("2023-02-09", -416.33)]


def test_the_lag_fell_from_five_days_to_three_in_july_2016(prices, run):
    data, orders = prices("2016-07-08", AGL=[100] * 7), {0: {"AGL": 1}, 1: {"AGL": 1}}

    def settles(*rules):
        return run(data, Share("AGL"), *rules, orders=orders).trades.settle.astype(str).tolist()

    assert settles() == ["2016-07-15", "2016-07-14"]
    assert settles(Equities(settlement_days=2)) == ["2016-07-12", "2016-07-13"]
    dated = Equities(settlement_days={date(2016, 1, 1): 1, date(2016, 7, 11): 0})
    assert settles(dated) == ["2016-07-11", "2016-07-11"]


@pytest.mark.parametrize("last", [date(2016, 7, day) for day in (6, 7, 8, 11, 12)])
def test_a_dividend_goes_ex_on_its_own_day_while_the_lag_changes(prices, run, last):
    data = prices("2016-07-04", AGL=[100] * 12)
    data.loc[data.date > last, "AGL"] = 97
    share = Share("AGL", dividend=[Dividend(last, date(2016, 7, 18), 3)])
    assert set(run(data, share, hold={"AGL": 100}).daily.nav) == {1_010_000}


def test_a_dividend_goes_to_the_holder_at_the_last_day_to_trade(prices, run, cash):
    share = Share("AGL", dividend=[Dividend(TUESDAY, date(2023, 2, 13), 4.5)])
    data = prices(MONDAY, AGL=[100, 100] + [95.5] * 5)
    result = run(data, share, NO_TAX, orders={1: {"AGL": 1000}, 2: {"AGL": -400}})
    assert cash(result, "dividend") == [("2023-02-13", 4500)]
    assert set(result.daily.nav) == {1_000_000}
    parts = result.attribution.groupby("part").amount.sum().to_dict()
    assert parts == {"carry": 4500, "delta": -4500}
    assert cash(run(data, share, orders={2: {"AGL": 1000}}), "dividend") == []


def test_prices_and_dividends_in_cents(prices, run, cash):
    share = Share("AGL", prices="cents", dividend=[Dividend(TUESDAY, date(2023, 2, 13), 450)])
    result = run(prices(MONDAY, AGL=[10_000] * 2 + [9550] * 5), share, orders={0: {"AGL": 10}})
    assert cash(result, "settlement") == [("2023-02-09", -1000)]
    assert cash(result, "dividend") == [("2023-02-13", 45)]


def test_a_short_pays_the_dividend_and_a_fee_from_settlement_to_settlement(prices, run, cash):
    share = Share("AGL", short_fee=0.0365, dividend=[Dividend(TUESDAY, date(2023, 2, 13), 2)])
    data = prices(MONDAY, AGL=[102] * 2 + [100] * 18)
    result = run(data, share, NO_TAX, orders={0: {"AGL": -1000}, 5: {"AGL": 1000}})
    assert cash(result, "dividend") == [("2023-02-13", -2000)]
    assert cash(result, "borrowing_fee") == [("2023-03-01", -70)]  # R10 a night, 9 to 16 February


def test_a_split_leaves_the_fee_on_a_short_as_it_was(prices, run, cash):
    share = Share("AGL", short_fee=0.0365, split=[Split(date(2023, 2, 14), 4)])
    result = run(prices(MONDAY, AGL=[100] * 7 + [25] * 13), share, orders={0: {"AGL": -1000}})
    assert cash(result, "borrowing_fee") == [("2023-03-01", -200)]


def test_a_split_covers_scrip_unsettled_trades_and_a_waiting_order(prices, run, held):
    data = prices(MONDAY, AGL=[90, 90, 30, 30, 30, 30])
    share, orders = Share("AGL", split=[Split(TUESDAY, 3)]), {0: {"AGL": 10}, 1: {"AGL": 1}}
    result = run(data, share, NO_TAX, hold={"AGL": 100}, orders=orders, fill="next_close")
    assert held(result) == {"AGL": 333}
    assert set(result.daily.nav) == {1_009_000}
    assert result.attribution.empty
    assert held(run(data, share, orders={1: {"AGL": 7}}, fill="next_close")) == {"AGL": 21}


def test_a_consolidation_pays_cash_for_the_fraction_of_the_whole_position(prices, run, cash, held):
    share = Share("AGL", split=[Split(TUESDAY, 1, 10)])
    data = prices("2023-02-01", AGL=[2] * 5 + [20] * 4)
    result = run(data, share, NO_TAX, orders={0: {"AGL": 19}, 3: {"AGL": 9}, 4: {"AGL": 9}})
    assert held(result) == {"AGL": 3}
    assert cash(result, "fraction") == [("2023-02-08", 14)]
    assert result.daily.nav.nunique() == 1


def test_a_stale_quote_goes_ex_too(prices, run):
    share = Share("AGL", dividend=[Dividend(TUESDAY, TUESDAY, 4)], split=[Split(TUESDAY, 2)])
    result = run(prices(MONDAY, AGL=[100, None, None, None, 48]), share, hold={"AGL": 10})
    assert result.positions.quote.tolist() == [100, 100, 48, 48, 48]
    assert set(result.daily.nav) == {1_001_000}


def rights(dividend=(), **terms):
    terms = {"new": 1, "old": 4, "price": 50, "closes": date(2023, 2, 10), **terms}
    issue = RightsIssue(last_day_to_trade=TUESDAY, **terms)
    return Share("AGL", dividend=dividend, rights_issue=[issue])


def test_rights_become_letters_that_are_taken_up_free_of_tax(prices, run, cash, held):
    data = prices(MONDAY, AGL=[100, 100] + [90] * 7)  # (4 x 100 + 50) / 5
    result = run(data, rights(), hold={"AGL": 1002})
    letters = result.positions[result.positions.instrument == "AGLN"]
    assert letters[["quantity", "quote", "source"]].values.tolist() == [[250, 40, "modelled"]] * 2
    assert held(result) == {"AGL": 1252}
    assert cash(result, "settlement") == [("2023-02-15", -12_500)]
    assert (cash(result, "fraction"), cash(result, "tax")) == ([("2023-02-08", 20)], [])
    assert result.daily.nav.nunique() == 1
    assert "unexplained" not in set(result.attribution.part)


def test_letters_can_be_sold_at_their_quote_or_lapse(prices, run, cash, held):
    data = prices(MONDAY, AGL=[100, 100] + [90] * 7, AGLN=[None, None, 41, 42, 43] + [None] * 4)
    result = run(data, rights(take_up=False), orders={0: {"AGL": 400}, 2: {"AGLN": -30}})
    assert cash(result, "settlement")[1:] == [("2023-02-13", 30 * 41), ("2023-02-15", 70 * 43)]
    fallen = run(prices(MONDAY, AGL=[100, 100, 90, 70, 49, 49]), rights(), hold={"AGL": 400})
    assert held(result) == held(fallen) == {"AGL": 400}


@given(
    start=st.integers(-500, 500),
    deals=st.lists(st.integers(-99, 99), min_size=4, max_size=4),
    new=st.integers(1, 9),
    old=st.integers(10, 12) | st.just(0.5),
    dividend=st.integers(1, 9),
    with_rights=st.booleans(),
)
def test_value_never_jumps_when_the_price_moves_as_the_actions_say(
    prices, run, start, deals, new, old, dividend, with_rights
):
    paid = [Dividend(TUESDAY, date(2023, 2, 13), dividend)]
    if with_rights:
        share = rights(paid, new=new, old=old, price=20)
        ex = (old * (100 - dividend) + new * 20) / (old + new)
    else:
        share = Share("AGL", dividend=paid, split=[Split(TUESDAY, new, old)])
        ex = (100 - dividend) * old / new
    orders = {day: {"AGL": deal} for day, deal in enumerate(deals)}
    data = prices(MONDAY, AGL=[100, 100] + [ex] * 8)
    result = run(data, share, NO_TAX, hold={"AGL": start}, orders=orders)
    assert np.ptp(result.daily.nav) < 0.06


@pytest.mark.parametrize(
    ("after", "share", "words"),
    [
        (50.5, Share("AGL"), "from 100 to 50.5 on 2023-02-08, which looks like a 2-for-1 split"),
        (10_100, Share("AGL"), "looks like cents mixed with rand"),
        (100, Share("AGL", split=[Split(TUESDAY, 5)]), "(20 after that day's recorded actions)"),
    ],
)
def test_a_jump_that_no_action_explains_is_flagged(prices, run, after, share, words):
    result = run(prices(MONDAY, AGL=[100, 100, after, after]), share, hold={"AGL": 1})
    assert [words in note for note in result.summary["notes"]] == [True]


@pytest.mark.parametrize(
    ("cum", "ex", "amount", "flagged"),
    [
        (50_000, 49_000, 10, True),
        (500, 499, 100, True),
        (500, 400, 100, False),
        (500, 502, 9, False),
    ],
)
def test_a_dividend_in_the_wrong_unit_is_flagged(prices, run, cum, ex, amount, flagged):
    share = Share("AGL", dividend=[Dividend(TUESDAY, date(2023, 2, 13), amount)])
    notes = run(prices(MONDAY, AGL=[cum, cum, ex]), share, hold={"AGL": 1}).summary["notes"]
    assert ["cents mixed with rand" in note for note in notes] == [True] * flagged


def test_a_forward_refuses_a_spot_in_rand_beside_dividends_in_cents(zarsim):
    Path("a.csv").write_text("share,ldt,pay,amount\nAGL,2023-02-07,2023-02-13,1200\n")
    line = "price forward AGL --date 2023-05-02 --carry-rate 8 --actions a.csv --spot"
    assert zarsim(f"{line} 60000").status == 0
    assert "one unit, rand or cents" in zarsim(f"{line} 600").err


def test_a_recorded_split_is_not_flagged(prices, run):
    share = Share("AGL", split=[Split(TUESDAY, 2)])
    assert run(prices(MONDAY, AGL=[100, 100, 50]), share, hold={"AGL": 1}).summary["notes"] == []


def test_the_data_command_names_splits_and_cents(prices, zarsim):
    wobble = 1 + 0.004 * np.sin(np.arange(60.0))
    cents = np.where(np.arange(60) < 45, 1, 100) * wobble
    data = prices(MONDAY, AGL=np.where(np.arange(60) < 30, 300, 100) * cents, SOL=70 * cents)
    data.round(2).to_csv("shares.csv", index=False)
    out = " ".join(zarsim("data shares.csv").out.split())
    assert out.count("looks like a 3-for-1 split") == 1
    assert out.count("looks like cents mixed with rand") == 2


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Dividend(TUESDAY, date(2023, 2, 6), 1), "before the dividend's last day to trade"),
        (lambda: Dividend(TUESDAY, TUESDAY, -1), "amount is -1"),
        (lambda: Dividend(date(2023, 2, 4), TUESDAY, 1), "a Saturday"),
        (lambda: Split(TUESDAY, 1), "new = 2"),
        (lambda: rights(closes=TUESDAY), "not after the last day to trade"),
        (lambda: Share("agl"), "in capitals"),
        (lambda: Equities(transfer_tax=0.25), "as a fraction"),
        (lambda: Equities(settlement_days=-1), "settlement_days"),
    ],
)
def test_bad_terms_are_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()


@pytest.mark.parametrize(
    ("share", "quotes", "words"),
    [
        (Share("AGL", dividend=[Dividend(TUESDAY, TUESDAY, 450)]), [100] * 3, "rand or cents"),
        (Share("AGL", dividend=[Dividend(TUESDAY, TUESDAY, 1)] * 2), [100] * 3, "two dividends"),
        (Share("AGL", split=[Split(TUESDAY, 2)] * 2), [100] * 3, "two splits"),
        (Share("AGL"), [100, 0, 100], "a price is above zero"),
    ],
)
def test_what_cannot_be_true_stops_the_run(prices, run, share, quotes, words):
    with pytest.raises(InputError, match=words):
        run(prices(MONDAY, AGL=quotes), share, hold={"AGL": 1})


ACTIONS = """share,action,last day to trade,ex date,pay,amount,new,old,price,closes
agl,final,2023-02-07,,2023-02-13,400,,,,
AGL,split,,2023-02-09,,,2,1,,
AGL,rights,2023-02-09,,,,1,1,1200,2023-02-13
AGK,dividend,2023-02-07,,2023-02-13,100,,,,
"""


def test_actions_from_a_file_in_cents_for_prices_in_rand(prices, run, cash, held, tmp_path):
    (file := tmp_path / "actions.csv").write_text(ACTIONS)
    data = prices(MONDAY, AGL=[100, 100, 96, 48, 30, 30, 30])
    given = Equities(shares=("AGL",)), CorporateActions(file, amounts="cents")
    result = run(data, *given, hold={"AGL": 10})
    assert (cash(result, "dividend"), held(result)) == ([("2023-02-13", 40)], {"AGL": 40})
    assert set(result.daily.nav) == {1_001_000}
    assert any("actions of AGK are not used" in note for note in result.summary["notes"])


SCENARIO = """capital = 1000
data = ["prices.csv"]
[equities]
shares = ["AGL"]
settlement_days = { 2000-01-01 = 5, 2016-07-11 = 3 }
[[strategy]]
use = "hold"
positions = { AGL = 1 }
"""


def test_a_bad_file_is_refused_with_each_line(prices, zarsim):
    prices(MONDAY, AGL=[100] * 3).to_csv("prices.csv", index=False)
    Path("s.toml").write_text(SCENARIO + '[[corporate_actions]]\nfile = "actions.csv"')
    Path("actions.csv").write_text(
        "share,action,ldt,pay,amount\nAGL,,2023-02-07,2023-02-01,4\nAGL,splt,2023-02-07,,\n"
        "AGL,special,2023-02-07,,4\n"
    )
    outcome = zarsim("run s.toml --out out")
    assert outcome.status == 2 and not Path("out").exists()
    assert "actions.csv, line 2: pay is 2023-02-01, before the dividend's last day" in outcome.err
    assert "line 3: splt is not a kind of action; did you mean split?" in outcome.err
    assert "line 4: a special row needs pay" in outcome.err


def test_a_dividend_paid_too_soon_is_refused_at_its_line_of_the_scenario(zarsim):
    dividend = "last_day_to_trade = 2023-02-07\npay = 2023-02-01\namount = 4"
    Path("s.toml").write_text(f'{SCENARIO}[[share]]\ncode = "SOL"\n[[share.dividend]]\n{dividend}')
    assert "s.toml, line 13: pay is 2023-02-01" in zarsim("run s.toml --out out").err

from datetime import date
from math import exp

import numpy as np
import pytest

from instruments.equity import Dividend, Equities, KFactor, RightsIssue, Share, ShareIndex, Split
from zarsim import Funding, Futures, InputError

MONDAY, TUESDAY, WEDNESDAY, THURSDAY = (date(2023, 2, day) for day in (6, 7, 8, 9))


def levels(result, code):
    return result.positions[result.positions.instrument == code].quote.tolist()


def test_the_index_table_of_west_6_2(prices, run):
    table = {
        "AAA": (4_000_000, [23, 24, 24, 24]),
        "BBB": (3_542_564, [1.2] * 4),
        "CCC": (10_000_500, [0.55] * 4),
        "DDD": (555_666, [300, 310, 34, 34]),
        "EEE": (4_040_400, [120, 120, 118, 118]),
        "FFF": (10_000_255, [12.55, 13, 13, 13]),
        "GGG": (1_078_989, [4.4, 4.5, 4.5, 4.5]),
        "HHH": (15_000_000, [3, 2.5, 2.5, None]),
        "III": (0, [None, None, 4.1, 4.2]),
    }
    members = {code: count for code, (count, _) in table.items() if count}
    index = ShareIndex("WEST", members, MONDAY, changes={THURSDAY: {"HHH": 0, "III": 10_000_000}})
    data = prices(MONDAY, **{code: closes for code, (_, closes) in table.items()})
    given = index, Equities(shares=tuple(table)), Share("DDD", split=[Split(TUESDAY, 10)])
    result = run(data, *given, hold={"WEST": 1}, studies=[KFactor("WEST")])
    assert np.round(levels(result, "WEST"), 2).tolist() == [1000, 1007.18, 1016.43, 1017.50]
    published = [51.9286834, 51.9286834, 57.3144941, 51.7378892]
    assert np.ravel(result.seen) == pytest.approx(published, abs=5e-8)
    later = run(data, *given, hold={"WEST": 1}, start=THURSDAY)
    assert levels(later, "WEST") == levels(result, "WEST")[-1:]


def test_wests_exercise_6_8_1(prices, run):
    members = {"AMS": 6_722_223, "BOC": 40e6, "MMD": 22_331_700, "ZZZ": 17.01e6, "ABC": 10_000_555}
    still = {"BOC": 4.52, "MMD": 3.2, "ZZZ": 0.45, "ABC": 7.2, "PAR": 12.02}
    data = prices(MONDAY, AMS=[22, 4.4], **still)
    index = ShareIndex("X", members, MONDAY, 8005.22, {TUESDAY: {"ZZZ": 0, "PAR": 10_000_270}})
    given = index, Equities(shares=tuple(still)), Share("AMS", split=[Split(MONDAY, 5)])
    result = run(data, *given, hold={"X": 1}, studies=[KFactor("X")])
    assert np.round(result.seen, 4).ravel().tolist() == [1602.7576, 1566.8818]
    assert levels(result, "X") == pytest.approx([8005.22] * 2)


def test_a_rights_issue_adds_its_shares_and_leaves_the_level(prices, run):
    issue = RightsIssue(last_day_to_trade=MONDAY, new=1, price=50, closes=THURSDAY)
    given = Share("A", rights_issue=[issue]), Share("B"), ShareIndex("X", {"A": 1, "B": 1}, MONDAY)
    result = run(prices(MONDAY, A=[100, 75, 100], B=[100] * 3), *given, hold={"X": 1})
    assert levels(result, "X") == pytest.approx([1000, 1000, 1000 * 300 / 250])


def test_a_holder_of_the_index_is_paid_its_members_dividends(prices, run, cash):
    share = Share("A", dividend=[Dividend(date(2023, 2, 24), date(2023, 2, 28), 10)])
    index = ShareIndex("X", {"A": 1, "B": 3}, date(2023, 2, 23))
    data = prices("2023-02-23", A=[100, 100] + [90] * 7, B=[100] * 9)
    result = run(data, share, Share("B"), index, hold={"X": 100})
    assert levels(result, "X")[2] == pytest.approx(975)
    assert cash(result, "dividend") == [("2023-03-06", 2500)]
    assert set(result.daily.nav) == {1_100_000}


def test_the_quoted_top_40_earns_the_given_yield(prices, run):
    data = prices("2023-02-23", TOP40=[73_000] * 9)
    result = run(data, Futures(dividend_yield=0.03), hold={"TOP40": 10})
    assert result.final_nav == 1_730_000 + 10 * 6 * 12  # six points a night


def test_members_dividends_set_the_fair_value_of_index_futures(prices, run):
    dividend = Dividend(date(2023, 3, 7), date(2023, 3, 13), 10, declared=MONDAY)
    index = ShareIndex("TOP40", {"A": 1, "B": 3}, MONDAY, 40_000)
    given = Share("A", dividend=[dividend]), Share("B"), index, Funding(carry_rate=0.08)
    result = run(prices(MONDAY, A=[100], B=[100]), *given, hold={"ALSI-MAR23": 1})
    fair = (40_000 - 1000 * exp(-0.08 * 35 / 365)) * exp(0.08 * 38 / 365)
    assert levels(result, "ALSI-MAR23") == [round(fair)]


@pytest.mark.parametrize(
    ("index", "words"),
    [
        (ShareIndex("X", {"A": 1, "C": 1}, MONDAY), "C is a member of X, but is not a share"),
        (ShareIndex("X", {"A": 1}, TUESDAY), "before its base date"),
        (
            ShareIndex("X", {"A": 1}, MONDAY, changes={WEDNESDAY: {"B": 1}}),
            "B begins on 2023-02-08, but is needed on 2023-02-07 .it is a member of X",
        ),
    ],
)
def test_an_index_that_cannot_be_worked_out_says_why(prices, run, index, words):
    data = prices(MONDAY, A=[1, 1, 1], B=[None, None, 1])
    with pytest.raises(InputError, match=words):
        run(data, Share("A"), Share("B"), index, hold={"X": 1})

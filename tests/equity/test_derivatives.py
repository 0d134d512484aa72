from datetime import date, timedelta
from math import exp, log

import numpy as np
import pytest
import QuantLib

from instruments.equity import (
    Dividend,
    Equities,
    EquityForward,
    EquityOption,
    ExpectedDividendYield,
    ForwardPrice,
    RightsIssue,
    Share,
    Split,
    Warrant,
)
from instruments.options import Volatility
from zarsim import Funding, InputError, Margin, MarginChange

MONDAY, TUESDAY = date(2023, 2, 6), date(2023, 2, 7)
EIGHT = Funding(carry_rate=0.08)


def dividend(last, amount, **terms):
    return Dividend(last, last + timedelta(7), amount, **terms)


def test_the_term_structure_follows_the_recursion_of_west_6_6(prices, run):
    coming = [
        dividend(date(2023, 3, 7), 3, declared=MONDAY),
        dividend(date(2023, 9, 5), 5, forecast=True),
    ]
    ends = [date(2023, 3, 7), date(2023, 3, 8), date(2023, 12, 1)]
    studies = [ForwardPrice("AGL", end) for end in ends]
    result = run(prices(MONDAY, AGL=[100]), Share("AGL", dividend=coming), EIGHT, studies=studies)

    def grow(days):
        return exp(0.08 * days / 365)

    cum = 100 * grow(29)
    ex = cum - 3 / grow(7)
    december = (ex * grow(182) - 5 / grow(7)) * grow(87)
    assert result.seen[0] == pytest.approx([cum, ex * grow(1), december])


def test_wests_exercise_6_8_4_by_stepping_through_its_dates(prices, run):
    today, end = date(2008, 8, 29), date(2012, 12, 31)
    dividends = [
        dividend(date(2007, 11, 30), 2),
        dividend(date(2008, 4, 11), 1.5),
        dividend(date(2008, 10, 3), 0.5, special=True, declared=today),
        dividend(date(2008, 11, 28), 2.5, forecast=True),
    ]
    given = Share("ABC", dividend=dividends), Funding(carry_rate=0.11)
    result = run(prices(today, ABC=[100]), *given, studies=[ExpectedDividendYield("ABC", end)])

    def grow(days):
        return exp(0.11 * days / 365)

    april = (1.5 / grow(7)) / (100 / grow(140) + 1.5 / grow(7))
    special = (0.5 / grow(7)) / (100 * grow(35))
    november = (2.5 / grow(7)) / (100 * grow(35) * (1 - special) * grow(56))
    lost = log(1 - special) + 4 * log(1 - april) + 5 * log(1 - november)
    assert result.seen[0] == pytest.approx([-lost * 365 / (end - today).days])


def test_no_dividend_in_the_term_means_no_yield(prices, run):
    paid = [dividend(date(2007, 6, 18), 4.5), dividend(date(2007, 12, 18), 3.75)]
    studies = [ExpectedDividendYield("ABC", date(2008, month, 26)) for month in (5, 8)]
    result = run(prices("2008-02-26", ABC=[122]), Share("ABC", dividend=paid), studies=studies)
    assert result.seen[0] == pytest.approx([0, -log(1 - 4.5 / 130.25) * 365 / 182])


def test_a_dividend_is_not_known_until_it_is_declared(prices, run, cash):
    last = date(2023, 3, 7)
    dividends = [dividend(last, 2, forecast=True), dividend(last, 3, declared=TUESDAY)]
    given = Share("AGL", dividend=dividends), Share("SOL", dividend=[dividend(last, 3)])
    studies = [ForwardPrice(code, date(2023, 3, 16)) for code in ("AGL", "SOL")]
    data = prices(MONDAY, AGL=[100] * 27, SOL=[100] * 27)
    result = run(data, *given, studies=studies, hold={"AGL": 1})
    assert result.seen[:2] == [pytest.approx([98, 100]), pytest.approx([97, 100])]
    assert [day[1] for day in result.seen[10:12]] == pytest.approx([100, 97])  # ten days' notice
    assert cash(result, "dividend") == [("2023-03-14", 3)]


def test_last_years_dividend_repeats_at_the_same_yield_after_a_split(prices, run):
    share = Share("AGL", dividend=[dividend(date(2022, 6, 7), 4)], split=[Split(MONDAY, 4)])
    studies = [ForwardPrice("AGL", date(2023, 12, 1))]
    seen = run(prices(MONDAY, AGL=[96, 24]), share, studies=studies).seen
    assert np.ravel(seen) == pytest.approx([96 * 0.96, 24 * 0.96])


def test_forwards_can_take_their_rates_from_a_curve(prices, run):
    data = prices(MONDAY, AGL=[100], JIBAR3M=[0.08], SWAP1Y=[0.09])
    studies = [ForwardPrice("AGL", date(2023, 5, 8))]
    seen = run(data, Share("AGL"), Equities(curve="swap"), studies=studies).seen
    assert seen[0] == pytest.approx([100 * (1 + 0.08 * 91 / 365)])


def test_a_future_does_not_jump_at_the_ex_date_and_delivers_shares(prices, run, cash, held):
    share = Share("AGL", prices="cents", dividend=[dividend(date(2023, 3, 14), 400)])
    data, orders = prices("2023-03-13", AGL=[10_400] * 2 + [10_000] * 7), {0: {"AGL-MAR23": 2}}
    result = run(data, share, orders=orders)
    assert set(result.positions.quote[result.positions.instrument == "AGL-MAR23"]) == {100}
    assert held(result) == {"AGL": 200}
    assert cash(result, "settlement") == [("2023-03-22", -20_000)]
    assert cash(result, "tax") == [("2023-03-22", -50)]
    assert held(run(data, share, Equities(futures_settle="cash"), orders=orders)) == {}


def test_futures_and_options_follow_a_split(prices, run, held):
    share, level = Share("AGL", split=[Split(TUESDAY, 2)]), Volatility(at_the_money={"AGL": 0.3})
    hold = {"AGL-JUN23": 3, "AGL-JUN23-P200": 5, "AGL-JUN23-P100": -1}
    terms = {"hold": hold, "orders": {1: {"AGL-JUN23-C210": 2}}, "fill": "next_close"}
    split = run(prices(MONDAY, AGL=[200, 200, 101, 102]), share, level, **terms)
    whole = run(prices(MONDAY, AGL=[200, 200, 202, 204]), Share("AGL"), level, **terms)
    options = {"AGL-JUN23-P100": 10, "AGL-JUN23-P50": -2, "AGL-JUN23-C105": 4}
    assert held(split) == {"AGL-JUN23": 6, **options}
    # Each contract's value is rounded to the rand.
    assert split.daily.nav.tolist() == pytest.approx(whole.daily.nav.tolist(), abs=12)
    parts = [one.attribution.groupby("part").amount.sum() for one in (split, whole)]
    assert parts[0].sub(parts[1], fill_value=0).abs().max() < 12


def test_scenario_margin_offsets_a_future_with_its_put(prices, run):
    data = prices(MONDAY, AGL=[200])
    given = Share("AGL"), Margin(imr={"AGL": 2000}), Volatility(at_the_money={"AGL": 0.3})

    def margin(hold):
        return run(data, *given, hold=hold).daily.initial_margin.iloc[0]

    def put(future, volatility):
        deviation = volatility * (38 / 365) ** 0.5
        return 100 * QuantLib.blackFormula(QuantLib.Option.Put, 200, future, deviation)

    assert margin({"AGL-MAR23": 10}) == 20_000
    worst = 2000 - (put(180, 0.265) - put(200, 0.3))
    assert margin({"AGL-MAR23": 10, "AGL-MAR23-P200": 10}) == pytest.approx(10 * worst, abs=11)


def test_estimated_margin_takes_no_notice_of_a_split(prices, run):
    closes = 100 * np.exp(np.random.default_rng(1).normal(0, 0.01, 90).cumsum())
    data = prices(MONDAY, AGL=closes)
    earlier = data.assign(AGL=np.where(data.date <= date(2023, 3, 7), 5, 1) * closes)
    terms = {"hold": {"AGL-SEP23": 1}, "start": data.date.iloc[-1]}
    split = run(earlier, Share("AGL", split=[Split(date(2023, 3, 7), 5)]), **terms)
    assert split.daily.initial_margin.equals(run(data, Share("AGL"), **terms).daily.initial_margin)


def test_a_given_margin_is_flagged_at_a_split_unless_it_is_restated(prices, run):
    share = Share("AGL", split=[Split(MONDAY, 4)])

    def flagged(*changes):
        margin = Margin(imr={"AGL": 4000}, change=changes)
        result = run(prices(MONDAY, AGL=[200, 50]), share, margin, hold={"AGL-MAR23": 1})
        return any("does not follow its split" in note for note in result.summary["notes"])

    assert flagged()
    assert not flagged(MarginChange(date=TUESDAY, imr={"AGL": 1000}))


def test_a_rights_issue_scales_futures_by_the_cum_over_the_ex_price(prices, run, held):
    issue = RightsIssue(last_day_to_trade=MONDAY, new=1, price=60, closes=date(2023, 2, 17))
    share, hold = Share("AGL", rights_issue=[issue]), {"AGL-MAR23": 8}
    result = run(prices(MONDAY, AGL=[100, 80]), share, hold=hold)
    assert (held(result), result.final_nav) == ({"AGL-MAR23": 10}, 1_000_000)
    with pytest.raises(InputError, match="without AGL's price"):
        run(prices(MONDAY, **{"AGL-MAR23": [100, 80]}), share, hold=hold)


def test_a_forward_is_the_share_less_its_dividends_and_the_strike(prices, run, cash):
    share = Share("AGL", dividend=[dividend(TUESDAY, 3)], split=[Split(date(2023, 2, 8), 2)])
    data, terms = prices(MONDAY, AGL=[100, 100, 97, 49, 50]), ("F", "AGL", date(2023, 2, 10), 95)
    result = run(data, share, EquityForward(*terms, struck=MONDAY), EIGHT, hold={"F": 1000})
    value = 100 - 3 * exp(-0.08 * 8 / 365) - 95 * exp(-0.08 * 4 / 365)
    assert result.positions.value.iloc[0] == round(1000 * value, 2)
    assert cash(result, "settlement") == [("2023-02-10", 5000)]
    with pytest.raises(InputError, match="F needs struck"):
        run(data, share, EquityForward(*terms), hold={"F": 1})


@pytest.mark.parametrize("call", [True, False])
def test_a_warrant_is_black_scholes_over_its_ratio(prices, run, call):
    warrant = Warrant("W", "AGL", date(2024, 2, 6), 11_000, call=call, volatility=0.3, ratio=10)
    share = Share("AGL", prices="cents", dividend=[dividend(date(2023, 9, 5), 500, forecast=True)])
    result = run(prices(MONDAY, AGL=[10_000]), share, warrant, EIGHT, hold={"W": 10_000})
    spot = 100 - 5 * exp(-0.08 * 218 / 365)
    payoff = QuantLib.PlainVanillaPayoff(QuantLib.Option.Call if call else QuantLib.Option.Put, 110)
    peer = QuantLib.BlackCalculator(payoff, spot * exp(0.08), 0.3, exp(-0.08))
    risk = result.risk.iloc[0]
    assert result.positions.value.iloc[0] == pytest.approx(1000 * peer.value(), abs=0.01)
    assert risk.delta == pytest.approx(1000 * spot * peer.delta(spot), abs=0.01)
    assert risk.vega == pytest.approx(10 * peer.vega(1), abs=0.01)
    assert risk.rand_per_point == pytest.approx(-peer.rho(1) / 10, abs=0.01)


def test_a_warrant_is_paid_for_cannot_be_shorted_and_pays_out(prices, run, cash):
    warrant = Warrant("W", "AGL", date(2023, 2, 9), 100, ratio=10)
    data = prices(MONDAY, AGL=[100, 101, 102, 105, 105, 105, 105], W=[0.2] + [None] * 6)
    result = run(data, Share("AGL"), warrant, orders={0: {"W": 1000}, 1: {"W": -1001}})
    assert cash(result, "settlement") == [("2023-02-09", -200), ("2023-02-14", 500)]
    assert "a warrant cannot be sold short" in result.events.detail.iloc[0]
    assert result.positions.source.tolist() == ["quoted", "modelled", "modelled"]
    assert 0.1 < result.positions.quote.iloc[1] < 0.3
    assert result.attribution.query("part == 'unexplained'").amount.abs().sum() < 0.05


def test_an_option_with_no_volatility_says_what_to_add(prices, run):
    option = EquityOption("P", "TOP40", date(2023, 6, 15), 70_000, call=False)
    with pytest.raises(InputError, match=r"needs 25 daily returns.*ALSI:vol"):
        run(prices(MONDAY, TOP40=[70_000]), option, hold={"P": -1})


@pytest.mark.parametrize(("unit", "share", "future"), [("cents", 40_000, 40_500), ("rand", 400, 4)])
def test_a_future_in_the_wrong_unit_is_refused(prices, run, unit, share, future):
    data = prices(MONDAY, AGL=[share] * 2, **{"AGL-MAR23": [future] * 2})
    with pytest.raises(InputError, match=f"AGL-MAR23 is {future} when AGL is R400.00"):
        run(data, Share("AGL", prices=unit), hold={"AGL-MAR23": 1})


@pytest.mark.parametrize(
    ("strike", "premium", "rights", "flagged"),
    [
        (400, 0.45, 330, ""),
        (40_000, 0.45, 330, "W is struck at 40000"),
        (400, 45, 330, "W is 45, more than it can be worth"),
        (400, 0.45, 3.3, "rights of 2023-02-06 are at 3.3"),
    ],
)
def test_terms_in_the_wrong_unit_are_flagged(prices, run, strike, premium, rights, flagged):
    issue = RightsIssue(last_day_to_trade=MONDAY, new=1, old=5, price=rights, closes=TUESDAY)
    warrant = Warrant("W", "AGL", date(2023, 12, 14), strike, MONDAY, volatility=0.3, ratio=100)
    data = prices(MONDAY, AGL=[400, 390], W=[premium] * 2)
    result = run(data, Share("AGL", rights_issue=[issue]), warrant, hold={"W": 1000})
    notes = [note for note in result.summary["notes"] if "cents mixed with rand" in note]
    assert [flagged in note for note in notes] == [True] * bool(flagged)


def test_a_single_stock_contract_is_priced_once_it_is_said_to_be_one(zarsim):
    option = "price option AGL-MAR24-P450 --date 2024-01-15 --future 460 --vol 30"
    assert "if AGL is a share, add --share" in zarsim(option).err
    put = QuantLib.blackFormula(QuantLib.Option.Put, 450, 460, 0.3 * (65 / 365) ** 0.5)
    assert zarsim(f"{option} --share --json").json["contract_value"] == round(100 * put)
    future = zarsim("price future AGL-MAR24 --level 450.25 --share --json").json
    assert (future["close_out"], future["contract_value"]) == ("2024-03-20", 45_025)
    assert "leave out --share" in zarsim("price future ALSI-MAR24 --level 70000 --share").err

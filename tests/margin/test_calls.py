from datetime import date

import pytest

from instruments import Funding
from instruments.options import black
from instruments.rates import Note
from simulator import Execution, Strategy, Transfer
from strategies import Hold

ALSI = "ALSI-MAR20"
IMR = {"ALSI": 30_000}
FALL = {ALSI: [50_000, 50_000, 48_000], "R186": 0.085}
"""Ten long contracts lose R200,000 on Wednesday the 8th, which is due on Thursday."""
LONG = Hold(positions={ALSI: 10})
WITH_BONDS = Hold(positions={ALSI: 10, "R186": 1_000_000})


@pytest.fixture
def short_of_cash(run):
    """R300,000 goes to initial margin, so the call is for R150,000."""

    def short_of_cash(*strategies, series=FALL, **rules):
        return run(series, *strategies, **{"days": 7, "capital": 350_000, "imr": IMR} | rules)

    return short_of_cash


def log(result):
    kinds = ("margin_call", "call_met", "close_out", "ruin")
    return [(e.date.day, e.kind) for e in result.events.itertuples() if e.kind in kinds]


def detail(result, kind):
    return " ".join(result.events.detail[result.events.kind == kind])


def held(result, code):
    positions = result.positions
    last = positions[(positions.date == result.daily.index[-1]) & (positions.instrument == code)]
    return last.quantity.sum()


MET = [(9, "margin_call"), (10, "call_met")]


def test_margin_flows_come_a_business_day_later(run):
    class Buys(Strategy):
        def on_close(self, desk):
            if desk.day < 2:
                desk.book_trade(ALSI, (10, 5)[desk.day], quote=(50_000, 50_300)[desk.day])

    flows = run({ALSI: [50_200, 50_100]}, Buys(), imr=IMR).cashflows
    flows = flows[flows.kind == "variation_margin"]
    assert [(f.date.day, f.amount) for f in flows.itertuples()] == [(7, 20_000), (8, -20_000)]


def test_an_unmet_call_is_closed_out_at_the_next_close_at_a_cost(short_of_cash):
    result = short_of_cash(LONG)
    assert log(result) == [(9, "margin_call"), (10, "close_out")]
    assert "R150,000.00 short" in detail(result, "margin_call")
    assert result.daily.cash.iloc[-1] == 350_000 - 200_000 - 0.005 * 10 * 480_000
    assert result.daily.initial_margin.iloc[-1] == 0


def test_the_credit_line_meets_margin_before_any_call(short_of_cash):
    assert log(short_of_cash(LONG, settings=[Funding(credit_line=150_000)])) == []


def test_money_paid_in_meets_a_call_and_a_new_loss_is_a_new_call(short_of_cash):
    paid_in = [Transfer(date(2020, 1, 10), 150_000)]
    assert log(short_of_cash(LONG, settings=paid_in)) == MET
    again = short_of_cash(LONG, series={ALSI: [*FALL[ALSI], 47_900]}, settings=paid_in)
    assert log(again) == [*MET, (10, "margin_call"), (13, "close_out")]


def test_ruin_is_recorded_though_the_market_recovers(short_of_cash):
    result = short_of_cash(LONG, series={ALSI: [50_000, 50_000, 46_000, 50_000]})
    assert log(result) == [(8, "ruin"), *MET]
    assert result.daily.nav.iloc[-1] == 350_000


class Answers(Hold):
    answer: object

    def on_margin_call(self, desk, shortfall):
        self.answer(desk, shortfall)


@pytest.mark.parametrize(
    "answer",
    [
        lambda desk, shortfall: desk.order(ALSI, -shortfall / 30_000),
        lambda desk, _: desk.order("R186", -200_000, settle=date(2020, 1, 10)),
        lambda desk, _: desk.carry("R186", -200_000, date(2020, 2, 3), settle=desk.today),
        lambda desk, shortfall: desk.draw_credit(shortfall),
    ],
    ids=["cut", "sell", "carry", "credit"],
)
def test_a_strategy_can_answer_a_call(short_of_cash, answer):
    strategy = Answers(positions=WITH_BONDS.positions, answer=answer)
    assert log(short_of_cash(strategy, standby_credit=1e6)) == MET


def test_bonds_sold_for_t_plus_3_come_too_late(short_of_cash):
    late = Answers(positions=WITH_BONDS.positions, answer=lambda d, _: d.order("R186", -200_000))
    assert log(short_of_cash(late)) == [(9, "margin_call"), (10, "close_out")]


def test_the_account_cuts_no_more_than_it_must(short_of_cash):
    result = short_of_cash(LONG, on_call=("cut",))
    assert (log(result), held(result, ALSI)) == (MET, 5)
    costly = short_of_cash(LONG, on_call=("cut",), settings=[Execution(fee_per_contract=10)])
    assert (log(costly), held(costly, ALSI)) == (MET, 4)


def test_the_account_sells_just_enough_bonds(short_of_cash):
    costs = Execution(spread_bp=4, fee_bp=2)
    result = short_of_cash(WITH_BONDS, on_call=("sell", "cut"), settings=[costs])
    assert (log(result), held(result, ALSI)) == (MET, 10)
    assert 0 <= result.daily.cash.iloc[-1] < 50


def test_the_account_carries_bonds_and_rolls_the_carry(short_of_cash):
    funding = [Funding(carry_rate=0.07)]
    result = short_of_cash(WITH_BONDS, on_call=("carry",), days=20, settings=funding)
    assert (log(result), held(result, "R186")) == (MET, 1_000_000)
    assert result.daily.cash.iloc[4:].between(0, 5).all()


def test_answers_are_tried_in_turn(short_of_cash):
    result = short_of_cash(LONG, on_call=("credit", "carry", "cut"), standby_credit=100_000)
    assert (log(result), held(result, ALSI)) == (MET, 8)
    assert "R100,000.00 of standby credit" in detail(result, "credit_drawn")


def test_the_deposit_bears_losses_down_to_the_maintenance_level(run):
    series = {ALSI: [50_000, 49_600, 49_300, 49_200, 49_300]}
    result = run(series, LONG, days=6, capital=1e6, imr=IMR, maintenance=0.75)
    assert result.daily.cash.tolist() == [1e6, 700_000, 700_000, 700_000, 620_000, 630_000]
    assert set(result.daily.initial_margin) == {300_000}


def test_a_brokers_multiplier_brings_the_call_sooner(short_of_cash):
    assert log(short_of_cash(LONG, multiplier=1.25))[0] == (7, "margin_call")


def test_closing_out_an_option_costs_its_delta_in_futures(short_of_cash):
    book = Hold(positions={ALSI: 10, f"{ALSI}-C48000": 1})
    result = short_of_cash(book, series=FALL | {"ALSI:vol": 0.2})
    up, down = black([48_001, 47_999], 48_000, 0.2, 69 / 365, call=True)
    assert f"R{0.005 * 480_000 * (up - down) / 2:,.2f}" in detail(result, "close_out")


def test_a_strategy_can_ask_what_margin_a_deal_would_need(run):
    class Asks(Hold):
        def on_close(self, desk):
            desk.record("now", desk.initial_margin())
            desk.record("after", desk.initial_margin({ALSI: -4}))

    measures = run(FALL, Asks(positions={ALSI: 10}), days=1, imr=IMR).measures
    assert measures.value.tolist() == [300_000, 180_000]


@pytest.mark.parametrize("answer", ["credit", "carry", "sell"])
def test_an_answer_allows_for_the_interest_of_a_months_end(short_of_cash, answer):
    series = FALL | {ALSI: [*[50_000] * 18, 48_000]}  # the call is on Friday 31 January
    funding = Funding(overdraft_rate=0.12, credit_line=350_000)
    rules = {"on_call": (answer,), "standby_credit": 1e6, "settings": [funding]}
    result = short_of_cash(WITH_BONDS, series=series, days=22, capital=0, **rules)
    assert log(result) == [(31, "margin_call"), (3, "call_met")]


def test_an_answer_allows_for_the_nightly_cover_of_a_short(short_of_cash):
    book = Hold(positions={ALSI: 10, "R186": -1_000_000})
    result = short_of_cash(book, capital=1_460_000, on_call=("cut",))
    assert log(result) == MET


def test_an_answer_allows_for_the_nightly_funding_of_a_long(short_of_cash):
    """R400,000 of bonds raise about R444,000 of the R500,000, so two contracts must go."""
    book = Hold(positions={ALSI: 10, "R186": 400_000})
    rules = {"on_call": ("carry", "sell", "cut"), "settings": [Funding(fund_longs=True)]}
    result = short_of_cash(book, capital=0, **rules)
    assert (log(result), held(result, ALSI), held(result, "R186")) == (MET, 8, 400_000)


def test_selling_a_funded_bond_raises_its_haircut(short_of_cash):
    book = Hold(positions={ALSI: 10, "R186": 500_000})
    rules = {"on_call": ("sell",), "settings": [Funding(fund_longs=True, haircut=0.2)]}
    assert log(short_of_cash(book, capital=0, **rules)) == MET


def test_an_answer_allows_for_the_mornings_swap_payment(short_of_cash):
    """The swap pays 2% for 92 days on R10m, R50,411, on the day that the call falls due."""
    book = Hold(positions={ALSI: 10, "SWAP1Y-2019-10-10@9": 10_000_000})
    series = {ALSI: [*[50_000] * 72, 48_000], "JIBAR3M": 0.07, "SWAP1Y": 0.09}
    result = short_of_cash(book, series=series, past=70, on_call=("cut",))
    assert (log(result), held(result, ALSI)) == (MET, 3)
    ends_on_the_call = short_of_cash(book, series=series, past=70, days=4, on_call=("cut",))
    assert held(ends_on_the_call, ALSI) == 3


@pytest.mark.parametrize("index", ["ZARONIA", "PRIME"])
def test_an_answer_on_the_last_day_counts_the_night_of_interest_still_to_run(short_of_cash, index):
    """The call is on Thursday 30 January, and the loan's interest is due on Friday morning."""
    loan = Note("LOAN", date(2019, 10, 31), date(2020, 7, 31), index)
    series = {ALSI: [*[50_000] * 77, 48_000], "ZARONIA": 0.07, "OIS1Y": 0.07, "PRIME": 0.1}
    series |= {"JIBAR3M": 0.07, "SWAP1Y": 0.07}
    rules = {"series": series, "past": 60, "on_call": ("credit",), "standby_credit": 1e7}
    book = Hold(positions={ALSI: 10, "LOAN": -10_000_000})
    cut, whole = (short_of_cash(book, instruments=[loan], days=n, **rules) for n in (19, 22))
    assert log(whole)[-2:] == [(30, "margin_call"), (31, "call_met")]
    assert detail(cut, "credit_drawn") == detail(whole, "credit_drawn") != ""


def test_credit_covers_a_fixing_that_the_close_could_not_know(short_of_cash):
    book = Hold(positions={ALSI: 10, "FRA-2020-01-10@7": 10_000_000})
    series = FALL | {"JIBAR3M": [*[0.07] * 4, 0.06], "SWAP1Y": 0.07}
    result = short_of_cash(book, series=series, on_call=("credit",), standby_credit=1e6)
    assert log(result) == MET


def test_scrip_that_covers_another_books_short_is_not_carried_out(short_of_cash):
    short = Hold(positions={"R186": -1_000_000})
    result = short_of_cash(WITH_BONDS, short, on_call=("carry", "cut"))
    assert (log(result), held(result, ALSI)) == (MET, 5)
    assert "carried" not in detail(result, "call_answered")


def test_a_close_out_costs_only_the_accounts_net_position(short_of_cash):
    result = short_of_cash(Hold(positions={ALSI: 30}), Hold(positions={ALSI: -20}))
    assert result.daily.cash.iloc[-1] == 350_000 - 200_000 - 0.005 * 10 * 480_000


def test_a_call_with_nothing_left_to_close_is_logged_as_unmet(short_of_cash):
    result = short_of_cash(LONG, series={ALSI: [50_000, 50_000, 46_000]}, on_call=("cut",))
    assert "R50,000.00 short" in detail(result, "call_unmet")

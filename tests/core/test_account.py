"""The call account, orders and their costs, and what a strategy can see."""

import numpy as np
import pandas as pd
import pytest

from strategies import Dv01Hedge, Hold, TargetWeights
from tests.core.support import Script, buy, day, events, flows, held, market, play
from zarsim import Bond, Execution, Funding, InputError, Margin, Strategy, Transfer, backtest

AUGUST = market("2005-08-22", "2005-09-09", R186=0.075)


def test_interest_accrues_daily_and_each_calendar_month_is_paid_in_the_next():
    data = market("2024-05-02", "2024-07-02", REPO={"2024-05-02": 0.073, "2024-05-22": 0.0365})
    result = play(data, {}, capital=1_000_000, settings=[Funding(cash_rate="REPO")])
    may = 20 * 200 + 10 * 100
    june = 2 * 100 + 28 * (1_000_000 + may) * 0.0365 / 365  # May's is paid on Monday the 3rd
    assert flows(result, "interest") == {"2024-06-03": may, "2024-07-01": round(june, 2)}
    assert result.daily.nav["2024-05-06"] == 1_000_800


def test_an_overdraft_pays_its_own_rate():
    funding = Funding(overdraft_rate=0.1095, credit_line=2_000_000)
    result = play(
        AUGUST, {"2005-08-23": buy("R186", 1_500_000)}, capital=1_003_206.35, settings=[funding]
    )
    assert flows(result, "interest") == {"2005-09-01": -6 * 300}


def test_an_order_that_cannot_be_funded_is_refused_with_its_shortfall():
    steps = {"2005-08-23": buy("R186", 1_500_000)}
    result = play(AUGUST, steps, capital=1_000_000, settings=[Funding(credit_line=1_000_000)])
    assert events(result, "order_refused") == [
        ("2005-08-23", "buy 1,500,000 R186: the account is R3,206.35 short")
    ]


@pytest.mark.parametrize("end", ["2005-12-13", "2005-12-30"])
def test_a_coupon_due_after_t_plus_3_pays_for_nothing_however_soon_the_run_ends(end):
    data = market("2005-12-01", end, R186=0.075)  # R52,500 is paid on the 21st
    holder = Hold(positions={"R186": 1_000_000})
    result = play(data, {"2005-12-12": buy("R186", 30_000)}, holder, capital=0)
    assert [when for when, _ in events(result, "order_refused")] == ["2005-12-12"]


def test_unsettled_purchases_count_against_the_next_order():
    steps = {
        "2005-08-22": buy("R186", 1_000_000),
        "2005-08-23": buy("R186", 1_000_000, cut_to=100_000),
    }
    assert play(AUGUST, steps, capital=2_000_000).trades.quantity.tolist() == [1_000_000, 400_000]


def test_a_booked_trade_ignores_the_line_and_a_sale_that_reduces_it_is_accepted():
    steps = {
        "2005-08-23": lambda desk: desk.book_trade("R186", 1_500_000),
        "2005-08-29": buy("R186", -100_000),
    }
    result = play(AUGUST, steps, capital=0)
    assert result.trades.quantity.tolist() == [1_500_000, -100_000]
    assert [when for when, _ in events(result, "credit_line_exceeded")] == ["2005-08-26"]
    assert result.summary["total_return"] is None


def test_ruin_is_recorded_though_the_market_recovers():
    data = market(
        "2005-08-22",
        "2005-08-31",
        R186={"2005-08-22": 0.075, "2005-08-24": 0.09, "2005-08-25": 0.07},
    )
    result = play(
        data, {"2005-08-22": lambda desk: desk.book_trade("R186", 10**7)}, capital=500_000
    )
    assert [when for when, _ in events(result, "ruin")] == ["2005-08-24"]
    assert result.final_nav > 500_000


def test_money_paid_in_is_not_a_return():
    result = play(AUGUST, {}, capital=100, settings=[Transfer(day("2005-08-27"), 900)])
    assert flows(result, "transfer") == {"2005-08-29": 900}
    assert (result.final_nav, result.summary["total_return"]) == (1_000, 0)


def test_orders_fill_at_the_next_close_by_default():
    data = market("2005-08-22", "2005-08-31", R186={"2005-08-22": 0.08, "2005-08-23": 0.075})
    result = backtest(data, Script(steps={"2005-08-22": buy("R186", 1_500_000)}), capital=3e6)
    assert flows(result, "settlement") == {"2005-08-26": -2_003_206.35}


def test_a_book_buys_at_the_offer_and_sells_at_the_bid_and_pays_its_fees():
    costs = Execution(fill="same_close", spread_bp={"bond": 4}, fee_per_trade=50, fee_bp=1)
    steps = {"2005-08-23": buy("R186", 1_500_000), "2005-08-24": buy("R186", -1_500_000)}
    result = play(AUGUST, steps, settings=[costs])
    assert result.trades.quote.tolist() == pytest.approx([0.0748, 0.0752])
    assert result.trades.spread[0] == pytest.approx(2 * 1.5 * 1307.45, rel=0.002)
    assert flows(result, "fee")["2005-08-26"] == -(50 + 200.32)


def test_a_cost_under_a_mistyped_name_is_refused():
    with pytest.raises(InputError, match=r"spread_bp names bonds.*did you mean bond\?"):
        play(AUGUST, {}, settings=[Execution(spread_bp={"bonds": 2})])


def test_crossed_quotes_are_refused():
    data = market("2005-08-22", "2005-08-24", R186__bid=0.074, R186__offer=0.076)
    with pytest.raises(InputError, match="bid and offer cross on 2005-08-22"):
        play(data, {"2005-08-22": buy("R186", 1)})


def test_a_limit_order_waits_for_its_yield_or_lapses():
    data = market("2005-08-22", "2005-08-31", R186={"2005-08-22": 0.075, "2005-08-25": 0.078})

    def place(desk):
        desk.order("R186", 100, limit=0.078)
        desk.order("R186", -200, limit=0.074, until=day("2005-08-26"))

    result = play(data, {"2005-08-22": place})
    assert [(str(t.date.date()), t.quantity) for t in result.trades.itertuples()] == [
        ("2005-08-25", 100)
    ]
    assert [when for when, _ in events(result, "order_lapsed")] == ["2005-08-29"]


def test_an_order_waits_for_a_fresh_quote():
    data = market(
        "2005-08-22",
        "2005-08-31",
        R186={"2005-08-22": 0.075, "2005-08-23": None, "2005-08-25": 0.08},
    )
    result = play(data, {"2005-08-23": buy("R186", 100)})
    assert (str(result.trades.date[0].date()), result.trades.quote[0]) == ("2005-08-25", 0.08)


def test_a_gap_is_bridged_for_stale_days_and_then_stops_the_run():
    data = market(
        "2005-08-22",
        "2005-09-09",
        R186={"2005-08-22": 0.075, "2005-08-23": None, "2005-08-31": 0.08},
    )
    book = Hold(positions={"R186": 100})
    with pytest.raises(
        InputError,
        match="R186 has a gap after its quote on 2005-08-22, but is needed on 2005-08-30",
    ):
        backtest(data, book, capital=0)
    sources = backtest(data, book, capital=0, stale_days={"R186": 6}).positions.source
    assert sources.tolist()[:8] == ["quoted", *["stale"] * 6, "quoted"]


def test_a_row_on_a_holiday_is_not_a_quote():
    dates = pd.to_datetime(["2024-06-14", "2024-06-17", "2024-06-19"])
    data = pd.DataFrame({"date": dates, "R186": [0.09, 0.2, 0.091]})
    result = backtest(data, Hold(positions={"R186": 100}), capital=0)
    assert result.positions.quote.tolist() == [0.09, 0.09, 0.091]


def test_history_ends_today_reaches_before_the_run_and_is_a_copy():
    data = market(
        "2005-08-22", "2005-08-31", R186={f"2005-08-{d}": d / 1000 for d in range(22, 32)}
    )
    seen = []
    steps = {"2005-08-24": lambda desk: seen.append(desk.market.history("R186", days=5))}
    play(data, steps, start="2005-08-24")
    np.testing.assert_array_equal(seen[0], [np.nan, np.nan, 0.022, 0.023, 0.024])
    assert seen[0].base is None


def test_target_weights_rebalance_on_schedule_in_lots():
    strategy = TargetWeights(weights={"R186": 0.5}, every=10, lot=100_000)
    data = market("2005-08-23", "2005-09-30", R186={"2005-08-23": 0.075, "2005-09-01": 0.10})
    result = backtest(data, strategy, capital=10_000_000, settings=[Execution(fill="same_close")])
    assert result.trades.quantity[0] == 3_700_000  # R5m at 133.54709
    assert result.trades.date.astype(str).tolist() == ["2005-08-23", "2005-09-06"]


def test_a_fully_invested_book_is_cut_to_its_cash_and_never_overdrawn():
    data = market("2005-08-22", "2005-09-30", R186={"2005-08-22": 0.08, "2005-08-23": 0.075})
    result = backtest(data, TargetWeights(weights={"R186": 1.0}), capital=2_003_206.35)
    assert result.trades.quantity[0] == pytest.approx(1_500_000, abs=1)
    assert result.daily.cash.min() >= 0


def test_the_weight_of_a_bond_not_yet_quoted():
    data = market("2015-03-02", "2015-03-06", R186=0.075, R2035={"2015-03-05": 0.08})
    weights = {"R186": 0.4, "R2035": 0.4}
    with pytest.raises(InputError, match="R2035 begins on 2015-03-05, but is needed on 2015-03-02"):
        backtest(data, TargetWeights(weights=weights), capital=1e6)
    for choice, share in (("cash", 0.4), ("spread", 0.8)):
        result = backtest(data, TargetWeights(weights=weights, unquoted=choice), capital=1e6)
        assert result.trades.consideration.sum() == pytest.approx(share * 1e6, rel=1e-3)


def test_a_dv01_hedge_offsets_a_parallel_move():
    moves = {"R186": 0.08, "R2030": 0.09}
    data = market(
        "2019-08-05",
        "2019-08-30",
        **{c: {"2019-08-05": y, "2019-08-21": y + 0.002} for c, y in moves.items()},
    )
    result = backtest(
        data,
        Hold(positions={"R2030": 10**8}),
        Dv01Hedge(instrument="R186", every=99),
        capital=10**7,
    )
    risk = {
        c: Bond.government(c).sensitivities(y, "2019-08-08").rand_per_point
        for c, y in moves.items()
    }
    assert held(result, "2019-08-06")["R186"] == round(-(10**8) * risk["R2030"] / risk["R186"])
    assert abs(result.daily.nav.diff()["2019-08-21"]) < 0.02 * 20 * 100 * risk["R2030"]


def test_a_users_own_rate_in_percent_in_a_dataframe_is_refused():
    with pytest.raises(InputError, match="CALL is 825% on 2005-08-22"):
        play(
            market("2005-08-22", "2005-08-24", CALL=8.25), {}, settings=[Funding(cash_rate="CALL")]
        )


def test_a_long_cpi_file_does_not_set_the_default_start():
    cpi = pd.DataFrame({"date": pd.date_range("2000-01-01", "2006-01-01", freq="MS"), "CPI": 100.0})
    summary = play([AUGUST, cpi], {}).summary
    assert (summary["start"], summary["end"]) == ("2005-08-22", "2005-09-09")


@pytest.mark.parametrize(("contracts", "accepted"), [(-5, True), (5, False), (-50, False)])
def test_a_hedge_needs_no_free_cash_but_a_bet_does(contracts, accepted):
    data = market("2023-03-01", "2023-03-01", R186=0.09, R186_MAY23=0.091)
    steps, book = {"2023-03-01": buy("R186-MAY23", contracts)}, Hold(positions={"R186": 10**6})
    result = play(data, steps, book, capital=0, settings=[Margin(imr={"R186": 3_000})])
    assert result.trades.quantity.tolist() == ([contracts] if accepted else [])


def test_a_hedge_that_was_closed_out_is_not_dealt_again_without_its_margin():
    data = market("2023-03-01", "2023-03-15", R186=0.09, R186_MAY23=0.091)
    books = Hold(positions={"R186": 10**6}), Dv01Hedge(instrument="R186 futures")
    result = backtest(data, *books, capital=0, settings=[Margin(imr={"R186": 3_000})])
    assert result.trades.reason.tolist() == ["order", "close_out"]
    assert result.events.kind.iloc[-1] == "order_refused"


def test_a_bond_brought_in_twice_is_capital_to_the_cent():
    class Twice(Strategy):
        def on_start(self, desk):
            desk.hold("R186", 1)
            desk.hold("R186", 1)  # each is worth R1.3355, and the two R2.67

    result = backtest(AUGUST, Twice(), capital=0, end="2005-08-22")
    assert result.summary["opening_nav"] == 2.67 and result.attribution.empty

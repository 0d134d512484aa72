import math

import pytest

from strategies import BetaHedge, Hold
from tests.core.support import buy, events, flows, held, market, play
from zarsim import Execution, Funding, Futures, InputError, Margin, backtest

IMR = Margin(imr={"ALSI": 30_000})


def deal(code, quantity, quote):
    return lambda desk: desk.book_trade(code, quantity, quote=quote)


def test_margin_moves_a_business_day_after_each_mark():
    data = market(
        "2020-01-16", "2020-01-22", ALSI_MAR20={"2020-01-16": 50_200, "2020-01-17": 50_100}
    )
    steps = {
        "2020-01-16": deal("ALSI-MAR20", 10, 50_000),
        "2020-01-17": deal("ALSI-MAR20", 5, 50_300),
    }
    result = play(data, steps, settings=[IMR])
    assert flows(result, "variation_margin") == {"2020-01-17": 20_000, "2020-01-20": -20_000}
    assert flows(result, "initial_margin") == {"2020-01-17": -300_000, "2020-01-20": -150_000}
    assert result.daily.initial_margin.tolist()[:2] == [300_000, 450_000]
    assert result.daily.nav.tolist()[:3] == [10_020_000, 10_000_000, 10_000_000]


def test_a_mini_is_a_tenth_of_its_base_contract():
    data = market(
        "2020-01-16", "2020-01-20", ALSI_MAR20={"2020-01-16": 50_000, "2020-01-17": 50_100}
    )
    result = play(data, {"2020-01-16": buy("ALMI-MAR20", 3)}, settings=[IMR])
    assert flows(result, "variation_margin") == {"2020-01-20": 300}
    assert result.daily.initial_margin.iloc[0] == 9_000


def test_initial_margin_earns_the_cash_rate_less_25_points_paid_next_month():
    data = market("2020-01-20", "2020-02-05", ALSI_MAR20=50_000)
    result = play(
        data, {"2020-01-20": buy("ALSI-MAR20", 10)}, settings=[IMR, Funding(cash_rate=0.0755)]
    )
    assert flows(result, "margin_interest") == {"2020-02-03": 660}  # 300,000 x 7.3% x 11 / 365


def test_a_future_expires_at_the_index_the_day_before_a_holiday():
    data = market("2019-03-18", "2019-03-26", ALSI_MAR19=50_000, TOP40=50_123.4)
    result = play(data, {"2019-03-18": buy("ALSI-MAR19", -2)}, settings=[IMR])
    assert events(result, "expiry") == [("2019-03-20", "-2 ALSI-MAR19")]
    assert flows(result, "variation_margin") == {"2019-03-22": -2_460}
    assert flows(result, "initial_margin") == {"2019-03-19": -60_000, "2019-03-22": 60_000}
    assert held(result, "2019-03-20") == {}


def test_a_future_dealt_on_its_last_day_still_expires():
    data = market("2019-03-18", "2019-03-26", TOP40=50_000)
    result = play(data, {"2019-03-20": deal("ALSI-MAR19", 1, 49_900)}, settings=[IMR])
    assert result.positions.empty
    assert result.final_nav == 10_001_000


def test_an_unquoted_future_is_marked_at_fair_value_and_says_so():
    settings = [IMR, Funding(carry_rate=0.07), Futures(dividend_yield=0.03)]
    data = market("2020-01-06", "2020-01-08", TOP40=50_000)
    mark = play(data, {"2020-01-06": buy("ALSI-MAR20", 1)}, settings=settings).positions.iloc[0]
    assert (mark.quote, mark.source) == (round(50_000 * math.exp(0.04 * 73 / 365)), "modelled")


def test_quotes_that_stop_are_modelled_only_when_asked():
    data = market(
        "2020-01-06",
        "2020-01-31",
        TOP40=50_000,
        ALSI_MAR20={"2020-01-06": 50_300, "2020-01-08": None},
    )
    steps = {"2020-01-06": buy("ALSI-MAR20", 1)}
    with pytest.raises(InputError, match=r"ALSI-MAR20 ends on 2020-01-07.*2020-01-15.*model_gaps"):
        play(data, steps, settings=[IMR])
    result = play(data, steps, settings=[IMR, Futures(model_gaps=True)])
    assert result.positions.source.tolist()[:8] == ["quoted"] * 2 + ["stale"] * 5 + ["modelled"]


@pytest.mark.parametrize(("exposure", "hedged"), [(None, ["fund"]), (1e7, [])])
def test_a_hedge_of_what_is_held_outside_the_run_is_not_judged_against_its_books(exposure, hedged):
    data = market("2020-03-02", "2020-03-04", TOP40=50_000, R186=0.09)
    books = Hold(name="fund", positions={"R186": 10**7}), BetaHedge(exposure=exposure)
    result = backtest(data, *books, capital=2_000_000, settings=[IMR])
    assert result.summary["strategies"][1]["hedges"] == hedged


def test_a_beta_hedge_rolls_and_offsets_the_index():
    data = market("2020-03-02", "2020-03-31", TOP40={"2020-03-02": 50_000, "2020-03-24": 45_000})
    hedge = BetaHedge(exposure=10_000_000, beta=1.2, every=250)
    result = backtest(
        data, hedge, capital=2_000_000, settings=[IMR, Execution(fee_per_contract=10)]
    )
    assert [(str(t.date.date()), t.instrument, t.quantity) for t in result.trades.itertuples()] == [
        ("2020-03-03", "ALSI-MAR20", -24),
        ("2020-03-13", "ALSI-MAR20", 24),
        ("2020-03-13", "ALSI-JUN20", -24),
    ]
    assert result.final_nav == 2_000_000 + 1.2 * 0.10 * 10_000_000 - 72 * 10


def test_a_month_with_no_contract_is_named():
    with pytest.raises(
        InputError, match="ALSI-APR20 does not exist; the next contract is ALSI-JUN20"
    ):
        play(market("2020-01-06", "2020-01-08", TOP40=50_000), {"2020-01-06": buy("ALSI-APR20", 1)})


@pytest.mark.parametrize("code", ["R2030-FEB24", "ALSI-MAR24"])
def test_an_expired_future_is_not_said_to_lack_data(code):
    data = market("2024-01-29", "2024-04-05", R2030=0.1, TOP40=70_000)
    with pytest.raises(InputError, match=f"{code} expired on 2024-0"):
        play(data, {"2024-04-05": lambda desk: desk.market.quote(code)})

"""Options through the simulator, from the deal to exercise."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments import InputError
from instruments.models import ModelSettings
from instruments.options import Volatility
from simulator import Execution, Strategy
from strategies import Hold

ALSI, PUT = "ALSI-MAR20", "ALSI-MAR20-P45000"
EXPIRY = 53  # business days from 6 January to 19 March
IMR = {"ALSI": 30_000}


class Does(Strategy):
    on: dict

    def on_close(self, desk):
        if desk.day in self.on:
            self.on[desk.day](desk)


def trades(result):
    return [(t.instrument, t.quantity) for t in result.trades.itertuples()]


@given(
    seed=st.integers(0, 10_000),
    call=st.booleans(),
    strike=st.integers(880, 1120).map(lambda fifties: 50 * fifties),
    quantity=st.integers(-40, 40).filter(bool),
    premium=st.integers(1, 3_000),
)
def test_margin_flows_add_up_to_the_payoff_less_the_dealt_price(
    run, seed, call, strike, quantity, premium
):
    random = np.random.default_rng(seed)
    index = np.round(50_000 * np.exp(np.cumsum(random.normal(0, 0.015, EXPIRY + 3))))
    series = {"TOP40": index, "ALSI:vol": random.uniform(0.1, 0.6, EXPIRY + 3)}
    code = f"{ALSI}-{'C' if call else 'P'}{strike}"
    deal = Does(on={0: lambda desk: desk.book_trade(code, quantity, quote=premium)})
    result = run(series, deal, days=EXPIRY + 3, imr=IMR)
    flows = result.cashflows.groupby("kind").amount.sum()
    payoff = max((index[EXPIRY] - strike) * (1 if call else -1), 0)
    assert flows.get("variation_margin", 0) == 10 * quantity * (payoff - premium)
    assert flows["initial_margin"] == pytest.approx(0, abs=1e-6)
    assert result.daily.cash.iloc[-1] == 1e8 + 10 * quantity * (payoff - premium)


@given(st.sampled_from([ALSI, PUT]), st.integers(-30, 30).filter(bool), st.floats(0, 1))
def test_a_closing_order_is_accepted_with_no_free_cash(run, code, held, share):
    closed = int(np.sign(held)) * max(round(abs(held) * share), 1)
    opens = Does(on={0: lambda desk: desk.book_trade(code, held)})
    closes = Does(on={0: lambda desk: desk.order(code, -closed)})
    fees = [Execution(fee_per_contract=5)]
    series = {ALSI: 50_000, "ALSI:vol": 0.3}
    result = run(series, opens, closes, days=2, capital=0, imr=IMR, settings=fees)
    assert trades(result) == [(code, held), (code, -closed)]


def test_an_opening_order_is_refused_with_its_shortfall_unless_it_lowers_the_margin(run):
    orders = Does(on={0: lambda desk: (desk.order(ALSI, 1), desk.order(PUT, 10))})
    series = {ALSI: 46_000, "ALSI:vol": 0.2}
    result = run(series, Hold(positions={ALSI: 10}), orders, days=2, capital=300_000, imr=IMR)
    assert (PUT, 10) in trades(result)
    alone = Does(on={0: lambda desk: desk.order(PUT, -10)})
    events = run(series, alone, capital=1_000, imr=IMR).events
    assert events.kind.tolist() == ["order_refused"]
    assert "short" in events.detail.iloc[0]


@given(st.integers(1, 50), st.integers(30_000, 44_999))
def test_an_option_expires_properly_even_when_margin_is_short(run, sold, close):
    sells = Does(on={EXPIRY - 1: lambda desk: desk.book_trade(PUT, -sold, quote=100)})
    series = {"TOP40": [*[45_000] * EXPIRY, close], "ALSI:vol": 0.3}
    result = run(series, sells, days=EXPIRY + 3, capital=0, imr=IMR)
    on_the_day = result.events[result.events.date == "2020-03-19"]
    assert {"margin_call", "expiry"} <= set(on_the_day.kind)
    assert "close_out" not in set(result.events.kind)
    assert result.daily.cash.iloc[-1] == -10 * sold * (45_000 - close - 100)
    assert result.daily.initial_margin.iloc[EXPIRY] == 0


def test_early_exercise_deals_the_future_at_the_strike_and_forfeits_the_time_value(run):
    exercises = Does(
        on={
            0: lambda desk: desk.book_trade(PUT, 3, quote=2_000),
            1: lambda desk: desk.exercise(PUT, 3),
        }
    )
    result = run({ALSI: 44_000, "ALSI:vol": 0.2}, exercises, imr=IMR)
    assert (ALSI, -3) in trades(result)
    assert result.trades.quote[result.trades.instrument == ALSI].tolist() == [45_000]
    assert result.daily.nav.iloc[-1] == 1e8 + 3 * 10 * (1_000 - 2_000)
    assert result.daily.initial_margin.iloc[-1] == 90_000


def test_an_option_out_of_the_money_cannot_be_exercised(run):
    exercises = Does(on={0: lambda desk: (desk.book_trade(PUT, 1), desk.exercise(PUT, 1))})
    with pytest.raises(InputError, match="cannot be exercised on 2020-01-06"):
        run({ALSI: 50_000, "ALSI:vol": 0.2}, exercises, imr=IMR)


def test_a_bond_call_becomes_the_future_and_then_the_bond(run):
    series = {"R186": 0.08, "R186-FEB20": 0.08, "R186:vol": 0.07}
    result = run(series, Hold(positions={"R186-FEB20-C8.5": 2, "R186-FEB20-P8.5": 1}), days=28)
    last = result.positions[result.positions.date == result.daily.index[-1]]
    assert dict(zip(last.instrument, last.quantity, strict=True)) == {"R186": 200_000}
    assert result.daily.initial_margin.iloc[-1] == 0


def test_attribution_explains_an_options_profit(run):
    index = 50_000 * np.exp(np.cumsum(np.random.default_rng(7).normal(-0.003, 0.012, 156)))
    result = run({"TOP40": index}, Hold(positions={PUT: -10}), past=100, days=56, imr=IMR)
    parts = result.attribution.groupby("part").amount.sum()
    assert parts.sum() == pytest.approx(result.daily.nav.iloc[-1] - 1e8, abs=0.01)
    assert abs(parts.get("unexplained", 0)) < 50
    assert any("Volatility of ALSI options is modelled" in note for note in result.summary["notes"])


def test_a_run_warns_of_a_skew_that_allows_arbitrage(run):
    def warnings(skew):
        settings = [Volatility({"ALSI": 0.2}, {"ALSI": skew})]
        result = run({ALSI: 50_000}, Hold(positions={PUT: 1}), imr=IMR, settings=settings)
        return [note for note in result.summary["notes"] if "arbitrage" in note]

    assert not warnings(0.03)
    assert "ALSI volatility on 2020-01-06 allows" in warnings(0.3)[0]


@pytest.mark.parametrize("models", [[], [ModelSettings("smit", volatility=0.15)]])
def test_the_report_names_only_the_model_that_marks_an_option(run, models):
    yields = {"R186": [0.09, 0.091, 0.0905] * 12}
    result = run(yields, Hold(positions={"R186-MAY20-P9": 1}), past=30, settings=models)
    notes = " ".join(result.summary["notes"])
    assert ("marked by smit" in notes) == bool(models)
    assert ("Volatility of R186 options is modelled" in notes) != bool(models)

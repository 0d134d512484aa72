"""A linker's cash, carries, futures and profit."""

from datetime import date

import numpy as np
import pytest

from instruments import Funding, InputError
from instruments.inflation import Cpi, Linker, RealCurve
from instruments.inflation.real_rates import real_curve
from market_replay import Series
from market_replay.replay import Replay
from simulator import Strategy
from strategies import Hold
from zarsim import backtest

I2038_BASE = 62.5024695408589


def paid(result, kind):
    rows = result.cashflows[result.cashflows["kind"] == kind]
    return dict(zip(rows["date"].dt.date, rows["amount"], strict=True))


def test_a_coupon_is_indexed_to_its_own_date(make_market, reference):
    history = make_market(I2038=0.04)
    book = Hold(positions={"I2038": 10_000_000})
    result = backtest(history, book, capital=0, start="2022-06-01", end="2022-09-30")
    coupon = 112_500 * reference(history, date(2022, 7, 31)) / I2038_BASE
    assert paid(result, "coupon") == {date(2022, 8, 1): round(coupon, 2)}  # the 31st is a Sunday
    assert result.daily["nav"].pct_change().abs().max() < 0.002


@pytest.mark.parametrize("monthly", [0.004, -0.003])
def test_the_principal_is_floored_at_par_and_the_coupon_is_not(make_market, reference, monthly):
    history, end = make_market(monthly, CPI23=0.03), date(2023, 6, 15)
    bond = Linker("CPI23", 0.04, end, issued=date(2021, 6, 15))
    book = Hold(positions={"CPI23": 1_000_000})
    result = backtest(
        history, book, capital=0, start="2023-05-02", end="2023-06-30", instruments=[bond]
    )
    ratio = reference(history, end) / reference(history, date(2021, 6, 15))
    assert (ratio > 1) == (monthly > 0)
    assert paid(result, "coupon") == {end: round(20_000 * ratio, 2)}
    assert paid(result, "redemption") == {end: round(1_000_000 * max(ratio, 1), 2)}
    assert ("redeems at its floor" in str(result.summary)) == (ratio < 1)


def test_a_linkers_future_is_margined_for_a_shift_of_the_real_curve(make_market):
    book = Hold(positions={"I2038-AUG23": -10})
    history = make_market(I2038=0.04)  # it never moves, so only the shifts of 60 points count
    result = backtest(history, book, capital=1e6, start="2023-05-02", end="2023-05-05")
    per_point = -result.risk["real_rand_per_point"].iloc[-1]
    assert 60 * per_point < result.daily["initial_margin"].iloc[-1] < 64 * per_point


def test_profit_at_a_constant_yield_is_the_real_yield_and_inflation(make_market, reference):
    history = make_market(I2038=0.04)
    book = Hold(positions={"I2038": 10_000_000})
    result = backtest(history, book, capital=0, start="2022-08-01", end="2022-11-30")
    parts = result.attribution.groupby("part")["amount"].sum() / result.daily["nav"].iloc[0]
    first, last = date(2022, 8, 4), date(2022, 12, 5)
    inflation = reference(history, last) / reference(history, first) - 1
    assert parts["inflation"] == pytest.approx(inflation, rel=0.02)
    assert parts["carry"] == pytest.approx(0.04 * (last - first).days / 365, rel=0.02)
    assert abs(parts.get("unexplained", 0)) < 1e-6


class CarryIn(Strategy):
    until: date

    def on_close(self, desk):
        if desk.day == 0:
            desk.carry("I2038", 10_000_000, self.until, rate=0.07)


@pytest.mark.parametrize("until", [date(2022, 8, 15), date(2023, 1, 16)])
def test_a_carry_earns_its_rate_within_the_published_cpi_and_beyond(make_market, until):
    history = make_market(I2038=0.04)
    result = backtest(history, CarryIn(until=until), capital=2e7, start="2022-08-01", end=until)
    lent, back = paid(result, "carry").values()
    assert back == pytest.approx(-lent * (1 + 0.07 * (until - date(2022, 8, 3)).days / 365), abs=20)


def test_a_coupon_that_passes_in_a_carry_is_not_known_before_its_cpi(make_market, reference):
    history = make_market(I2038=0.04)
    cpi = history["CPI"]
    higher = Series(cpi.days, cpi.values * np.where(cpi.days >= np.datetime64("2022-09"), 1.03, 1))
    histories = history, history.updated({"CPI": higher}), history.until(date(2022, 8, 31))
    lend = CarryIn(until=date(2023, 2, 7))
    low, high, cut = (
        backtest(data, lend, capital=2e7, start="2022-08-01", end=end)
        for data, end in zip(histories, ("2023-02-07", "2023-02-07", "2022-08-31"), strict=True)
    )
    assert (low.daily.nav != high.daily.nav).idxmax().date() == date(2022, 10, 26)  # its release
    assert cut.daily.nav.equals(low.daily.nav[:"2022-08-31"])
    coupon = 112_500 * reference(histories[1], date(2023, 1, 31)) / I2038_BASE
    assert paid(high, "coupon") == {date(2023, 1, 31): round(coupon, 2)}
    assert high.daily.nav["2023-01-03":].diff().abs().max() == 0


def test_a_future_is_the_carried_linker_and_delivers_it(make_market, reference):
    history = make_market(R202=0.04)
    options = {"start": "2022-06-08", "end": "2022-11-30", "settings": [Funding(carry_rate=0.07)]}
    market = Replay(history, date(2022, 6, 8), date(2022, 6, 8), options["settings"])
    spot, future = (market.marks(market.instrument(c)).price[0] for c in ("R202", "R202-NOV22"))
    days = (date(2022, 11, 8) - date(2022, 6, 13)).days
    assert future == pytest.approx(100_000 * spot * (1 + 0.07 * days / 365), rel=1e-6)

    result = backtest(history, Hold(positions={"R202-NOV22": 10}), capital=5e6, **options)
    real = Linker.government("R202").price(0.04, "2022-11-08").all_in
    all_in = round(real * reference(history, date(2022, 11, 8)) / 39.1493204312237, 5)
    assert paid(result, "settlement") == {date(2022, 11, 8): round(-10_000 * all_in, 2)}


def test_a_future_rests_on_no_month_before_its_release(make_market):
    history = make_market(R202=0.04, **{"R202-NOV22": 0.041})
    cpi = history["CPI"]
    higher = Series(cpi.days, cpi.values * np.where(cpi.days >= np.datetime64("2022-06"), 1.02, 1))
    markets = [
        Replay(data, date(2022, 6, 1), date(2022, 8, 31), [Cpi(projection=0.05)])
        for data in (history, history.updated({"CPI": higher}))
    ]
    before, after = (market.marks(market.instrument("R202-NOV22")).price for market in markets)
    assert markets[0].dates[np.argmax(before != after)] == date(2022, 7, 27)


def test_the_real_curve_reprices_its_linkers_and_marks_another(make_market):
    history = make_market(I2025=0.03, R202=0.04, I2050=0.045)
    settings = [RealCurve(spreads={"I2038": 0.0})]
    market = Replay(history, date(2022, 8, 1), date(2022, 8, 5), settings)
    assert np.abs(real_curve(market).fit.misses()).max() < 1e-10
    assert 0.04 < market.marks(market.instrument("I2038")).quote[0] < 0.045


def test_one_linker_gives_a_flat_curve_at_its_yield(make_market):
    market = Replay(make_market(R202=0.04), date(2022, 8, 1), date(2022, 8, 1))
    zeros = real_curve(market).required().zero([1, 10, 20])
    assert zeros[0] == pytest.approx([2 * np.log(1.02)] * 3, abs=5e-5)


def test_a_linker_without_cpi_says_what_to_add(make_market):
    history = make_market(R202=0.04)
    without = type(history)({"R202": history["R202"]})
    with pytest.raises(InputError, match="no series CPI"):
        backtest(without, Hold(positions={"R202": 1_000_000}), capital=0)


def test_a_futures_cpi_surprise_is_inflation_and_not_a_move_in_yields(make_market):
    """CPI grows by 1% a month where none was projected, and the real yield never moves."""
    history, book = make_market(monthly=0.01, R202=0.04), Hold(positions={"R202-NOV22": 10})
    settings = [Funding(carry_rate=0.07), Cpi(projection=0.0)]
    days = {"start": "2022-06-08", "end": "2022-10-31"}
    result = backtest(history, book, capital=5e6, settings=settings, **days)
    parts = result.attribution.groupby("part")["amount"].sum()
    # Delivery on 8 November rests on July and 7/30 of August; on 8 June, April was the last out.
    market = Replay(history, date(2022, 6, 8), date(2022, 6, 8), settings)
    held = 10 * market.marks(market.instrument("R202-NOV22")).price[0]
    assert parts["inflation"] == pytest.approx(held * (1.01 ** (3 + 7 / 30) - 1), rel=0.05)
    assert parts.get("level", 0) == 0


@pytest.mark.parametrize("late", [False, True])
def test_a_mark_that_a_late_release_leaves_on_projected_cpi_is_noted(make_market, late):
    rules = Cpi(releases={"2023-06": date(2023, 8, 31)} if late else {})
    options = {"start": "2023-08-28", "end": "2023-09-01", "settings": [rules]}
    result = backtest(make_market(R202=0.04), Hold(positions={"R202": 100}), capital=0, **options)
    assert any("projected months" in note for note in result.summary["notes"]) == late

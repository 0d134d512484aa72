import json
from dataclasses import replace
from datetime import date
from math import exp, log, sqrt
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest

from instruments.equity import Dividend, Equities, Share, ShareIndex, Split
from strategies import BetaHedge
from strategies.equity import CashAndCarry, SyntheticPut
from zarsim import Funding, InputError, Margin
from zarsim.scenario import Scenario

EXAMPLE = Path(__file__).parents[2] / "examples/portfolio-insurance"
MARGIN = Margin(imr={"ALSI": 30_000})


def test_the_beta_hedge_weighs_each_share_by_its_own_beta(prices, run, held):
    walk = np.random.default_rng(1).normal(0, 0.01, 40).cumsum()
    walk -= walk[-1]
    data = prices(
        "2023-01-03",
        TOP40=5e4 * np.exp(walk),
        A=100 * np.exp(1.5 * walk),
        B=50 * np.exp(0.5 * walk),
    )
    given, today = (Equities(shares=("A", "B")), MARGIN), data.date[39]
    hold = {"A": 80_000, "A-JUN23": 200, "B": 80_000}
    terms = {"start": today, "capital": 1e7}
    result = run(data, *given, BetaHedge(beta="estimated"), hold=hold, **terms)
    assert held(result)["ALSI-MAR23"] == -(1.5 * 10e6 + 0.5 * 4e6) / 5e5
    outside = BetaHedge(beta="estimated", exposure=1e7, series="B")
    assert held(run(data, MARGIN, outside, **terms)) == {"ALSI-MAR23": -10}
    with pytest.raises(InputError, match="the beta of A against TOP40 needs 25 daily returns"):
        run(data, *given, BetaHedge(beta="estimated"), hold={"A": 1})
    with pytest.raises(InputError, match="series must be given"):
        BetaHedge(beta="estimated", exposure=1e7)


def test_a_synthetic_put_is_short_n_of_minus_d1(prices, run):
    data = prices("2023-01-03", TOP40=[50_000, 45_000, 55_000])
    result = run(data, MARGIN, SyntheticPut(volatility=0.25), hold={"TOP40": 10_000}, capital=1e8)
    sold = result.positions.query("instrument == 'ALSI-MAR23'").quantity.tolist()
    deviations = 0.25 * np.sqrt(np.array([72, 71, 70]) / 365)
    d1 = np.log(data.TOP40 / 47_500) / deviations + deviations / 2
    assert sold == [-round(1000 * NormalDist().cdf(-d)) for d in d1]


@pytest.mark.parametrize("deal_in", ["futures", "underlying"])
def test_a_synthetic_put_pays_what_the_put_would_have_less_its_premium(prices, run, deal_in):
    step = 0.2 / sqrt(250)
    moves = np.r_[0, np.random.default_rng(4).choice([-step, step], 105, p=[0.65, 0.35])]
    data = prices("2023-01-03", TOP40=50_000 * np.exp(moves.cumsum()))
    insurance = SyntheticPut(put=1, quarters=2, volatility=0.2, exposure=5e8, deal_in=deal_in)
    result = run(data, MARGIN, insurance, capital=2e8)
    premium = 5e8 * (2 * NormalDist().cdf(0.1 * sqrt(164 / 365)) - 1)
    payoff = 5e8 * (1 - exp(moves.sum()))
    assert payoff > 3 * premium
    assert result.final_nav - 2e8 == pytest.approx(payoff - premium, abs=0.12 * premium)


def test_a_synthetic_put_on_a_share_keeps_its_strike_through_a_split(prices, run):
    share = Share("AGL", split=[Split(date(2023, 1, 3), 2)])
    insurance = SyntheticPut(future="AGL", volatility=0.3)
    result = run(prices("2023-01-03", AGL=[100, 50]), share, insurance, hold={"AGL": 10_000})
    first, second = result.positions.query("instrument == 'AGL-MAR23'").quantity
    assert second == pytest.approx(2 * first, abs=1)


def test_the_example_compares_both_puts_with_no_hedge_in_one_report(zarsim):
    names, falls = ("no-hedge", "bought-put", "synthetic-put"), []
    for name in names:
        assert zarsim(f"run {EXAMPLE / name}.toml --out {name}").status == 0
        falls.append(json.loads(Path(name, "summary.json").read_text())["max_drawdown"])
    assert zarsim(f"report {' '.join(names)}").status == 0
    assert all(name in Path("comparison.html").read_text(encoding="utf-8") for name in names)
    assert 2 * min(falls[1:]) > falls[0]


def arbitrage_market(prices, gap):
    """The future opens `gap` points from the index, and closes in on it."""
    walk = np.random.default_rng(2).normal(0, 1, (2, 14)).cumsum(axis=1).round(1)
    a, b = 100 + walk - walk[:, :1]
    index = 125 * (a + 3 * b)
    future = index + np.r_[gap, gap, np.linspace(gap, 0, 7), [np.nan] * 5]
    return prices("2023-03-06", A=a, B=b, TOP40=index, **{"ALSI-MAR23": future.round()})


@pytest.mark.parametrize("fill", ["same_close", "next_close"])
@pytest.mark.parametrize("gap", [400, -400])
def test_cash_and_carry_locks_in_the_gap(prices, run, held, fill, gap):
    index = ShareIndex("TOP40", {"A": 1, "B": 3}, date(2023, 3, 6))
    given = index, Equities(shares=("A", "B"), transfer_tax=0), MARGIN, CashAndCarry(contracts=4)
    result = run(arbitrage_market(prices, gap), *given, fill=fill, capital=3e6)
    side = np.sign(gap)
    opened = result.trades[:3].set_index("instrument").quantity.to_dict()
    assert opened == {"ALSI-MAR23": -4 * side, "A": 5000 * side, "B": 15_000 * side}
    assert result.final_nav - 3e6 == pytest.approx(4 * 10 * 400, abs=41)
    assert held(result) == {}


def test_cash_and_carry_sizes_to_its_cash_and_can_leave_early(prices, run):
    data = arbitrage_market(prices, 400)
    result = run(data, MARGIN, CashAndCarry(contracts=9, exit=0.0047), capital=1.2e6)
    assert result.trades.quantity.tolist() == [-2, 20, 2, -20]
    assert str(result.trades.date.iloc[-1])[:10] == "2023-03-13"
    assert run(
        arbitrage_market(prices, -400), CashAndCarry(contracts=1, reverse=False)
    ).trades.empty
    unquoted = run(data.drop(columns="ALSI-MAR23"), CashAndCarry(contracts=1))
    assert "never quotes" in unquoted.summary["notes"][0]


@pytest.mark.parametrize("name", ["scenario", "arbitrage"])
def test_cutting_the_data_changes_no_earlier_day(name):
    whole = Scenario(EXAMPLE.parent / f"share-portfolio/{name}.toml").backtest()
    nav = whole.run().daily.nav
    for day in (date(2023, 6, 6), date(2023, 7, 5)):
        cut = replace(whole, history=whole.history.until(day), end=day).run().daily.nav
        assert cut.equals(nav[: len(cut)])


def test_a_dividend_is_not_mistaken_for_a_cheap_future(prices, run, held):
    share = Share("A", dividend=[Dividend(date(2023, 3, 14), date(2023, 3, 20), 5)])
    data = prices("2023-03-09", A=[100] * 4 + [95] * 4)
    given = share, CashAndCarry(contracts=3, future="A"), Funding(carry_rate=0.0)
    assert run(data.assign(**{"A-MAR23": 95}), *given).trades.empty
    dear = run(data.assign(**{"A-MAR23": [97] * 4 + [95] * 4}), *given, fill="next_close")
    assert (dear.final_nav, held(dear)) == (1e6 + 300 * (2 - 0.25), {})


def test_price_forward_gives_wests_exercise_6_8_2(zarsim, tmp_path):
    (tmp_path / "d.csv").write_text(
        "share,ldt,pay,amount\nABC,2007-06-18,2007-06-18,4.50\nABC,2007-12-18,2007-12-18,3.75\n"
    )
    line = "price forward ABC --date 2008-02-26 --spot 122 --carry-rate 12 --actions d.csv --json"
    found = zarsim(line).json
    december = 122 * exp(-0.12 * 70 / 365) + 3.75
    june = december * exp(-0.12 * 183 / 365) + 4.5
    lost = -100 * log(1 - 4.5 / june), -100 * log(1 - 3.75 / december)
    yields = {row["until"]: row["expected_yield"] for row in found["forwards"]}
    assert found["historic_yield"] == pytest.approx(100 * 8.25 / 122)
    assert (yields["2008-05-26"], yields["2008-08-26"]) == pytest.approx((0, lost[0] * 365 / 182))
    assert yields["2013-02-26"] == pytest.approx(5 * sum(lost) * 365 / 1827)
    assert "has no row for ABD" in zarsim(line.replace("ABC", "ABD")).err


def test_price_warrant_gives_the_textbook_figure_and_its_volatility_back(zarsim):
    line = "price warrant X --date 2023-02-06 --expiry 2024-02-06"
    line += " --strike 100 --spot 100 --carry-rate 5"
    found = zarsim(f"{line} --vol 20 --ratio 10 --json").json
    assert (found["price"], found["delta"]) == pytest.approx((1.04506, 0.063683), abs=1e-5)
    assert zarsim(f"{line} --put --price 5.5735 --json").json["vol"] == pytest.approx(20, abs=1e-3)
    assert zarsim(f"{line} --price 101").status == zarsim(f"{line} --vol 0.2").status == 2

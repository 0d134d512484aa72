"""Every expected figure is worked by hand from the book of conftest.py."""

import re
from datetime import date

import pandas as pd
import pytest

from instruments.options import Volatility
from market_replay.shocks import (
    CarryRateMove,
    CreditLineCut,
    IndexMove,
    MarginRise,
    SkewMove,
    VolatilityMove,
)
from strategies import Blotter, Hold
from zarsim import Strategy
from zarsim.stress import Case, Stress, run_stress


def test_a_fall_is_paid_at_the_next_noon(book, stressed):
    result = stressed(book(), IndexMove(by=-0.10))
    case = result.cases.loc["x"]
    assert (case.peak_cash_need, case.worst_nav, case.shortfall) == (500_000, 500_000, 0)
    assert case.peak_date == pd.Timestamp("2023-02-09")
    assert pd.isna(case.first_call)
    assert result.drivers[["driver", "amount"]].values.tolist() == [["ALSI-JUN23", 500_000]]


def test_shocks_compose_each_in_its_own_time(book, stressed):
    result = stressed(book(), IndexMove(by=-0.04, over=2), MarginRise(by=0.5, after=2))
    assert result.ladder.variation_margin.tolist() == [0, 0, 100_000, 100_000, 0, 0]
    assert result.ladder.initial_margin.tolist() == [0, 0, 0, 0, 150_000, 0]
    assert result.ladder.need.tolist() == [0, 0, 100_000, 200_000, 350_000, 350_000]


def test_a_close_out_does_not_hide_the_need(book, stressed):
    # R250,000 a day against R700,000 of cash: short on the third payment, closed the day after.
    result = stressed(book(), IndexMove(by=-0.40, over=8))
    case = result.cases.loc["x"]
    assert (case.peak_cash_need, case.shortfall) == (2_000_000, 1_300_000)
    assert (case.first_call, case.close_out) == tuple(pd.to_datetime(["2023-02-13", "2023-02-14"]))
    assert case.worst_nav == 1_000_000 - 5 * 250_000 - 0.005 * 37_500 * 100
    assert result.run("x").daily.nav.min() == case.worst_nav


def test_a_cut_line_brings_the_call_and_leaves_the_need(book, stressed):
    fall, funded = IndexMove(by=-0.20), book(credit_line=500_000)
    assert pd.isna(stressed(funded, fall).cases.first_call["x"])
    result = stressed(funded, fall, CreditLineCut(by=-0.5))
    case = result.cases.loc["x"]
    assert (case.peak_cash_need, case.shortfall) == (1_000_000, 50_000)
    assert case.first_call == pd.Timestamp("2023-02-09")
    assert "which is cut to R250,000" in (result.folder / "report.html").read_text("utf-8")


def test_reverse_stress_and_least_capital(book, stressed):
    case = stressed(book(), IndexMove(by=-0.10), reverse=True).cases.loc["x"]
    assert case.call_multiple == 1.401  # just past 700,000 / 500,000
    # Ruin: the fall x and the close-out's half percent of what is left take the whole million.
    fall = (1_000_000 - 25_000) / (5_000_000 - 25_000)
    assert case.ruin_multiple == pytest.approx(fall / 0.10, abs=0.001)
    assert (case.least_capital, case.top_up) == (800_000, -200_000)


def test_least_capital_is_the_least(book, stressed):
    def case(capital, reverse=False):
        funded = book(capital=capital, cash_rate=0.08, carry_rate=0.0)
        shock = IndexMove(by=-0.3, over=30)
        return stressed(funded, shock, reverse=reverse).cases.loc["x"]

    least = case(1_000_000, reverse=True).least_capital
    earned = least * 0.08 * 5 / 365  # in the days before the stress
    assert pd.isna(case(least).first_call)
    assert pd.notna(case(least - earned - 10).first_call)


def test_a_gain_never_breaks_the_book(book, stressed):
    case = stressed(book(), IndexMove(by=0.10), reverse=True).cases.loc["x"]
    assert case.peak_cash_need == 0
    assert pd.isna(case.call_multiple)
    assert pd.isna(case.ruin_multiple)


class Flees(Strategy):
    def on_start(self, desk):
        desk.hold("ALSI-JUN23", 10)

    def on_close(self, desk):
        if desk.market.quote("TOP40") < 50_000:
            desk.target("ALSI-JUN23", 0)


@pytest.mark.parametrize(("frozen", "loss"), [(False, 200_000), (True, 500_000)])
def test_strategies_go_on_dealing_unless_frozen(book, stressed, frozen, loss):
    result = stressed(book(Flees()), IndexMove(by=-0.10, over=5), frozen=frozen)
    assert result.cases.worst_nav["x"] == 1_000_000 - loss


def test_a_blotter_stops_at_the_day(book, stressed, tmp_path):
    trades = tmp_path / "trades.csv"
    trades.write_text(
        "date,instrument,quantity\n2023-02-03,ALSI-JUN23,10\n2023-02-07,ALSI-JUN23,-10\n"
    )
    result = stressed(book(Blotter(file=trades)), IndexMove(by=-0.1, over=2), day=date(2023, 2, 6))
    assert result.cases.peak_cash_need["x"] == 500_000


@pytest.mark.parametrize("shock", [VolatilityMove, SkewMove])
def test_volatility_and_skew_reprice_a_put(book, stressed, shock):
    ql = pytest.importorskip("QuantLib")
    held = Hold(positions={"ALSI-JUN23-P45000": -1})
    result = stressed(book(held, settings=[Volatility({"ALSI": 0.2})]), shock(by=0.1))
    years = (date(2023, 6, 15) - date(2023, 2, 8)).days / 365
    premium = ql.blackFormula(ql.Option.Put, 45_000, 50_000, 0.30 * years**0.5)
    marks = result.run("x").positions.set_index("date").quote
    assert marks["2023-02-08"] == pytest.approx(premium, abs=0.1)


def test_a_quoted_premium_follows_its_future(book, stressed, market):
    data = market(TOP40=50_000, ALSI_JUN23_P45000=600)
    result = stressed(
        book(Hold(positions={"ALSI-JUN23-P45000": -1}), data=data), IndexMove(by=-0.3), days=8
    )
    marks = result.run("x").positions.set_index("date").quote
    assert marks["2023-02-08"] == pytest.approx(10_000, rel=0.02)  # nearly all intrinsic


def test_the_carry_rate_moves_alone(book, stressed):
    result = stressed(book(), CarryRateMove(by=0.05))
    run = result.run("x")
    years = (date(2023, 6, 15) - date(2023, 2, 8)).days / 365
    marks = run.positions.set_index("date").quote
    assert marks["2023-02-08"] == round(50_000 * 2.718281828459045 ** (0.05 * years))
    assert not run.daily.cash_rate.any()


def test_borrowing_against_bonds_meets_the_need_and_does_not_hide_it(book, stressed, market):
    held = Hold(positions={"ALSI-JUN23": 10, "R2030": 10_000_000})
    funded = book(held, data=market(TOP40=50_000, R2030=0.1), fund_longs=True)
    result = stressed(funded, IndexMove(by=-0.30))
    case = result.cases.loc["x"]
    assert case.peak_cash_need == pytest.approx(1_500_000, abs=10)
    assert (case.shortfall, pd.isna(case.first_call)) == (0, True)
    assert result.drivers.amount.sum() == pytest.approx(case.peak_cash_need, abs=0.005)


@pytest.mark.parametrize("shock", [IndexMove(by=-0.1), CarryRateMove(by=0.05)])
def test_a_shock_that_misses_the_book_says_so(book, stressed, market, shock):
    bonds = book(Hold(positions={"R2030": 1_000_000}), data=market(TOP40=50_000, R2030=0.1))
    warnings = stressed(bonds, shock).summary["warnings"]
    assert warnings == ["The case x moves nothing that this book depends on."]


@pytest.mark.parametrize("shock", [CreditLineCut(), CarryRateMove(by=0.05)])
def test_a_shock_to_the_funding_does_not_miss_the_book(book, stressed, shock):
    assert not stressed(book(credit_line=1_000_000), shock).summary["warnings"]


def test_each_key_figure_is_the_worst_of_all_the_cases(book):
    cases = [
        Case(name="margin", shocks=[MarginRise(by=2)]),  # R600,000 of cash, and no loss
        Case(name="fall", shocks=[IndexMove(by=-0.1)]),  # R500,000 of each
    ]
    result = run_stress(book(), Stress(case=cases, reverse=False), report=False)
    text = " ".join(
        re.sub("<.*?>", " ", (result.folder / "report.html").read_text("utf-8")).split()
    )
    assert "Peak cash need R600,000 In margin" in text
    assert "Worst value R500,000 In fall" in text

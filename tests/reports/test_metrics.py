from dataclasses import astuple
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from instruments.rates import BondIndex
from market_replay import synthetic_market
from reports.metrics import measure, metrics
from strategies import Hold, TargetWeights
from zarsim import Benchmark, Execution, Funding, InputError, Strategy, Transfer, backtest

START = np.datetime64("2023-01-02")


def test_a_drawdown_counts_from_the_opening_capital():
    assert measure(START + np.arange(3), [100, 90, 75]).max_drawdown == approx(-0.25)
    assert measure(START + np.arange(2), [90, 75], opening=100).max_drawdown == approx(-0.25)


@pytest.mark.parametrize("step", [1, 7, 365])
def test_ten_percent_in_365_days_is_ten_percent_a_year_however_it_is_sampled(step):
    days = np.unique(np.r_[np.arange(0, 365, step), 365])
    assert measure(START + days, 100 + days / 36.5).annual_return == approx(0.10, abs=1e-12)


def test_the_figures_agree_with_empyrical():
    empyrical = pytest.importorskip("empyrical")
    random, days = np.random.default_rng(5), pd.bdate_range("2020-01-01", periods=801)
    market = random.standard_t(4, 800) * 0.008
    own, safe = 0.0002 + 0.6 * market + random.normal(0, 0.004, 800), np.full(800, 0.0003)
    values, cash, benchmark = (np.cumprod(np.r_[1, 1 + one]) for one in (own, safe, market))
    found = measure(days, 100 * values, cash=cash, benchmark=benchmark)

    year = {"annualization": 250}
    alpha, beta = empyrical.alpha_beta(own, market, 0.0003, **year)
    calendar = 800 * 365 / (days[-1] - days[0]).days
    assert found.total_return == approx(empyrical.cum_returns_final(own))
    assert found.annual_return == approx(empyrical.annual_return(own, annualization=calendar))
    assert found.volatility == approx(empyrical.annual_volatility(own, **year))
    assert found.sharpe == approx(empyrical.sharpe_ratio(own, 0.0003, **year))
    assert found.sortino == approx(empyrical.sortino_ratio(own, 0.0003, **year))
    assert found.max_drawdown == approx(empyrical.max_drawdown(own))
    assert found.var == approx(-empyrical.value_at_risk(own, 0.01))
    assert found.expected_shortfall == approx(-empyrical.conditional_value_at_risk(own, 0.01))
    assert found.tracking_error == approx(empyrical.annual_volatility(own - market, **year))
    assert found.information_ratio == approx(empyrical.excess_sharpe(own, market) * 250**0.5)
    assert found.beta == approx(beta)
    assert found.alpha == approx(250 * ((1 + alpha) ** (1 / 250) - 1))  # it compounds its alpha

    limits = pd.Series(own).rolling(250).quantile(0.01).shift()
    assert (found.exceptions, found.days_tested) == ((own < limits).sum(), 550)


@pytest.mark.parametrize("daily", [0.0, 0.001, -0.001])
def test_constant_returns_have_no_sharpe_or_sortino_ratio(daily):
    found = measure(START + np.arange(300), 100 * (1 + daily) ** np.arange(300))
    assert found.volatility == approx(0, abs=1e-12)
    assert (found.sharpe, found.sortino, found.exceptions) == (None, None, 0)


def test_there_is_no_yearly_figure_after_ruin():
    found = measure(START + np.arange(4), [100, 50, -10, 20])
    assert (found.total_return, found.max_drawdown) == approx((-0.8, -1.1))
    assert (found.annual_return, found.volatility, found.sharpe) == (None, None, None)


@pytest.mark.parametrize("values", [[], [1, 2], [1, np.nan, 2]])
def test_values_must_match_their_days(values):
    with pytest.raises(InputError, match="give"):
        measure(START + np.arange(3), values)


def test_nothing_is_defined_on_zero_capital(history):
    result = backtest(history(R186=[0.09] * 5), Strategy(), capital=0)
    assert set(astuple(metrics(result))) == {None, 0}


def test_money_paid_in_or_out_is_not_a_return(history):
    transfers = [Transfer(date(2024, 1, 4), 500), Transfer(date(2024, 1, 8), -1_200)]
    result = backtest(history(R186=[0.09] * 8), Strategy(), capital=1_000, settings=transfers)
    found = metrics(result)
    assert result.final_nav == 300
    assert (found.total_return, found.max_drawdown, found.volatility) == (0, 0, 0)


def test_returns_are_chained_across_a_transfer(history):
    # A future's index gains 100 points a day, so ten contracts make R10,000 a day.
    market, hold = history(TOP40=[50_000, 50_100, 50_200]), Hold(positions={"ALSI-MAR24": 10})
    paid_in = Transfer(date(2024, 1, 3), 990_000)
    result = backtest(market, hold, capital=1_000_000, settings=[paid_in])
    assert metrics(result).total_return == approx(1.01 * 1.005 - 1)
    assert metrics(result, start=date(2024, 1, 4)).total_return == approx(0.005)
    assert metrics(result, end=date(2024, 1, 3)).total_return == approx(0.01)


@pytest.mark.parametrize("capital", [0, 1_000_000])
def test_a_book_of_cash_earns_the_cash_rate_whatever_is_paid_in_or_out(history, capital):
    transfers = [Transfer(date(2024, 1, 4), 1e6), Transfer(date(2024, 1, 8), -999_000 - capital)]
    settings = [Funding(cash_rate=0.10), *transfers]
    result = backtest(history(R186=[0.09] * 5), Strategy(), capital=capital, settings=settings)
    found, nights = metrics(result), 6 if capital else 4
    assert found.total_return == approx(0.10 * nights / 365, rel=0.001)
    assert found.sharpe is None


def test_an_account_that_is_funded_late_and_emptied_early_still_has_a_return(history):
    transfers = [Transfer(date(2024, 1, 4), 500), Transfer(date(2024, 1, 8), -500)]
    result = backtest(history(R186=[0.09] * 8), Strategy(), capital=0, settings=transfers)
    assert metrics(result).total_return == 0


@pytest.mark.parametrize("capital", [1_000, 1e9])
def test_a_book_of_cash_has_no_sharpe_ratio_over_its_own_cash_rate(history, capital):
    market = history(REPO=[0.08] * 100 + [0.06] * 200)
    settings = [Funding(cash_rate="REPO"), Benchmark(rate="REPO")]
    result = backtest(market, Strategy(), capital=capital, settings=settings)
    found = metrics(result)
    # The bank rounds each month's interest to the cent.
    assert result.daily["benchmark"].iloc[-1] == approx(
        result.final_nav / capital, abs=1e-9 + 0.08 / capital
    )
    assert (found.sharpe, found.sortino, found.beta, found.information_ratio) == (None,) * 4


def test_turnover_is_half_of_what_was_dealt_in_a_year_over_the_average_value(history):
    class InAndOut(Strategy):
        def on_close(self, desk):
            desk.order("ALSI-MAR24", {0: 2, 1: -2}.get(desk.day, 0))

    market, settings = history(TOP40=[50_000] * 4), [Execution(fill="same_close")]
    result = backtest(market, InAndOut(), capital=1_000_000, settings=settings)
    assert metrics(result).turnover == approx(365 / 3)  # R1m each way on R1m, in three days


def test_a_benchmark_is_a_level_with_a_yearly_return_on_top(history):
    market = history(TOP40=np.linspace(50_000, 55_000, 252))
    settings = [Benchmark(series="TOP40", plus=0.03)]
    result = backtest(market, Strategy(), capital=1, settings=settings, end="2025-01-02")
    assert result.summary["benchmark"] == "TOP40 + 3%"
    level = market["TOP40"].values[len(result.daily) - 1] / 50_000
    assert result.daily["benchmark"].iloc[-1] == approx(level * 1.03 ** (366 / 365))


def test_there_is_no_beta_against_cash_plus_a_margin(history):
    market = history(R2030=0.09 + np.sin(np.arange(60)) / 1000)
    settings = [Funding(cash_rate=0.07), Benchmark(rate=0.07, plus=0.02)]
    found = metrics(backtest(market, Hold(positions={"R2030": 1e6}), capital=0, settings=settings))
    assert (found.alpha, found.beta) == (None, None)
    assert found.tracking_error == approx(found.volatility, rel=0.02)


def test_a_fund_that_holds_its_bond_index_has_a_beta_of_one():
    result = backtest(
        synthetic_market(date(2024, 1, 2), date(2024, 6, 28)),
        TargetWeights(weights={"R2030": 0.999}, every=1),
        capital=1e8,
        instruments=[BondIndex("INDEX", {"R2030": 1})],
        settings=[
            Benchmark(series="INDEX"),
            Execution(fill="same_close"),
            Funding(credit_line=1e7),
        ],
    )
    assert metrics(result).beta == approx(0.999, abs=0.002)
    assert metrics(result).tracking_error < 0.0005


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "series or rate"),
        ({"series": "TOP40", "rate": 0.05}, "one only"),
        ({"series": "R186"}, "a rate and not a level"),
        ({"rate": 7.5}, "fractions"),
        ({"series": "TOP4O"}, "benchmark: .*did you mean TOP40"),
        ({"series": "TOP40"}, "benchmark: .*TOP40 ends on 2024-01-03"),
    ],
)
def test_a_bad_benchmark_is_refused(history, keys, message):
    market = history(R186=[0.09] * 20, TOP40=[50_000] * 2)
    with pytest.raises(InputError, match=message):
        backtest(market, Strategy(), capital=1, settings=[Benchmark(**keys)])

from datetime import date
from math import log, sqrt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import QuantLib

from instruments.equity import Dividend, EquityOption, Share, Split
from instruments.options import Volatility
from instruments.volatility import (
    Alpha,
    Beta,
    Correlation,
    Covariance,
    HistoricVolatility,
    VolatilityEstimate,
)
from zarsim import InputError

START = "2021-01-04"


@pytest.fixture
def market(prices):
    index, own = np.random.default_rng(3).normal(0.0004, 0.01, (2, 300))
    return prices(
        START, TOP40=6e4 * np.exp(index.cumsum()), AGL=400 * np.exp((1.4 * index + own).cumsum())
    )


def returns(closes):
    return np.log(closes).diff().dropna()


def wests(daily, decay):
    """West's rolling calculator, through pandas: the first 25 days' mean leads the series."""
    seeded = pd.Series([daily[:25].mean(), *daily])
    return 250 * seeded.ewm(alpha=1 - decay, adjust=False).mean().to_numpy()[1:]


def test_each_estimate_agrees_with_pandas_from_its_first_possible_day(market, run):
    studies = [
        HistoricVolatility("AGL", decay=0.97),
        HistoricVolatility("AGL", method="window", window=20),
        HistoricVolatility("AGL", method="unweighted"),
        *(kind("AGL", decay=0.97) for kind in (Covariance, Correlation, Beta, Alpha)),
    ]
    seen = np.array(run(market, studies=studies, start=market.date[25]).seen).T
    x, y = returns(market.TOP40), returns(market.AGL)
    xx, xy, yy = (wests(each, 0.97) for each in (x * x, x * y, y * y))
    expected = [
        np.sqrt(yy),
        y.rolling(20).std() * sqrt(250),
        y.expanding().std() * sqrt(250),
        xy,
        xy / np.sqrt(xx * yy),
        xy / xx,
        wests(y, 0.97) - xy / xx * wests(x, 0.97),
    ]
    assert seen == pytest.approx(np.array(expected)[:, 24:])
    with pytest.raises(InputError, match="needs 25 daily returns, and there are 24"):
        run(market, studies=studies[:1], start=market.date[24])


def test_no_estimate_sees_a_later_day(market, run):
    studies = [
        HistoricVolatility("AGL", method="garch", refit_days=20),
        HistoricVolatility("AGL"),
        Beta("AGL"),
    ]
    whole, cut = (
        run(data, studies=studies, start=market.date[255]).seen for data in (market, market[:280])
    )
    assert whole[:25] == cut


def test_splits_and_dividends_are_not_volatility(market, run):
    last, before = market.date[280], market.index <= 280
    scale = np.where(before, 3 / 0.9, 1)
    traded = market.assign(AGL=market.AGL * scale)
    paid = Dividend(last, last, 0.1 * traded.AGL[280])
    terms = {"studies": [HistoricVolatility("AGL"), Beta("AGL")], "start": market.date[290]}
    seen = run(traded, Share("AGL", dividend=[paid], split=[Split(last, 3)]), **terms).seen
    assert np.array(seen) == pytest.approx(np.array(run(market, **terms).seen))


@pytest.mark.parametrize("code", ["AGL-JUN22-C400", "OTC"])
def test_the_scenarios_estimate_marks_options(market, run, code):
    given = VolatilityEstimate(method="window", window=60), Volatility(implied_ratio=1.2)
    option, today = EquityOption("OTC", "AGL", date(2022, 6, 15), 400), market.date[299]
    result = run(market, Share("AGL"), option, *given, hold={code: 1}, start=today)
    deviation = (
        1.2 * returns(market.AGL)[-60:].std() * sqrt(250 * (option.expires - today).days / 365)
    )
    expected = QuantLib.blackFormula(QuantLib.Option.Call, 400, market.AGL[299], deviation)
    assert result.positions.quote.iloc[0] == pytest.approx(expected, abs=0.011)
    assert result.positions.source.iloc[0] == "modelled"


def test_calibrate_ewma(market, zarsim):
    market.to_csv("market.csv", index=False)
    found = zarsim("calibrate ewma market.csv --series agl --decay 0.9 --against TOP40 --json").json
    x, y = returns(market.TOP40), returns(market.AGL)
    assert found["sigma"] == pytest.approx(100 * sqrt(wests(y * y, 0.9)[-1]))
    assert found["beta"] == pytest.approx(wests(x * y, 0.9)[-1] / wests(x * x, 0.9)[-1])
    assert found["unweighted"] == pytest.approx(100 * y.std() * sqrt(250))


def test_weekly_closes_are_scaled_to_days(prices, zarsim):
    data = prices(START, X=100 * np.exp(0.02 * (np.arange(200) // 5 % 2)))[::5]
    data.to_csv("weekly.csv", index=False)
    assert zarsim("calibrate ewma weekly.csv --json").json["sigma"] == pytest.approx(2 * sqrt(50))


def test_calibrate_shows_a_split_that_it_was_not_told_of(market, zarsim):
    market.assign(AGL=market.AGL * np.where(market.index <= 280, 2, 1)).to_csv("m.csv", index=False)
    Path("actions.csv").write_text(f"share,action,ldt,new\nAGL,split,{market.date[280]},2\n")
    blind = zarsim("calibrate ewma m.csv --series AGL --json").json
    told = zarsim("calibrate ewma m.csv --series AGL --actions actions.csv --json").json
    assert "looks like a 2-for-1 split" in blind["suspects"][0]["suspect"]
    assert "suspects" not in told and told["sigma"] < 40 < blind["sigma"]


def test_calibrate_garch_recovers_the_process_that_made_the_data(prices, zarsim):
    variance, moves = 1e-4, []
    for shock in np.random.default_rng(7).standard_normal(8000):
        moves.append(shock * sqrt(variance))
        variance = 2e-6 + 0.08 * moves[-1] ** 2 + 0.9 * variance
    prices("1990-01-02", X=100 * np.exp(np.cumsum(moves))).to_csv("x.csv", index=False)
    found = zarsim("calibrate garch x.csv --json").json
    assert (found["alpha"], found["beta"]) == pytest.approx(
        (0.08, 0.9), abs=0.025
    )  # sampling error
    assert found["sigma"] == pytest.approx(100 * sqrt(250 * variance), rel=0.04)
    assert found["long_run"] == pytest.approx(100 * sqrt(250 * 1e-4), rel=0.1)
    assert found["log_likelihood"] > zarsim("calibrate ewma x.csv --json").json["log_likelihood"]


def test_garch_marks_a_long_option_nearer_to_its_long_run_level(shared_data, run, zarsim):
    file, today = shared_data / "tidy/top40.csv", date(2020, 3, 24)
    fit = zarsim(f"calibrate garch {file} --end {today} --json").json
    option = EquityOption("C1", "TOP40", date(2021, 3, 24), 39_000)
    estimate = VolatilityEstimate(method="garch", refit_days=fit["observations"] - 250)
    result = run(file, option, estimate, hold={"C1": 1, "TOP40": 1}, start=today, end=today)
    premium, spot = result.positions.quote
    forecasts = [(fit["sigma"] / 100) ** 2]
    for _ in range(249):
        forecasts.append(250 * fit["omega"] / 1e4 + fit["persistence"] * forecasts[-1])
    expected = QuantLib.blackFormula(QuantLib.Option.Call, 39_000, spot, sqrt(np.mean(forecasts)))
    assert premium == pytest.approx(expected)


def test_ewma_of_the_real_top_40(shared_data, zarsim):
    file = shared_data / "tidy/top40.csv"
    moves = returns(pd.read_csv(file).TOP40)
    found = zarsim(f"calibrate ewma {file} --series TOP40 --decay 0.97 --json").json
    assert found["sigma"] == pytest.approx(100 * sqrt(wests(moves**2, 0.97)[-1]), abs=1e-4)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("ewma m.csv --series AGL --decay 97", "between 0 and 1"),
        ("ewma m.csv --series AGK", "did you mean AGL?"),
        ("ewma m.csv", "give --series"),
        ("ewma m.csv --series AGL --end 2021-01-20", "needs 25 daily returns"),
        ("garch m.csv --series AGL --start 2021-06-01", "GARCH needs 250 returns"),
        ("garch m.csv --series FLAT", "does not converge"),
        ("ewma m.csv --series SIGNED", "line 2: SIGNED is not above zero"),
    ],
)
def test_calibrate_refuses(market, zarsim, line, words):
    market.assign(FLAT=5, SIGNED=log(0.5)).to_csv("m.csv", index=False)
    outcome = zarsim(f"calibrate {line}")
    assert outcome.status == 2 and words in outcome.err


def test_cpi_is_not_taken_for_a_daily_series(zarsim):
    months = pd.date_range("2021-12-01", periods=36, freq="MS")
    pd.DataFrame({"date": months, "CPI": np.arange(100, 136)}).to_csv("cpi.csv", index=False)
    outcome = zarsim("calibrate ewma cpi.csv")
    assert outcome.status == 2 and "CPI moves only when it is released" in outcome.err

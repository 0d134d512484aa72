import numpy as np
import pytest

from market_replay import Series
from market_replay.shocks import Resample
from strategies import Hold
from zarsim import backtest
from zarsim.stress import EveryWindow, Stress, run_stress

INDEX = [50_000, 49_000, 51_000, 45_900, 44_982, 46_000, 50_000]


def test_every_window_is_ranked_by_its_need(book, market):
    stress = Stress(windows=EveryWindow(days=2), reverse=False)
    result = run_stress(book(data=market(TOP40=INDEX)), stress, report=False)
    closes = np.pad(INDEX, (0, 26 - len(INDEX)), "edge")
    falls = [max(0, 1 - closes[i + 1 : i + 3].min() / closes[i]) for i in range(24)]
    wanted = sorted((100 * round(50_000 * fall) for fall in falls), reverse=True)
    assert result.windows.peak_cash_need.tolist() == wanted
    assert str(result.windows.start[0].date()) == "2023-01-05"
    assert result.cases.peak_cash_need["worst-window"] == 590_000  # 10%, and then 2%
    listed = [window["start"] for window in result.summary["windows"]["ranked"]]
    assert listed[:2] == ["2023-01-05", "2023-01-03"]  # not the 6th, which overlaps


def test_paths_give_the_distribution_of_the_peak(book, market):
    # The index rises or falls 2% on alternate days, so a one-day path needs nothing or R100,000.
    data = market(TOP40=[49_000, 50_000] * 12)
    result = run_stress(
        book(data=data), Stress(paths=Resample(count=60, days=1, block=1)), report=False
    )
    needs = result.paths.peak_cash_need
    assert set(needs) == {0, 100_000}
    assert (needs > 0).mean() == pytest.approx(11 / 25, abs=0.2)
    paths = result.summary["paths"]
    assert paths["percentiles"]["99"] == paths["fan"]["99"][-1] == 100_000
    assert result.cases.least_capital["worst-path"] == 400_000


def test_where_no_window_needs_cash_the_worst_is_the_greatest_loss(book, market):
    bonds = book(Hold(positions={"R2035": 1_000_000}), data=market(R2035=[0.1, 0.101, 0.11]))
    result = run_stress(bonds, Stress(windows=EveryWindow(days=1), reverse=False), report=False)
    assert not result.windows.peak_cash_need.any()
    assert result.cases.description["worst-window"] == "the moves of 2023-01-04 to 2023-01-05"


def test_a_series_that_the_book_does_not_need_costs_it_no_window(market):
    # Margin is estimated, which looks for the first day of all the data.
    data = market(TOP40=INDEX)
    days = data["TOP40"].days
    data = data.updated({"I2038": Series(days[-3:], np.full(3, 0.04), label="proxy")})
    book = backtest(data, Hold(positions={"ALSI-JUN23": 10}), capital=2e6, start="2023-02-03")
    assert book.summary["labels"] == {}
    stress = Stress(episodes=["march-2020"], windows=EveryWindow(days=2), reverse=False)
    result = run_stress(book, stress, report=False)
    assert len(result.windows) == len(days) - 2
    assert result.summary["warnings"] == []


def test_the_windows_left_out_are_counted_at_the_step_of_those_run(book, market):
    # Of the 25 daily moves, the index has only the last 9.
    data = market(REPO=0.07)
    data = data.updated({"TOP40": Series(data["REPO"].days[-10:], np.full(10, 50_000.0))})
    stress = Stress(windows=EveryWindow(days=1, every=5), reverse=False)
    result = run_stress(book(data=data), stress, report=False)
    page = (result.folder / "report.html").read_text("utf-8")
    assert "Of 2 past windows of 1 day, begun from 25 Jan 2023 to 1 Feb 2023," in page
    assert "Another 3 lack the data" in page

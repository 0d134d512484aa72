"""Requirements from history, and portfolio VaR, each against a plain recomputation."""

from datetime import date
from itertools import product

import numpy as np
import pandas as pd
import pytest

import zarsim
from instruments import Bond
from instruments.equity import Share, Split
from instruments.options import black
from simulator import Execution, Margin
from strategies import Hold

FUTURE = Hold(positions={"ALSI-JUN20": 1})
TODAY, CLOSE_OUT, DELIVERY = date(2020, 1, 6), date(2020, 5, 7), date(2020, 5, 12)


def index(returns):
    return {"TOP40": 50_000 * np.exp(np.cumsum(returns)), "ALSI-JUN20": 50_000}


def test_the_imr_is_the_third_worst_of_750_recent_and_250_stressed_moves(run):
    size = np.full(1500, 0.01)
    size[100:350] = 0.03
    series = index(np.random.default_rng(1).normal(0, size))
    moves = series["TOP40"][2:] / series["TOP40"][:-2] - 1
    start = max(range(len(moves) - 999), key=lambda i: np.sum(moves[i : i + 250] ** 2))
    ranked = np.sort([*moves[start : start + 250], *moves[-750:]])
    rand = run(series, FUTURE, past=1499, days=1).daily.initial_margin
    assert rand.tolist() == [round(500_000 * max(-ranked[2], ranked[-3]))]


def test_a_split_does_not_change_the_estimated_margin_on_a_position(run):
    """The split is on the day after a reset, and makes ten contracts of five."""
    closes = 100 * np.exp(np.random.default_rng(3).normal(0, 0.01, 104).cumsum())
    halved = np.where(np.arange(104) > 100, 0.5, 1) * closes
    book, share = Hold(positions={"AGL-MAR20": -5}), Share("AGL", split=[Split(TODAY, 2)])
    result = run({"AGL": halved}, book, past=100, days=4, instruments=[share])
    assert result.positions.quantity.tolist() == [-5, -10, -10, -10]
    margin = result.daily.initial_margin
    assert margin.tolist() == pytest.approx([margin.iloc[0]] * 4, abs=5)


def test_the_older_rule_is_three_and_a_half_daily_deviations(run):
    series = index(np.random.default_rng(2).normal(0, 0.01, 800))
    rand = run(series, FUTURE, past=799, days=1, estimate="deviations").daily.initial_margin
    assert rand.iloc[0] == pytest.approx(3.5 * 0.01 * 500_000, rel=0.07)


def test_a_crash_raises_the_imr_at_the_next_fortnightly_reset(run):
    returns = np.random.default_rng(3).normal(0, 0.005, 225)
    returns[207] = -0.12  # Wednesday 15 January
    rand = run(index(returns), FUTURE, past=200, days=25).daily.initial_margin.to_numpy()
    assert len(set(rand[:10])) == len(set(rand[10:20])) == 1
    assert rand[9] < 15_000 < 50_000 < rand[10]


def test_with_no_history_the_fallback_is_stated(run):
    result = run({"ALSI-JUN20": 50_000}, FUTURE)
    assert result.daily.initial_margin.tolist() == [50_000] * 3
    assert any("10% of a contract's value" in note for note in result.summary["notes"])


def contract(bond, yields):
    return 1000 * Bond.government(bond).price(np.asarray(yields), DELIVERY).all_in


def book_value(r186, r2035):
    """Long R186 futures, short R2035 futures, and short puts on the R2035."""
    years = (CLOSE_OUT - TODAY).days / 365
    put = black(contract("R2035", r2035), contract("R2035", 0.105), 0.09, years, call=False)
    return 300 * contract("R186", r186) - 100 * contract("R2035", r2035) - 150 * put


BOOK = Hold(positions={"R186-MAY20": 300, "R2035-MAY20": -100, "R2035-MAY20-P10.5": -150})
QUOTES = {"R186-MAY20": 0.085, "R2035-MAY20": 0.10, "R2035:vol": 0.09}


def test_with_no_history_var_is_the_worst_of_all_6561_curves(run):
    points = [1 / 365, 0.25, 1, 2, 5, 10, 20, 30]
    terms = [(Bond.government(code).maturity - TODAY).days / 365 for code in ("R186", "R2035")]
    curves = product((-0.006, 0, 0.006), repeat=8)
    short, long = np.array([np.interp(terms, points, curve) for curve in curves]).T
    expected = book_value(0.085, 0.10) - book_value(0.085 + short, 0.10 + long).min()
    assert run(QUOTES, BOOK).daily.initial_margin.iloc[0] == pytest.approx(expected, rel=1e-5)


def test_historical_var_agrees_with_revaluing_every_scenario(run):
    common, apart = np.random.default_rng(4).standard_t(3, (2, 1002)) * [[0.001], [0.0003]]
    r186, r2035 = 0.2 + np.cumsum(common), 0.2 + np.cumsum(common + apart)
    after = book_value(0.085 + r186[2:] - r186[:-2], 0.10 + r2035[2:] - r2035[:-2])
    expected = book_value(0.085, 0.10) - np.sort(after)[2]
    series = QUOTES | {"R186": r186, "R2035": r2035}
    rand = run(series, BOOK, past=1001, days=1, curve_shift_bp=0).daily.initial_margin
    assert rand.iloc[0] == pytest.approx(expected, rel=1e-4)


def test_half_the_spread_is_added_on_each_bonds_net_rand_per_point(run):
    long = Hold(positions={"R186-MAY20": 100})
    per_point = 100 * (contract("R186", 0.0849) - contract("R186", 0.0851)) / 2
    plain = run(QUOTES, long).daily.initial_margin.iloc[0]
    quoted = run(QUOTES | {"R186:bid": 0.0853, "R186:offer": 0.0847}, long)
    given = run(QUOTES, long, settings=[Execution(spread_bp={"bond": 6})])
    for result in (quoted, given):
        assert result.daily.initial_margin.iloc[0] - plain == pytest.approx(3 * per_point, rel=1e-3)


def test_a_jibar_future_loses_its_sixty_points(run):
    result = run({"JIBAR-JUN20": 0.065}, Hold(positions={"JIBAR-JUN20": -10}))
    assert result.daily.initial_margin.tolist() == [10 * 60 * 2.5] * 3


def test_a_given_imr_is_used_unless_var_is_named(run):
    long = Hold(positions={"R186-MAY20": 1})
    var = pytest.approx(contract("R186", 0.085) - contract("R186", 0.091), abs=0.02)
    late = run(QUOTES | {"R186:imr": [np.nan, 2_000]}, long)
    assert late.daily.initial_margin.tolist() == [var, 2_000, 2_000]
    named = run(QUOTES, long, imr={"R186": 2_000}, method="portfolio_var")
    assert named.daily.initial_margin.iloc[0] == var


def test_a_young_bond_borrows_the_others_moves(run):
    r186 = 0.085 + np.cumsum(np.random.default_rng(5).normal(0, 0.003, 301)) / 10
    young = np.where(np.arange(301) < 290, np.nan, r186)
    rules = {"past": 300, "days": 1, "curve_shift_bp": 0}
    full = run(QUOTES | {"R186": r186, "R2035": r186}, BOOK, **rules)
    listed = {"R2035-MAY20": young * 0 + 0.10}
    short = run(QUOTES | listed | {"R186": r186, "R2035": young}, BOOK, **rules)
    assert short.daily.initial_margin.iloc[0] == full.daily.initial_margin.iloc[0] > 0
    assert any("R2035 takes the mean move" in note for note in short.summary["notes"])


def test_a_bonds_imr_can_stay_in_the_scenario_after_its_last_future():
    days = pd.bdate_range("2025-11-17", periods=3, name="date")
    result = zarsim.backtest(
        pd.DataFrame({"R2030-FEB26": 0.08}, index=days),
        Hold(positions={"R2030-FEB26": 2}),
        capital=1e6,
        settings=[Margin(imr={"R186": 2_000, "R2030": 4_000})],
    )
    assert set(result.daily.initial_margin) == {8_000}

from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import linregress

from market_replay import synthetic_market
from reports.hedging import hedges
from strategies import BetaHedge, Dv01Hedge, Hold, TargetWeights
from zarsim import Bond, Execution, Funding, Strategy, Transfer, backtest, open_run

NOMINAL = 100_000_000


def parts(result):
    return result.attribution.groupby("part")["amount"].sum()


def unexplained_share(result):
    """Checks that every day adds up to the cent, and gives the share left unexplained."""
    daily, rows = result.daily, result.attribution
    profit = np.diff(daily["nav"], prepend=result.summary["opening_nav"]) - daily["transfers"]
    summed = rows.groupby("date")["amount"].sum().reindex(daily.index, fill_value=0)
    assert (summed - profit).abs().max() < 0.005
    rest = rows[rows["part"] == "unexplained"]["amount"]
    return rest.abs().sum() / max(profit.abs().sum(), 0.01)


def hold(market, code="R2040"):
    return backtest(market, Hold(positions={code: NOMINAL}), capital=0)


def test_a_lone_bond_at_a_steady_yield_earns_only_carry(history):
    result = hold(history(R2040=[0.10] * 60))  # through a coupon
    found, profit = parts(result), result.final_nav - result.summary["opening_nav"]
    assert set(found.index) <= {"carry", "unexplained"}
    assert found["carry"] == approx(profit, abs=10)  # the exchange's fifth decimal, twice


def test_a_lone_bond_s_move_is_level_and_convexity(history):
    found = parts(hold(history(R2040=[0.10, 0.11])))
    risk = (
        Bond.government("R2040").period(np.datetime64("2024-01-08")).sensitivities(np.array(0.10))
    )
    expected = (risk.delta * 0.01 + risk.speed * 0.01**3 / 6) * NOMINAL / 100
    assert found["level"] == approx(expected, rel=1e-4)
    assert found["convexity"] == approx(risk.gamma * 0.01**2 / 2 * NOMINAL / 100, rel=0.005)
    assert "shape" not in found


def test_a_parallel_move_is_level_and_a_twist_is_shape(history):
    parallel = parts(hold(history(R2030=[0.10, 0.101], R2040=[0.10, 0.101])))
    twist = parts(hold(history(R2030=[0.10, 0.099], R2040=[0.10, 0.101])))
    assert parallel.get("shape", 0) == twist.get("level", 0) == 0
    assert parallel["level"] == approx(twist["shape"], abs=0.01)
    assert parallel["level"] < -500_000


def test_a_bond_that_slides_along_an_unchanged_curve_earns_roll_down(history):
    settles = np.array(["2024-01-05", "2024-01-08"], "datetime64[D]")
    terms = {code: Bond.government(code) for code in ("R2030", "R2040")}
    years = {c: (np.datetime64(b.maturity) - settles).astype(float) / 365 for c, b in terms.items()}
    yields = {code: 0.08 + 0.002 * left for code, left in years.items()}
    # An overnight rate that puts the short end on the same straight line.
    found = parts(hold(history(REPO=[2 * np.log(1.04)] * 2, **yields)))
    risk = terms["R2040"].period(settles[1]).sensitivities(yields["R2040"][0])
    assert found["roll_down"] == approx(-risk.delta * 0.002 * 3 / 365 * NOMINAL / 100, rel=1e-3)
    assert abs(found.get("level", 0)) + abs(found.get("shape", 0)) < 0.05


def test_a_bond_s_own_futures_offset_each_part_of_its_move(history):
    market = history(R2030=[0.09, 0.092], R2035=[0.10, 0.1005], R2040=[0.11, 0.113])
    books = Hold(name="bond", positions={"R2040": NOMINAL}), Hold(positions={"R2040-FEB24": 1000})
    result = backtest(market, *books, capital=1e7, settings=[Funding(0.11)])
    found = result.attribution.pivot_table("amount", "part", "strategy", "sum")
    # A month forward, the yield moves about 1% further than the bond's.
    for part in ("roll_down", "level", "shape", "convexity"):
        assert found.hold[part] == approx(found.bond[part], rel=0.03)


def test_a_bond_that_is_first_quoted_midway_does_not_move_the_level(history):
    found = parts(hold(history(R2040=[0.10] * 4, R2048=[np.nan, np.nan, 0.10, 0.10])))
    assert not {"level", "shape", "roll_down"} & set(found.index)


@pytest.mark.parametrize(
    ("code", "start"), [("R186", date(2025, 12, 1)), ("R2023", date(2023, 2, 1))]
)
def test_a_split_or_a_redemption_leaves_only_rounding_unexplained(history, code, start):
    rising = 0.08 + 0.001 * np.arange(40)
    yields = {code: rising, "R010": rising - 0.005, "R187": rising, "R188": rising + 0.004}
    result = hold(history(start, **yields), code)
    assert result.attribution["amount"].abs().max() < 0.02 * NOMINAL
    unexplained_share(result)
    assert result.attribution.query("part == 'unexplained'")["amount"].abs().max() < 15


@settings(max_examples=10)
@given(st.integers(0, 999), st.floats(-0.3, 0.6), st.floats(0, 1), st.booleans())
def test_the_parts_add_up_to_the_change_in_value_every_day(seed, weight, ratio, same_close):
    result = backtest(
        synthetic_market(date(2024, 1, 2), date(2024, 4, 30), seed=seed),
        TargetWeights(name="fund", weights={"R2030": weight, "R2048": 0.3}, every=10),
        Dv01Hedge(of=("fund",), instrument="R2035", ratio=ratio, every=7),
        BetaHedge(of=("fund",), beta=0.3),
        capital=1e8,
        settings=[
            Funding(cash_rate="REPO", credit_line=5e7),
            Execution(fill="same_close" if same_close else "next_close", spread_bp=3, fee_bp=1),
            Transfer(date(2024, 2, 15), -3e6),
        ],
    )
    assert unexplained_share(result) < 0.01
    costs = result.trades[["spread", "fees"]].to_numpy().sum()
    assert parts(result)["costs"] == approx(-costs, abs=0.01)


def test_under_one_percent_of_24_real_years_is_unexplained(shared_data):
    result = backtest(
        [shared_data / "tidy" / f"{name}.csv" for name in ("bond_yields", "top40", "repo")],
        TargetWeights(name="fund", weights={"R186": 0.3, "R2048": 0.5}, unquoted="spread"),
        BetaHedge(beta=0.1, every=21),
        start="2000-06-26",
        end="2024-06-25",
        capital=1e8,
        stale_days=10,
        settings=[Funding(cash_rate="REPO", credit_line=2e7), Execution(spread_bp=2)],
    )
    assert unexplained_share(result) < 0.01


def test_under_one_percent_of_the_real_bond_futures_is_unexplained(shared_data):
    result = backtest(
        [shared_data / "tidy" / f"{n}.csv" for n in ("bond_yields", "bond_futures_2023", "repo")],
        Hold(positions={"R2030": NOMINAL}),
        Dv01Hedge(instrument="R2030 futures", every=5),
        start="2023-01-03",
        end="2023-12-29",
        capital=2e7,
        settings=[Funding(cash_rate="REPO"), Execution(spread_bp=2)],
    )
    assert unexplained_share(result) < 0.01


class Against(Hold):
    def hedged_books(self, others):
        return others


def test_half_a_hedge_removes_three_quarters_of_the_variance(history):
    market = history(TOP40=[50_000, 50_300, 49_800, 50_100, 50_900])
    long, short = (Hold(positions={"ALSI-MAR24": 10}), Against(positions={"ALSI-MAR24": -5}))
    (hedge,) = hedges(backtest(market, long, short, capital=1e7))
    effect = hedge.daily
    assert (effect.variance_removed, effect.slope, effect.r_squared) == approx((0.75, -0.5, 1))
    assert (effect.dollar_offset, effect.cumulative_offset, hedge.cost) == approx((0.5, 0.5, 0))


def test_hedges_that_name_each_other_are_judged_together_against_the_rest(history):
    market = history(TOP40=[50_000, 50_300, 49_800, 50_100])
    shorts = [Against(name=name, positions={"ALSI-MAR24": -5}) for name in "ab"]
    (hedge,) = hedges(backtest(market, Hold(positions={"ALSI-MAR24": 10}), *shorts, capital=1e7))
    assert (hedge.books, hedge.hedged_by) == (("hold",), ("a", "b"))
    assert (hedge.daily.variance_removed, hedge.alone["a"].variance_removed) == approx((1, 0.75))


@pytest.mark.parametrize("nominal", [-NOMINAL, NOMINAL])
@pytest.mark.parametrize("code", ["R2040", "R2048"])
def test_a_bond_hedge_costs_its_yield_less_the_cash_rate_however_it_is_funded(
    history, code, nominal
):
    # The account covers a short in R2040 from its own bonds, and one in R2048 with carries.
    market = history(date(2024, 3, 4), R2040=[0.10] * 60, R2048=[0.10] * 60)
    books = Hold(positions={"R2040": NOMINAL}), Against(positions={code: nominal})
    result = backtest(market, *books, capital=2e8, settings=[Funding(cash_rate=0.06)])
    value = result.positions.query("strategy == 'against'")["value"].mean()
    years = (result.daily.index[-1] - result.daily.index[0]).days / 365
    expected = -value * (2 * np.log(1.05) - 0.06) * years
    assert hedges(result)[0].cost == approx(expected, rel=0.1)


def test_a_hedge_of_nothing_has_no_figures(history):
    market = history(TOP40=[50_000, 50_300, 49_800, 50_100])
    (hedge,) = hedges(
        backtest(market, Strategy(), Against(positions={"ALSI-MAR24": 1}), capital=1e7)
    )
    assert (hedge.daily.variance_removed, hedge.daily.slope) == (None, None)


def test_the_regression_agrees_with_scipy(saved):
    result = open_run(saved)
    books = result.attribution.pivot_table("amount", "date", "strategy", "sum")
    books = books.reindex(result.daily.index).fillna(0)
    line = linregress(books["fund"], books["hedge"] + books["beta_hedge"])
    (hedge,) = hedges(result)
    assert (hedge.daily.slope, hedge.daily.r_squared) == approx((line.slope, line.rvalue**2))

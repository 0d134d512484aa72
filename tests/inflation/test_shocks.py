"""CPI and real yields under stress."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from instruments import InputError
from instruments.inflation import Cpi, JarrowYildirim, Linker
from market_replay import write_history
from market_replay.replay import Replay
from market_replay.shocks import CpiMove, JarrowYildirimPaths, Parallel, RealYieldMove
from market_replay.shocks.stage import Stage
from zarsim.cli import main

DAY = date(2021, 6, 15)  # before the December that gives the base
MODEL = JarrowYildirim(0.012, 0.0, 0.008, 0.0, 0.015, 0.6, 0.15, -0.1)


@pytest.fixture(scope="module")
def history(make_market):
    return make_market(R202=0.04, R2032=0.1, REPO=0.06)


def staged(history, length, *settings, day=DAY):
    return Stage(Replay(history, day, day, settings), length)


def linker_prices(history, stage):
    market = Replay(history, DAY, stage.days[-1].item())
    return market.marks(market.instrument("R202")).price


def test_in_a_still_market_cpi_goes_on_at_its_projection_and_keeps_its_base(history):
    stage = staged(history, 250, Cpi(projection=0.1))
    cpi = stage.still()["CPI"]
    assert str(cpi.days[-1]) == "2022-04-01"
    assert cpi.values[-1] / cpi.values[-13] == pytest.approx(1.1)
    assert linker_prices(stage.still(), stage)[0] == linker_prices(history, stage)[0]


@pytest.mark.parametrize(("by", "over"), [(0.03, 1), (-0.2, 1), (0.05, 100)])
def test_a_cpi_shock_reaches_a_linker_in_full_after_the_lag(history, by, over):
    shock = CpiMove(by=by, over=over)
    stage = staged(history, shock.duration(staged(history, 1)))
    moved = linker_prices(shock.apply(stage.still(), stage), stage)
    effect = moved / linker_prices(stage.still(), stage) - 1
    assert not effect[:25].any()  # May's figure, out on 30 June, first counts on 2 August
    assert effect[-1] == pytest.approx(by, abs=1e-6)


def test_a_cpi_shock_follows_the_multiple(history):
    stage = replace(staged(history, 60), multiple=2)
    moved = CpiMove(by=0.03).apply(stage.still(), stage)
    assert moved["CPI"].values[-1] / stage.still()["CPI"].values[-1] == pytest.approx(1.06)


def test_real_and_nominal_shocks_leave_each_other_alone(history):
    stage = staged(history, 3)
    for shock, expected in (
        (RealYieldMove(by=0.01), [0.05, 0.1]),
        (Parallel(by=0.01), [0.04, 0.11]),
    ):
        moved = shock.apply(stage.still(), stage)
        assert [moved[code].values[-1] for code in ("R202", "R2032")] == expected


@pytest.mark.parametrize("shock", [CpiMove(by=0.03), RealYieldMove(by=0.01)])
def test_a_shock_that_matches_nothing_is_an_error(history, shock):
    stage = staged(type(history)({"R2032": history["R2032"]}), 60)
    with pytest.raises(InputError, match="matches no series"):
        shock.apply(stage.still(), stage)


def test_paths_have_the_models_volatilities_and_correlation(history):
    stage, paths = staged(history, 250, MODEL), JarrowYildirimPaths(days=250)
    drawn = [paths.numbered(stage, number) for number in range(400)]
    ends = np.array([[one[c].values[-1] for c in ("R2032", "R202", "CPI")] for one in drawn])
    assert ends[:, :2].std(axis=0) == pytest.approx([0.012, 0.008], rel=0.11)
    assert np.corrcoef(ends.T)[0, 1] == pytest.approx(0.6, abs=0.1)
    assert np.log(ends[:, 2]).std() == pytest.approx(np.sqrt(MODEL.ratio_variance(0, 1)), rel=0.11)
    assert np.array_equal(paths.numbered(stage, 7)["CPI"].values, drawn[7]["CPI"].values)


def test_without_a_table_paths_are_estimated_from_the_past_alone(make_market):
    data, day = make_market(noise=4e-4, R202=0.04, R2032=0.1), date(2023, 6, 15)
    whole, cut = (
        JarrowYildirimPaths().numbered(staged(history, 20, day=day), 0)["R202"].values
        for history in (data, data.until(day))
    )
    assert whole == pytest.approx(cut, abs=1e-7)
    assert np.diff(whole[-20:]).std() == pytest.approx(4e-4, rel=0.5)


def test_a_stress_runs_a_linker_through_both_shocks(history, tmp_path, capsys):
    write_history(history, tmp_path / "market.csv")
    (tmp_path / "scenario.toml").write_text("""
        start = 2022-08-01
        end = 2022-08-01
        capital = 0
        data = ["market.csv"]
        strategy = [{ use = "hold", positions = { R202 = 1_000_000 } }]
        [stress]
        reverse = false
        case = [
            { name = "yields", shocks = [{ use = "real_yield", by = 1 }] },
            { name = "deflation", shocks = [{ use = "cpi", by = -10 }] },
        ]
        paths = { use = "jarrow_yildirim", count = 2, days = 5 }
        [jarrow_yildirim]
        nominal_sigma = 1
        nominal_reversion = 0.1
        real_sigma = 0.1
        real_reversion = 0.1
        cpi_sigma = 1
    """)
    with pytest.raises(SystemExit) as stop:
        main(
            [
                "stress",
                str(tmp_path / "scenario.toml"),
                "--out",
                str(tmp_path / "out"),
                "--workers",
                "1",
            ]
        )
    assert stop.value.code == 0, capsys.readouterr().err
    worst = pd.read_csv(tmp_path / "out" / "stress.csv").set_index("case")["worst_nav"]
    low, high = Linker.government("R202").price([0.05, 0.04], "2022-08-04").all_in
    assert worst["yields"] / worst["worst-path"] == pytest.approx(low / high, rel=0.003)
    # Three months of real yield and projected inflation pass before all of it is felt.
    assert worst["deflation"] / worst["worst-path"] == pytest.approx(0.9 * 1.022, rel=0.005)

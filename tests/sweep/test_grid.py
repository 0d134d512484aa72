import csv
import itertools
import json
from datetime import date

import numpy as np
import pytest

import zarsim
from zarsim.sweep import Sweep, SweepResult, run_sweep


def swept(file, grid, **options):
    return run_sweep(file, Sweep(grid, **options), report=False)


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_each_row_is_the_run_of_its_own_scenario(bonds, sweep, tmp_path):
    grid = '[sweep]\n"strategy.0.every" = [5, 21]\n"funding.cash_rate" = [0, 7.5, "REPO"]\n'
    assert sweep(bonds(grid))[0] == 0
    table = rows(tmp_path / "out/sweep.csv")
    for row, (every, rate) in zip(table, itertools.product([5, 21], [0, 7.5, "REPO"]), strict=True):
        text = f"every = {every}\n[funding]\ncash_rate = {json.dumps(rate)}"
        alone = zarsim.run(bonds(text, "alone.toml"))
        assert (row["strategy.0.every"], row["funding.cash_rate"]) == (str(every), str(rate))
        assert row["final_nav"] == f"{alone.final_nav:.2f}"
        assert float(row["max_drawdown"]) == pytest.approx(alone.summary["max_drawdown"])
        assert float(row["costs"]) == pytest.approx(alone.trades.spread.sum(), abs=0.005)
        assert int(row["trades"]) == len(alone.trades)


def test_the_figures_and_the_best_run(index):
    result = swept(index(), {"strategy.0.contracts": [1, -2, 0]}, rank_by="profit")
    runs = result.runs
    assert runs.profit.tolist() == [-3_000, 6_000, 0]
    assert runs["rank"].tolist() == [3, 1, 2]
    assert runs.max_drawdown[1] == pytest.approx(996_000 / 1_004_000 - 1)
    moves = [100, 150, 150, -100, -200, -150, -350, 20, 30, 10, 20, 20]
    assert runs.profit_volatility[1] == pytest.approx(10 * np.std(moves, ddof=1), abs=0.005)
    assert result.best.final_nav == 1_006_000
    assert result.best.summary["scenario"]["strategy"][0]["contracts"] == -2


def test_less_is_better_for_risk_and_equals_keep_their_order(index):
    grid = {"strategy.0.contracts": [3, 1], "strategy.0.spare": [0, 1]}
    result = swept(index(), grid, rank_by="volatility")
    assert result.runs["rank"].tolist() == [3, 4, 1, 2]
    assert result.summary["idle_keys"] == ["strategy.0.spare"]


def test_a_run_that_passed_through_ruin_ranks_last(index):
    file = index("[funding]\ncredit_line = 1e9")
    runs = swept(file, {"strategy.0.contracts": [-300, 1]}, rank_by="profit").runs
    assert runs.profit.tolist() == [900_000, -3_000]
    assert runs["rank"].tolist() == [2, 1]
    assert runs.ruin[1].date() == date(2020, 2, 6)


def test_a_figure_that_no_run_has_gives_no_best(index):
    result = swept(index(), {"strategy.0.contracts": [0]})
    assert result.runs["rank"].isna().all()
    assert "No run can be ranked" in (result.folder / "report.html").read_text()
    with pytest.raises(zarsim.InputError, match="no best run"):
        _ = result.best


@pytest.mark.parametrize(
    "line",
    [
        '"strategy.0.contracts" = [1, 3]',
        "strategy.0.contracts = [1, 3]",
        '"strategy.mine.contracts" = { from = 1, to = 4, step = 2 }',
        'strategy.0 = [{ use = "mine.py:Position" }, { use = "mine.py:Position", contracts = 3 }]',
        "[sweep.strategy.0]\ncontracts = [1, 3]",
    ],
)
def test_the_ways_to_write_a_key(index, line):
    file = index(f'name = "mine"\n[sweep]\n{line}')
    assert run_sweep(file, report=False).runs.profit.tolist() == [-3_000, -9_000]
    assert zarsim.run(file).final_nav == 997_000  # a single run leaves the table alone


@pytest.mark.parametrize("values", [range(-1, 4, 2), np.array([-1, 1, 3]), (-1, 1, 3)])
def test_values_from_python(index, values):
    runs = swept(index(), {"strategy.0.contracts": values}).runs
    assert runs["strategy.0.contracts"].tolist() == [-1, 1, 3]


def test_steps_are_exact(index):
    runs = swept(index(), {"execution.fee_per_trade": {"from": 0.1, "to": 0.3, "step": 0.1}}).runs
    assert runs["execution.fee_per_trade"].tolist() == runs.costs.tolist() == [0.1, 0.2, 0.3]


def test_dates_data_and_the_users_files_can_be_swept(index, tmp_path):
    file = index()
    text = (tmp_path / "index.csv").read_text()
    (tmp_path / "other.csv").write_text(text.replace("02-19,49700", "02-19,49900"))
    (tmp_path / "twice.py").write_text((tmp_path / "mine.py").read_text().replace("= 1\n", "= 2\n"))
    grid = {
        "data": ["index.csv", "other.csv"],
        "start": [date(2020, 2, 3), date(2020, 2, 6)],
        "strategy.0.use": ["mine.py:Position", "twice.py:Position"],
    }
    result = swept(file, grid)
    points = [-300, -700, -100, -500]
    assert result.runs.profit.tolist() == [10 * size * n for n in points for size in (1, 2)]
    assert {"index.csv", "other.csv", "mine.py", "twice.py"} < result.summary["inputs"].keys()


def test_the_sweep_may_supply_a_key_that_the_scenario_needs(index):
    file = index("[sweep]\ncapital = [1e6, 2e6]")
    file.write_text(file.read_text().replace("capital = 1_000_000", ""))
    assert run_sweep(file, report=False).runs.final_nav.tolist() == [997_000, 1_997_000]


def test_a_failed_run_has_its_row_and_the_rest_stand(index, sweep, tmp_path):
    status, said = sweep(index('[sweep]\n"strategy.0.contracts" = [13, 1]'))
    failed, sound = rows(tmp_path / "out/sweep.csv")
    assert status == 1
    assert "1 of the 2 runs failed" in said
    assert "mine.py, line 9" in failed["error"]
    assert (failed["final_nav"], sound["final_nav"], sound["rank"]) == ("", "997000.00", "1")


def test_values_that_clash_only_in_some_runs_fail_only_those(index):
    grid = {"strategy.0.contracts": [1, 3], "strategy.0.spare": [2, 0]}
    assert (swept(index(), grid).runs.error != "").tolist() == [True, False, False, False]


def test_the_users_text_stays_text(index):
    names = ["=1+1", '<b>a,"b"</b>']
    result = swept(index(), {"strategy.0.name": names, "strategy.0.contracts": [-1]})
    written = rows(result.folder / "sweep.csv")
    assert [row["strategy.0.name"] for row in written] == ["'=1+1", names[1]]
    assert written[0]["strategy.0.contracts"] == "-1"
    assert result.runs["strategy.0.name"].tolist() == names
    assert "<b>a," not in (result.folder / "report.html").read_text()


@pytest.mark.parametrize("order", [1, -1])
def test_a_heat_map_holds_the_median_over_the_other_keys(index, order):
    grid = {
        "strategy.0.contracts": [1, 2],
        "execution.fee_per_trade": [0, 100, 200],
        "execution.fee_per_contract": [0, 1, 5],
    }
    result = swept(index(), dict(list(grid.items())[::order]), rank_by="profit")
    first = result.summary["maps"][0]
    assert (first["down"], first["across"]) == ("execution.fee_per_trade", "strategy.0.contracts")
    assert first["cells"] == [[-3_001 - fee, -6_002 - fee] for fee in (0, 100, 200)]
    assert len(result.summary["maps"]) == 3


def test_the_report_links_to_the_best_runs_own(bonds, sweep, tmp_path):
    status, said = sweep(bonds('[sweep]\n"strategy.0.every" = [5, 21]'), "--workers", "1")
    page = (tmp_path / "out/report.html").read_text()
    assert status == 0
    assert "no choice was tested out of sample" in " ".join(said.split())
    assert all(part in page for part in ("Ranking", "Heat map", 'href="./best/report.html"'))
    assert (tmp_path / "out/best/report.html").is_file()
    assert "Heat map" in SweepResult(tmp_path / "out")._repr_html_()

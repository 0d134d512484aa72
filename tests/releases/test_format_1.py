"""What the first release read and wrote still opens, whole.

The book makes R19,793.50 on its short R153, and 1,050 points on two ALSI at R10 a point.
"""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import zarsim
from zarsim.cli import main
from zarsim.stress import StressResult, run_stress
from zarsim.sweep import SweepResult, run_sweep

KEPT = Path(__file__).parent / "format-1"
PROFIT = 19_793.50 + 1_050 * 2 * 10
NEED = 3_105 * 2 * 10 - 1_000  # a fall of 10%, less the last day's gain, which is still to come


def test_the_scenario_runs():
    assert zarsim.run(KEPT / "scenario.toml").final_nav == 200_000 + PROFIT


def test_the_saved_run_opens_with_every_row_and_column():
    result = zarsim.open_run(KEPT / "run")
    assert result.final_nav == 200_000 + PROFIT
    assert result.attribution.amount.sum() == pytest.approx(PROFIT)
    files = list((KEPT / "run").glob("*.csv"))
    assert len(files) == 13
    for file in files:
        written, opened = pd.read_csv(file), getattr(result, file.stem).reset_index()
        assert len(opened) == len(written)
        assert set(opened) >= set(written)


def test_its_report_is_rebuilt(tmp_path):
    folder = shutil.copytree(KEPT / "run", tmp_path / "run")
    with pytest.raises(SystemExit) as stop:
        main(["report", str(folder)])
    assert not stop.value.code
    assert "R240,79" in (folder / "report.html").read_text(encoding="utf-8")


def test_the_saved_stress_opens_and_the_scenario_gives_it_again():
    for stress in (StressResult(KEPT / "stress"), run_stress(KEPT / "scenario.toml", report=False)):
        assert stress.cases.peak_cash_need.to_dict() == {"fall": NEED}
        assert stress.run("fall").final_nav == 200_000 + PROFIT - 3_105 * 2 * 10
        assert "R61,100" in stress._repr_html_()


def test_the_saved_sweep_opens_and_the_scenario_gives_it_again():
    for sweep in (SweepResult(KEPT / "sweep"), run_sweep(KEPT / "scenario.toml", report=False)):
        assert sweep.runs.final_nav.tolist() == [200_000 + PROFIT, 400_000 + PROFIT]
        assert sweep.best.final_nav == 200_000 + PROFIT
        assert "20.40%" in sweep._repr_html_()

import sys

import pytest

from simulator import Backtest

GRID = '[sweep]\n"strategy.0.contracts" = { from = -4, to = 5, step = 1 }\n'
WALK = "[sweep.walk_forward]\nchoose_days = 4\nscore_days = 6\n"


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture
def runs(monkeypatch):
    """Each run's contracts. Ctrl-C is pressed once, in the eighth."""
    begun, run = [], Backtest.run

    def counted(self):
        begun.append(self.strategies[0].contracts)
        if len(begun) == 8:
            raise KeyboardInterrupt
        return run(self)

    monkeypatch.setattr(Backtest, "run", counted)
    return begun


def test_an_interrupted_sweep_goes_on_to_the_same_result(index, sweep, runs, tmp_path):
    file = index(GRID)
    assert sweep(file)[0] == 130
    assert not (tmp_path / "out").exists()
    status, said = sweep(file)
    assert (status, "Resuming" in said, "7 of its runs" in said) == (0, True, True)
    assert runs[8:11] == [3, 4, 5]
    resumed = contents(tmp_path / "out")
    assert "Resuming" not in sweep(file)[1]
    assert contents(tmp_path / "out") == resumed


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("index.csv", "49700", "49800"),
        ("mine.py", ", self.contracts", ", 2 * self.contracts"),
        ("scenario.toml", "to = 5", "to = 6"),
    ],
)
def test_a_changed_input_starts_it_again(index, sweep, runs, tmp_path, name, old, new):
    file = index(GRID)
    sweep(file)
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
    assert "inputs have changed" in sweep(file)[1]
    assert runs[8] == -4


def test_two_workers_write_the_very_files_that_one_does(index, sweep, tmp_path):
    file = index(GRID + WALK)
    assert sweep(file, "--workers", "1")[0] == 0
    alone = contents(tmp_path / "out")
    assert sweep(file, "--workers", "2")[0] == 0
    assert contents(tmp_path / "out") == alone


def test_a_scheduler_without_dask_says_what_to_install(index, sweep, monkeypatch):
    monkeypatch.delitem(sys.modules, "zarsim.batch.cluster", raising=False)
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, said = sweep(index(GRID), "--scheduler", "unused")
    assert (status, 'pip install ".[cluster]"' in said) == (2, True)

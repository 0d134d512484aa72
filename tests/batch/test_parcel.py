import pickle
import shutil
import sys

import pytest

from instruments import InputError
from zarsim.batch import Parcel
from zarsim.scenario import Scenario
from zarsim.sweep import Sweep, run_sweep

FILES = {
    "books/scenario.toml": """
        capital = 1_000_000
        data = ["../index.csv"]
        [margin]
        imr = { ALSI = 0 }
        [[strategy]]
        use = "blotter"
        file = "../trades.csv"
        [[strategy]]
        use = "mine.py:Mine"
    """,
    "books/mine.py": """
from parcel_sizes import SIZE
from zarsim import Strategy

class Mine(Strategy):
    def on_start(self, desk):
        desk.hold("ALSI-MAR20", int(SIZE))
""",
    "books/parcel_sizes.py": "SIZE = 2\n",
    "index.csv": "date,TOP40\n2020-02-03,50000\n2020-02-04,50100\n",
    "trades.csv": "date,instrument,quantity\n2020-02-03,ALSI-MAR20,1\n",
}


@pytest.fixture
def home(tmp_path):
    for name, text in FILES.items():
        (tmp_path / "home" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "home" / name).write_text(text)
    yield tmp_path / "home"
    sys.modules.pop("parcel_sizes", None)


def packed(home):
    return Parcel(Scenario(home / "books/scenario.toml"))


def sent_away(home):
    sent = pickle.dumps(packed(home))
    shutil.rmtree(home)
    del sys.modules["parcel_sizes"]
    return pickle.loads(sent)


def test_a_worker_needs_none_of_the_users_files(home):
    parcel = sent_away(home)
    result = parcel.backtest().run()
    assert result.final_nav == 1_000_000 + 3 * 100 * 10
    assert result.summary["scenario"]["strategy"][0]["file"] == "../trades.csv"


def test_a_fault_on_a_worker_names_the_users_own_file(home, work):
    (home / "books/parcel_sizes.py").write_text("SIZE = 'two'\n")
    with pytest.raises(InputError) as caught:
        work.FinalValue(sent_away(home))(0)
    assert str(caught.value).startswith(f"{home / 'books/mine.py'}, line 7")


@pytest.mark.parametrize("name", FILES)
def test_a_change_to_any_file_is_noticed(home, name):
    before = packed(home).digest
    assert packed(home).digest == before
    (home / name).write_text(FILES[name] + "\n")
    assert packed(home).digest != before


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("books/mine.py", "int(SIZE)", "50"),
        ("books/parcel_sizes.py", "2", "50"),
        ("trades.csv", "MAR20,1", "MAR20,50"),
    ],
)
def test_an_edit_reaches_the_next_batch_but_not_one_under_way(home, name, old, new):
    parcel = packed(home)
    assert parcel.backtest().run().final_nav == 1_003_000
    (home / name).write_text(FILES[name].replace(old, new))
    assert parcel.backtest().run().final_nav == 1_003_000
    assert packed(home).backtest().run().final_nav == (1_052_000 if "csv" in name else 1_051_000)


def test_each_strategy_file_gets_the_helper_beside_it(home, monkeypatch):
    shutil.copytree(home / "books", home / "later")
    (home / "later/parcel_sizes.py").write_text("SIZE = 50\n")
    (home / "parcel_sizes.py").write_text("SIZE = 700\n")
    monkeypatch.chdir(home)
    monkeypatch.syspath_prepend(home)  # as in a notebook
    sweep = Sweep({"strategy.1.use": ["mine.py:Mine", "../later/mine.py:Mine"]}, "profit")
    runs = run_sweep("books/scenario.toml", sweep, report=False).runs
    assert runs.profit.tolist() == [3_000, 51_000]

import pickle
import shutil
import sys

import pytest

from instruments import InputError
from zarsim.batch import Parcel
from zarsim.scenario import Scenario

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

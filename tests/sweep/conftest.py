import textwrap
from datetime import date

import pytest

from market_replay import synthetic_market, write_history
from zarsim.cli import main

# Long or short index futures, with no margin, interest or dividends: a point is R10 a contract.
INDEX = """\
capital = 1_000_000
data = ["index.csv"]
[margin]
imr = { ALSI = 0 }
[execution]
fill = "same_close"
[[strategy]]
use = "mine.py:Position"
"""
MINE = """\
from zarsim import InputError, Strategy

class Position(Strategy):
    contracts: int = 1
    spare: int = 0

    def on_close(self, desk):
        if self.contracts == 13:
            raise ValueError("unlucky")
        desk.target("ALSI-MAR20", self.contracts)

    def __post_init__(self):
        if self.spare > abs(self.contracts):
            raise InputError("spare is more than the position")
"""
BONDS = """\
capital = 10_000_000
data = ["market.csv"]
[execution]
spread_bp = 2
[[strategy]]
use = "target_weights"
weights = { R186 = 0.4, R2030 = 0.5 }
"""
# Thirteen business days: up by 400, down by 800, and up by 100.
LEVELS = [0, 100, 250, 400, 300, 100, -50, -400, -380, -350, -340, -320, -300]
DAYS = [3, 4, 5, 6, 7, 10, 11, 12, 13, 14, 17, 18, 19]


@pytest.fixture
def index(tmp_path):
    """Writes the futures scenario, with more text from line 9."""

    def write(text="", levels=LEVELS):
        rows = (f"2020-02-{d:02},{50_000 + n}\n" for d, n in zip(DAYS, levels, strict=True))
        (tmp_path / "index.csv").write_text("date,TOP40\n" + "".join(rows))
        (tmp_path / "mine.py").write_text(MINE)
        (tmp_path / "scenario.toml").write_text(INDEX + textwrap.dedent(text).lstrip())
        return tmp_path / "scenario.toml"

    return write


@pytest.fixture
def bonds(tmp_path):
    """Writes the bond scenario, with more text from line 8."""
    market = synthetic_market(date(2023, 1, 3), date(2023, 4, 28), ["R186", "R2030"])
    write_history(market, tmp_path / "market.csv")

    def write(text="", name="scenario.toml"):
        (tmp_path / name).write_text(BONDS + textwrap.dedent(text).lstrip())
        return tmp_path / name

    return write


@pytest.fixture
def sweep(tmp_path, capsys):
    """Runs the command into ./out, and gives its exit status and all that it printed."""

    def run(file, *options):
        options = options or ("--workers", "1", "--no-report")
        with pytest.raises(SystemExit) as ended:
            main(["sweep", str(file), "--out", str(tmp_path / "out"), *options])
        return ended.value.code, "".join(capsys.readouterr())

    return run

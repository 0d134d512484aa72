from datetime import date

import pytest

from zarsim.cli import main

SCENARIO = """
title = "A small hedged fund"
capital = 50_000_000
data = [{{ path = "market.csv", label = "synthetic" }}]

[funding]
cash_rate = "REPO"
credit_line = 5_000_000

[execution]
spread_bp = 2
fee_per_contract = 10

[benchmark]
series = "TOP40"

[[transfer]]
date = 2024-03-01
amount = 1_000_000

[[strategy]]
name = {fund}
use = "target_weights"
weights = {{ R2030 = 0.4, R2048 = 0.4 }}

[[strategy]]
name = {hedge}
use = "dv01_hedge"
of = {fund}
instrument = "R2035"
ratio = {ratio}
every = 21

[[strategy]]
use = "beta_hedge"
of = {fund}
beta = 0.1
every = 21
"""


@pytest.fixture(scope="session")
def write_scenario():
    from market_replay import synthetic_market, write_history

    def write(folder, fund="fund", hedge="hedge", ratio=0.5):
        folder.mkdir(exist_ok=True)
        write_history(synthetic_market(date(2023, 5, 2), date(2024, 6, 28)), folder / "market.csv")
        text = SCENARIO.format(fund=f"'{fund}'", hedge=f"'{hedge}'", ratio=ratio)
        (folder / "scenario.toml").write_text(text, encoding="utf-8")
        return folder / "scenario.toml"

    return write


@pytest.fixture(scope="session")
def saved(tmp_path_factory, write_scenario):
    """A saved run. Copy it before changing it."""
    import zarsim

    home = tmp_path_factory.mktemp("saved")
    zarsim.save(zarsim.run(write_scenario(home)), home / "half")
    return home / "half"


@pytest.fixture
def cli(capsys):
    """Runs a command, and gives its exit status and all that it printed."""

    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words])
        return stop.value.code, "".join(capsys.readouterr())

    return run


@pytest.fixture
def history():
    """``history(R186=[...], start=...)``: values on successive business days."""
    import numpy as np

    from market_replay import History, Series
    from zarsim import Calendar

    def make(start=date(2024, 1, 2), **columns):
        days = Calendar().business_days(start, date(start.year + 3, 1, 1))
        return History({n: Series(days[: len(v)], np.array(v, float)) for n, v in columns.items()})

    return make

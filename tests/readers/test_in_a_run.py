"""Files as saved, named in a scenario and taken through a backtest."""

import re
from pathlib import Path

import pytest

from zarsim.cli import main

BOOK = """
start = 2015-06-01
end = 2016-06-30
capital = 100_000_000
data = [{data}]

[[strategy]]
use = "target_weights"
weights = {{ R186 = 0.4, R2030 = 0.5 }}
every = 21
"""


def run(scenario, out):
    with pytest.raises(SystemExit) as ended:
        main(["run", scenario, "--out", out, "--no-report"])
    return ended.value.code


def results(out):
    return [Path(out, f"{name}.csv").read_text() for name in ("daily", "cashflows", "trades")]


def test_a_run_from_the_bloomberg_workbooks_is_the_run_from_the_tidy_file(save, shared_data):
    saved = ", ".join(f"'{shared_data}/as-saved/{name}.xlsx'" for name in ("R186", "2030"))
    tidy = f"'{shared_data}/tidy/bond_yields.csv'"
    assert run(save(BOOK.format(data=saved), "saved.toml"), "saved") == 0
    assert run(save(BOOK.format(data=tidy), "tidy.toml"), "tidy") == 0
    assert results("saved") == results("tidy")
    assert results("saved")[2].count("R2030") > 10


def test_the_line_that_an_error_shows_is_the_line_that_mends_it(save, capsys):
    save("Date;Value\n03/06/2024;9,1\n04/06/2024;19,2\n04/06/2024;9,2\n", "download.csv")
    save("date,instrument,quantity\n2024-06-03,R186,1000\n", "trades.csv")
    entry, strategy = '"download.csv"', '[[strategy]]\nuse = "blotter"\nfile = "trades.csv"\n'
    for _ in range(3):
        assert run(save(f"capital = 5000\ndata = [{entry}]\n{strategy}", "s.toml"), "out") == 2
        entry = re.search(r"\{ path.* \}", capsys.readouterr().err)[0].replace("CODE", "R186")
    assert entry == (
        '{ path = "download.csv", series = "R186", date_order = "day-first", repeats = "last" }'
    )
    assert run(save(f"capital = 5000\ndata = [{entry}]\n{strategy}", "s.toml"), "out") == 0


def test_an_override_in_a_scenario_gives_the_run_of_the_corrected_file(save):
    save("date,R186\n2024-06-03,9.1\n2024-06-04,19.2\n", "bad.csv")
    save("date,R186\n2024-06-03,9.1\n2024-06-04,9.2\n", "good.csv")
    save("date,instrument,quantity\n2024-06-03,R186,1000\n", "trades.csv")
    rest = 'capital = 5000\n[[strategy]]\nuse = "blotter"\nfile = "trades.csv"\n'
    mended = '{ path = "bad.csv", overrides = { R186 = { 2024-06-04 = 9.2 } } }'
    assert run(save(f"data = [{mended}]\n{rest}", "a.toml"), "a") == 0
    assert run(save(f'data = ["good.csv"]\n{rest}', "b.toml"), "b") == 0
    assert results("a") == results("b")


def test_the_data_command_shows_a_scenarios_data_with_its_label_and_override(save, capsys):
    save("date,R186\n2024-06-03,9.1\n2024-06-04,19.2\n", "book/bad.csv")
    entry = '{ path = "bad.csv", label = "proxy", overrides = { R186 = { 2024-06-04 = 9.2 } } }'
    with pytest.raises(SystemExit, match="0"):
        main(["data", save(BOOK.format(data=entry), "book/scenario.toml")])
    shown = capsys.readouterr().out
    assert "R186: 19.2 on 2024-06-04 is overridden with 9.2" in shown
    assert "proxy" in shown

import json
from datetime import date

import pytest

import zarsim
from instruments.bonds import Bond
from instruments.errors import InputError
from zarsim.cli import main

QUOTES = """\
date,REPO,R186,R2030,R209,R2048
2024-02-05,8.25,8.70,9.80,11.90,12.10
2024-02-06,8.25,8.70,9.80,11.90,12.10
2024-02-07,8.25,8.70,9.80,,12.10
2024-02-08,8.50,8.95,10.05,,12.35
2024-02-09,8.50,8.95,10.05,,{last}
"""
SCENARIO = """\
capital = 10_000_000
data = ["quotes.csv"]
stale_days = 0

[[strategy]]
use = "blotter"
file = "trades.csv"

{curve}
"""
MARKS = '[[curve]]\nname = "bond"\nmethod = "monotone_convex"\nmarks = ["R209"]'


@pytest.fixture
def scenario(tmp_path):
    def write(curve, last=12.35, trades="2024-02-05,R209,1000000"):
        (tmp_path / "quotes.csv").write_text(QUOTES.format(last=last))
        (tmp_path / "trades.csv").write_text(f"date,instrument,quantity\n{trades}\n")
        (tmp_path / "scenario.toml").write_text(SCENARIO.format(curve=curve))
        return tmp_path / "scenario.toml"

    return write


def test_a_run_marks_an_unquoted_bond_from_the_curve(scenario):
    result = zarsim.run(scenario(MARKS))
    price = Bond.government("R209").price([0.119, 0.1215], [date(2024, 2, 8), date(2024, 2, 14)])
    loss = 10_000 * (price.all_in[1] - price.all_in[0])
    assert result.daily["nav"].iloc[-1] - 10_000_000 == pytest.approx(loss, abs=900)  # 2 bp
    assert result.positions["source"].tolist() == ["quoted"] * 2 + ["modelled"] * 3


def test_without_the_table_the_run_stops(scenario):
    with pytest.raises(InputError, match="R209 ends on 2024-02-06"):
        zarsim.run(scenario(""))


def test_a_day_with_no_curve_stops_only_a_run_that_needs_it(scenario):
    with pytest.raises(InputError, match="cannot be built on 2024-02-09: no rate prices R2048"):
        zarsim.run(scenario(MARKS, last=35))
    sold = "2024-02-05,R209,1000000\n2024-02-08,R209,-1000000"
    assert len(zarsim.run(scenario(MARKS, last=35, trades=sold)).daily) == 5


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('method = "cubic"', r"line 11: .*'cubic' is not one of"),
        ('metod = "raw"', r"line 11: .*did you mean method"),
        ("tolerance = 2", r"line 11: .*2 basis points is 0.02"),
        ("spreads = { R209 = 125 }", r"line 11: .*gives it in percent"),
    ],
)
def test_a_bad_table_names_its_line(scenario, line, message):
    with pytest.raises(InputError, match=message):
        zarsim.run(scenario(f'[[curve]]\nname = "bond"\n{line}'))


def test_the_command_shows_a_scenarios_curve(scenario, capsys):
    table = '[[curve]]\nname = "long"\nquotes = ["R2030", "R2048"]\nmethod = "linear"\nmarks = true'
    with pytest.raises(SystemExit):
        main(["curve", str(scenario(table)), "--date", "2024-02-08", "--json"])
    answer = json.loads(capsys.readouterr().out)
    assert (answer["curve"], answer["method"]) == ("long", "linear")
    assert [node["code"] for node in answer["nodes"]] == ["R2030", "R2048"]


def test_a_curves_codes_are_checked_though_nothing_uses_it(scenario):
    table = '[[curve]]\nname = "spare"\nquotes = ["R186", "R2003"]'
    with pytest.raises(InputError, match=r"curve spare: R2003 cannot be a curve's quote"):
        zarsim.run(scenario(table, trades="2024-02-05,R186,1000000"))

import csv
import io
import json
import os
import shutil
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zarsim
from simulator.results.csv_files import from_csv, to_csv
from simulator.results.tables import from_rows
from strategies import Hold


@pytest.fixture
def copy(saved, tmp_path):
    return Path(shutil.copytree(saved, tmp_path / "copy"))


@pytest.fixture(scope="module")
def workbook(saved):
    book = openpyxl.load_workbook(saved / "report.xlsx", read_only=True)
    sheets = {sheet.title: list(sheet.values) for sheet in book}
    book.close()
    return {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in sheets.items()}


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_cash_statement_ticks_against_each_day_s_cash(saved, workbook):
    statement, daily = workbook["Cash statement"], zarsim.open_run(saved).daily
    assert statement.iloc[0][["Description", "Balance"]].tolist() == ["Opening balance", 5e7]
    moved = statement["Paid in"].fillna(0) - statement["Paid out"].fillna(0)
    assert (5e7 + moved.cumsum() - statement["Balance"]).abs().max() < 0.005
    closes = statement.dropna(subset="Day's close").set_index("Date")["Day's close"]
    assert closes.reindex(daily.index, method="ffill").tolist() == daily["cash"].tolist()


def test_the_workbook_has_real_dates_and_numbers(saved, workbook):
    result, trades = zarsim.open_run(saved), workbook["Trades"]
    assert isinstance(trades["Settles"][0], datetime)
    assert trades["Date"].tolist() == result.trades["date"].tolist()
    assert trades["Consideration"].tolist() == result.trades["consideration"].tolist()
    assert trades["Yield or rate"].max() < 0.2 < 10_000 < trades["Price"].min()
    for sheet in ("Monthly", "Attribution"):
        assert workbook[sheet]["Profit"].sum() == pytest.approx(result.final_nav - 51e6, abs=0.005)


def test_a_table_too_long_for_a_sheet_runs_on(saved, copy, cli, monkeypatch):
    monkeypatch.setattr("reports.workbook.sheets.MOST_ROWS", 200)
    cli("report", copy)
    book = openpyxl.load_workbook(copy / "report.xlsx", read_only=True)
    assert book["Daily"].max_row + book["Daily 2"].max_row - 2 == len(zarsim.open_run(saved).daily)
    book.close()


@pytest.mark.parametrize("name", ["<script>", "=1+1", "{=1+1}", "<r>&</r>", '-a,"b"\né', "007"])
def test_a_strategy_s_name_stays_text(history, tmp_path, name):
    class Buyer(Hold):
        def on_close(self, desk):
            desk.order("R2030", 1_000)
            desk.record(name, 1.0)
            desk.log(name, name)
            desk.note(name)

    buyer = Buyer(name=name, positions={"R2030": 1e6})
    result = zarsim.backtest(history(R2030=[0.09, 0.091, 0.09]), buyer, capital=1e6)
    zarsim.save(result, tmp_path / "run")

    assert (tmp_path / "run/report.html").read_text(encoding="utf-8").count("<script>") == 1
    with (tmp_path / "run/trades.csv").open(encoding="utf-8", newline="") as file:
        cell = next(csv.DictReader(file))["strategy"]
    assert cell == (f"'{name}" if name[0] in "=-" else name)
    assert set(zarsim.open_run(tmp_path / "run").trades["strategy"]) == {name}
    book = openpyxl.load_workbook(tmp_path / "run/report.xlsx")
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert name in {str(cell.value).strip() for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f"]


@given(
    st.lists(
        st.tuples(
            st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0")),
            st.integers(-(10**15), 10**15),
            st.integers(-(10**14), 10**14),
            st.integers(-(10**11), 10**11).map(lambda n: n / 10**6) | st.floats(-1e9, 1e9),
        ),
        max_size=6,
    )
)
def test_cells_are_written_as_python_would_and_read_back(rows):
    table = from_rows(
        "positions",
        [("2024-02-29", text, "X", n, quote, "price", cents, "") for text, n, cents, quote in rows],
    )
    content = to_csv("positions", table)
    cells = list(csv.reader(io.StringIO(content.decode(), newline="")))
    for (_, whole, cents, quote), row in zip(rows, cells[1:], strict=True):
        assert (row[0], row[3], row[6]) == ("2024-02-29", str(whole), f"{cents / 100:.2f}")
        assert float(row[4]) == pytest.approx(quote, rel=1e-11, abs=1e-300)
    again = from_csv("positions", content)
    for key in ("date", "strategy", "quantity", "value"):
        assert np.array_equal(again[key], table[key])


def test_a_report_is_rebuilt_from_the_saved_run_alone_byte_for_byte(saved, copy, cli):
    for name in ("report.html", "report.xlsx"):
        (copy / name).unlink()
    assert cli("report", copy)[0] == 0
    assert files(copy) == files(saved)


def test_another_process_in_another_folder_writes_the_same_bytes(saved, write_scenario, tmp_path):
    command = [sys.executable, "-m", "zarsim", "run", write_scenario(tmp_path), "--out", "out"]
    changes = {
        "PYTHONPATH": str(Path(zarsim.__file__).parents[1]),
        "PYTHONHASHSEED": "7",
        "TZ": "JST-9",
    }
    subprocess.run(command, cwd=tmp_path, env=os.environ | changes, check=True, capture_output=True)
    assert files(tmp_path / "out") == files(saved)


def test_a_run_from_python_keeps_no_path_of_this_machine(tmp_path):
    spiky = [9 + 0.01 * (day % 3) + 3 * (day == 10) for day in range(25)]
    days = pd.bdate_range("2024-01-02", periods=25)
    pd.DataFrame({"date": days, "R2030": spiky}).to_csv(tmp_path / "yields.csv", index=False)
    result = zarsim.backtest(tmp_path / "yields.csv", Hold(positions={"R2030": 1e6}), capital=0)
    zarsim.save(result, tmp_path / "run")
    assert result.suspects["where"].tolist() == ["yields.csv, line 12"]
    assert not [n for n, data in files(tmp_path / "run").items() if tmp_path.name.encode() in data]


def edit(path, change):
    path.write_bytes(change(path.read_bytes()))


def summary_with(**changes):
    return lambda data: json.dumps(json.loads(data) | changes).encode()


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("summary.json", summary_with(format=2), "format 2, which is newer"),
        ("summary.json", summary_with(format="1"), "gives no format"),
        ("summary.json", summary_with(strategies=[]), "summary.json is damaged: it has changed"),
        ("summary.json", lambda data: data[:200], "summary.json is damaged"),
        ("summary.json", lambda data: b"[]", "gives no format"),
        ("daily.csv", lambda data: data[:300], "daily.csv is damaged: line 4 has"),
        ("daily.csv", lambda data: b"", "line 1 is not its header"),
        ("daily.csv", lambda data: data.replace(b"2023-05-03", b"03/05/2023"), "line 3: date is"),
        ("journal.csv", lambda data: data[: data.rindex(b"\n", 0, -1) + 1], "has changed since"),
        ("risk.csv", lambda data: b"\xff\0" * 99, "risk.csv is damaged"),
        ("trades.csv", None, "it has no trades.csv"),
        ("summary.json", None, "is damaged: it has no summary.json"),
    ],
)
def test_a_damaged_or_newer_run_is_named_as_such(copy, cli, name, change, message):
    edit(copy / name, change) if change else (copy / name).unlink()
    before = files(copy)
    status, said = cli("report", copy)
    assert status == 2
    assert message in said
    assert files(copy) == before


def test_changed_line_endings_do_no_harm(saved, copy):
    for path in [*copy.glob("*.csv"), copy / "summary.json"]:
        edit(path, lambda data: data.replace(b"\n", b"\r\n"))
    assert zarsim.open_run(copy).trades.equals(zarsim.open_run(saved).trades)


def test_a_run_saved_without_its_report_gets_one_that_says_what_is_missing(saved, cli, tmp_path):
    zarsim.save(zarsim.open_run(saved), tmp_path / "bare", report=False)
    assert not {"risk.csv", "attribution.csv", "report.html"} & set(files(tmp_path / "bare"))
    assert cli("report", tmp_path / "bare")[0] == 0
    assert b"saved with --no-report" in (tmp_path / "bare/report.html").read_bytes()
    assert cli("report", saved, tmp_path / "bare", "--out", tmp_path / "both.html")[0] == 0


def test_runs_are_compared_with_what_differs(saved, write_scenario, cli, tmp_path, monkeypatch):
    zarsim.save(zarsim.run(write_scenario(tmp_path, ratio=1)), tmp_path / "full", report=False)
    monkeypatch.chdir(tmp_path)
    assert cli("report", saved, "full") == (0, "Wrote comparison.html\n")
    page = Path("comparison.html").read_text(encoding="utf-8")
    differences = page.split("<h2>What differs")[1].split("<h2>")[0]
    assert "“full” had the smallest drawdown" in page
    assert differences.count("<tr>") == 2
    assert "strategy “hedge”: ratio" in differences


def test_runs_of_different_periods_and_no_capital_are_compared(saved, history, cli, tmp_path):
    market = history(R2030=0.09 + np.arange(30) / 1e4)
    for number in range(7):
        strategy = Hold(positions={"R2030": 1e6 * number}) if number else zarsim.Strategy()
        zarsim.save(zarsim.backtest(market, strategy, capital=0), tmp_path / f"{number}/run", False)
    assert (
        cli("report", saved, *sorted(tmp_path.glob("*/run")), "--out", tmp_path / "c.html")[0] == 0
    )
    page = (tmp_path / "c.html").read_text(encoding="utf-8")
    for said in ("different periods", "in common, 2 Jan 2024 to 12 Feb 2024", ">6/run<"):
        assert said in page


def test_a_sweep_s_page_is_rebuilt_unless_it_is_damaged(write_scenario, cli, tmp_path):
    scenario, out = write_scenario(tmp_path), tmp_path / "swept"
    edit(scenario, lambda data: data + b'[sweep]\n"strategy.1.ratio" = [0.5, 1]\n')
    assert cli("sweep", scenario, "--out", out, "--workers", "1", "--no-report")[0] == 0
    before = (out / "report.html").read_bytes()
    (out / "report.html").unlink()
    assert cli("report", out)[0] == 0
    assert (out / "report.html").read_bytes() == before
    (out / "sweep.json").write_text('{"format": 1}')
    status, said = cli("report", out)
    assert (status, "sweep.json is damaged" in said) == (2, True)


def test_zarsim_report_leaves_other_files_alone_and_names_all_faults(saved, copy, cli, tmp_path):
    (tmp_path / "mine.html").write_text("my page")
    assert "left alone" in cli("report", saved, copy, "--out", tmp_path / "mine.html")[1]
    assert "name an HTML file" in cli("report", saved, "--out", tmp_path / "mine.csv")[1]
    assert "named twice" in cli("report", saved, saved)[1]
    status, said = cli("report", tmp_path / "absent", tmp_path)
    assert status == 2
    assert "absent does not exist" in said
    assert f"such as {copy}" in said
    assert (tmp_path / "mine.html").read_text() == "my page"

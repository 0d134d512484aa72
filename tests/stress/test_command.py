import csv

import pytest

import zarsim
from market_replay import write_history
from zarsim.cli import main

SCENARIO = """start = 2023-02-03
capital = 1_000_000
data = [{ path = "market.csv", label = "synthetic" }]
margin = { imr = { ALSI = 30_000 } }
[[strategy]]
use = "mine.py:Mine"
"""
MINE = """import os
from zarsim import Strategy

class Mine(Strategy):
    def on_start(self, desk):
        desk.hold("ALSI-JUN23", 10)

    def on_close(self, desk):
        if desk.market.quote("TOP40") > 90_000:
            raise KeyboardInterrupt if "INTERRUPT" in os.environ else ValueError("too high")
"""


def case(name, shock):
    return f"[[stress.case]]\nname = '{name}'\nshocks = [{{ {shock} }}]\n"


FALL, BOOM = case("fall", "use = 'index', by = -20"), case("boom", "use = 'index', by = 90")
QUICK = "[stress]\nreverse = false\n"


@pytest.fixture
def stress(tmp_path, market, capsys):
    write_history(
        market(TOP40=[49_000, 50_000, 48_000, 50_000], R2030=0.1), tmp_path / "market.csv"
    )
    (tmp_path / "mine.py").write_text(MINE)

    def run(tables, *flags, out="out", workers=1):
        (tmp_path / "s.toml").write_text(SCENARIO + tables)
        words = [str(tmp_path / "s.toml"), "--out", str(tmp_path / out), "--workers", str(workers)]
        with pytest.raises(SystemExit) as ended:
            main(["stress", *words, *flags])
        return ended.value.code, *capsys.readouterr()

    return run


def rows(folder):
    return list(csv.reader((folder / "stress.csv").read_text("utf-8").splitlines()))


def test_it_writes_the_table_the_report_and_a_saved_run(stress, tmp_path):
    status, said, _ = stress(QUICK + FALL)
    assert status == 0
    assert "needs R1.00m of cash in the case, fall, by 9 Feb 2023 (day 2)" in said
    assert [row[:4] for row in rows(tmp_path / "out")] == [
        ["case", "peak_cash_need", "worst_nav", "first_call"],
        ["fall", "1000000.00", "-20000.00", "2023-02-09"],
    ]
    run = zarsim.open_run(tmp_path / "out/fall")
    assert {"margin_call", "close_out", "ruin"} <= set(run.events.kind)
    assert run.summary["labels"]["TOP40"] == "synthetic stressed"
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert "a model, and not a quote, prices ALSI-JUN23" in said
    assert page.index("Synthetic") < page.index("driven by ALSI-JUN23") < page.index("Cash by day")
    assert 'href="./fall/report.html"' in page
    assert (tmp_path / "out/fall/report.html").is_file()


def test_with_nothing_asked_it_runs_the_episodes(stress, tmp_path):
    assert stress(QUICK, "--no-report")[0] == 0
    needs = {row[0]: float(row[1]) / 5_000_000 for row in rows(tmp_path / "out")[1:]}
    wanted = {
        "march-2020": 0.343,
        "october-2008": 0.325,
        "december-2015": 0.057,
        "december-2001": 0,
    }
    assert needs == pytest.approx(wanted)


def test_one_episode_needs_no_list(stress, tmp_path):
    assert stress(QUICK + "episodes = 'march-2020'", "--no-report")[0] == 0
    assert [row[0] for row in rows(tmp_path / "out")[1:]] == ["march-2020"]


def test_one_failed_case_does_not_lose_the_others(stress, tmp_path):
    status, said, errors = stress(QUICK + BOOM + FALL, "--no-report")
    assert status == 1
    assert "boom failed" in errors
    assert "mine.py, line 10" in errors
    assert "leave out what failed" in said
    assert [row[:2] for row in rows(tmp_path / "out")[1:]] == [["fall", "1000000.00"], ["boom", ""]]


def test_it_resumes_and_the_folder_appears_only_when_whole(stress, tmp_path, monkeypatch):
    monkeypatch.setenv("INTERRUPT", "yes")
    assert stress(QUICK + FALL + BOOM, "--no-report")[0] == 130
    assert not (tmp_path / "out").exists()
    monkeypatch.delenv("INTERRUPT")
    assert "1 of its runs already done" in stress(QUICK + FALL + BOOM, "--no-report")[2]
    assert rows(tmp_path / "out")[1][:2] == ["fall", "1000000.00"]


def test_the_files_do_not_depend_on_the_workers(stress, tmp_path):
    tables = QUICK + FALL + "[stress.paths]\nuse = 'resample'\ncount = 12\ndays = 4\nblock = 2\n"
    written = []
    for workers in (1, 2):
        assert stress(tables, "--no-report", workers=workers)[0] == 0
        files = sorted(path for path in (tmp_path / "out").rglob("*") if path.is_file())
        written.append({path: path.read_bytes() for path in files})
    assert written[0] == written[1]
    assert tmp_path / "out/worst-path/daily.csv" in written[0]


def test_a_name_with_a_space_links_to_its_run(stress, tmp_path):
    stress(QUICK + case("a dip", "use = 'index', by = -1"))
    assert 'href="./a%20dip/report.html"' in (tmp_path / "out/report.html").read_text("utf-8")
    assert (tmp_path / "out/a dip/report.html").is_file()


def test_a_name_stays_text_and_stays_in_the_folder(stress, tmp_path):
    assert stress(QUICK + case("=../<b>x", "use = 'index', by = -1"), "--no-report")[0] == 0
    assert rows(tmp_path / "out")[1][0] == "'=../<b>x"
    assert "<b>x" not in (tmp_path / "out/report.html").read_text("utf-8")
    assert (tmp_path / "out/b-x/daily.csv").is_file()


@pytest.mark.parametrize("mine", ["notes.txt", "fall/notes.txt"])
def test_a_folder_with_the_users_files_is_left_alone(stress, tmp_path, mine):
    stress(QUICK + FALL, "--no-report")
    (tmp_path / "out" / mine).write_text("mine")
    status, _, errors = stress(QUICK + FALL, "--no-report")
    assert (status, "left alone" in errors) == (2, True)
    assert (tmp_path / "out" / mine).read_text() == "mine"


@pytest.mark.parametrize(
    ("tables", "line", "cause"),
    [
        (case("a", "use = 'parallel', by = 1, series = 'R2003'"), 9, "did you mean R2030?"),
        (case("a", "use = 'parallel', by = 150"), 9, "gives 150 basis points as 1.5"),
        (case("a", "use = 'paralel', by = 1"), 9, "did you mean parallel?"),
        (case("a", "by = 1"), 9, "use is needed"),
        (case("a", "use = 'index', by = 0"), 9, "would move nothing"),
        (case("a", "use = 'index', by = -100"), 9, "cannot fall by 100%"),
        (case("a", "use = 'index', by = -5, over = 0"), 9, "over is 0"),
        (case("a", "use = 'volatility', by = 5"), 9, "the book has no options"),
        (case("a", "use = 'margin', by = 5, contracts = 'ASLI'"), 9, "did you mean ALSI?"),
        (case("a", "use = 'credit_line'"), 9, "no line to cut"),
        (case("a", "use = 'episode', name = 'march-2021'"), 9, "did you mean march-2020?"),
        (case("a", "use = 'window', start = 2020-03-02, end = 2020-03-31"), 9, "outside the data"),
        (case("a", "use = 'window', start = 2023-01-07, end = 2023-01-08"), 9, "0 daily moves"),
        (case("a", "use = 'index', by = -5, over = 9") + "days = 3", 10, "its shocks take 9"),
        (FALL + FALL.replace("fall", "Fall"), 7, "would share its folder"),
        ("[stress]\nday = 2023-02-05", 8, "the business day before is 2023-02-03"),
        ("[stress]\nday = 2024-02-05", 8, "outside the run"),
        ("[stress]\nepisodes = false", 8, "nothing else to run"),
        ("[stress.windows]\ndays = 100", 8, "no window that long"),
        ("[stress.paths]\nuse = 'resample'\nblock = 100", 9, "too few days"),
        ("[stress.paths]\nuse = 'resample'\ncount = 5_000_000", 9, "5,000,000 runs"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(stress, tmp_path, tables, line, cause):
    status, _, errors = stress(tables)
    assert status == 2
    assert f"s.toml, line {line}: " in errors
    assert cause in errors
    assert {path.name for path in tmp_path.iterdir()} == {"market.csv", "mine.py", "s.toml"}


def test_a_damaged_stress_is_refused(stress, tmp_path, capsys):
    stress(QUICK + FALL)
    path = tmp_path / "out/stress.json"
    path.write_text(path.read_text("utf-8").replace('"2023-02-07"', '"soon"'), "utf-8")
    with pytest.raises(SystemExit) as stop:
        main(["report", str(path.parent)])
    assert stop.value.code == 2
    assert "stress.json is damaged" in capsys.readouterr().err

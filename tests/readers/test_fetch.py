"""``zarsim fetch`` against a server on loopback that answers in the form of a recorded reply."""

import json
import threading
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from instruments.errors import InputError
from market_replay.sarb.service import Service
from market_replay.sarb.update import fetch
from zarsim.cli import main

START, END = date(2023, 12, 1), date(2024, 1, 31)
HELD = "date,REPO,MINE\n2023-12-28,8.250,1.50\n2023-12-29,8.2,\n"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        code, start, end = self.path.split("/")[-3:]
        self.server.asked.append((code, start, end))
        entries = [
            {"Period": f"{day}T00:00:00", "Timeseries": code, "Value": value, "FormatNumber": "0.0"}
            for day, value in sorted(self.server.series.get(code, {}).items(), reverse=True)
            if start <= day <= end
        ]
        act = self.server.script.pop(0) if self.server.script else None
        if callable(act):
            act()
        if isinstance(act, int):
            return self.send_error(act)
        if act == "silence":
            return self.server.finished.wait(5)
        body = act if isinstance(act, bytes) else json.dumps(entries).encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body) + 999 * (act in ("cut", "trickle"))))
        self.end_headers()
        self.wfile.write(body)
        while act == "trickle" and not self.server.finished.wait(0.05):
            self.wfile.write(b" ")
        return None

    def log_message(self, *arguments):
        pass


@pytest.fixture
def sarb(monkeypatch, save):
    monkeypatch.setenv("no_proxy", "*")
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.handle_error = lambda *arguments: None
    server.asked, server.script, server.finished = [], [], threading.Event()
    server.series = {
        "MMRD002A": {"2023-12-28": 8.25, "2023-12-29": 8.25, "2024-01-02": 8, "2024-01-03": None},
        "MMRD708A": {"2024-01-02": 9.755},
    }
    server.url = f"http://127.0.0.1:{server.server_port}/api"
    server.fetch = lambda *series, start=START, timeout=10: fetch(
        series, "sarb.csv", start, END, Service(server.url, timeout, retries=2, pause=0)
    )
    threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
    yield server
    server.finished.set()
    server.shutdown()
    server.server_close()


def test_the_command_writes_a_tidy_file_a_year_at_a_time(sarb, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(f"fetch repo R2030 --start {START} --end {END} --url {sarb.url}".split())
    assert Path("sarb.csv").read_text() == (
        "date,REPO,R2030\n2023-12-28,8.25,\n2023-12-29,8.25,\n2024-01-02,8,9.755\n"
    )
    assert sarb.asked[:2] == [
        ("MMRD002A", "2023-12-01", "2023-12-31"),
        ("MMRD002A", "2024-01-01", "2024-01-31"),
    ]
    assert "REPO: 3 new values" in capsys.readouterr().out


def test_an_update_carries_on_keeps_the_rest_and_reports_revisions(sarb, save):
    save(HELD, "sarb.csv")
    (result,) = sarb.fetch("REPO", start=None)
    assert sarb.asked[0] == ("MMRD002A", "2023-12-15", "2023-12-31")
    assert (result.added, result.revised) == (1, ((date(2023, 12, 29), 8.2, 8.25),))
    assert Path("sarb.csv").read_text() == (
        "date,REPO,MINE\n2023-12-28,8.250,1.50\n2023-12-29,8.25,\n2024-01-02,8,\n"
    )


@pytest.mark.parametrize("trouble", [503, 429, "cut", "silence", "trickle"])
def test_passing_trouble_is_retried(sarb, trouble):
    sarb.script = [trouble]
    assert sarb.fetch("REPO", timeout=0.5)[0].added == 3
    assert sarb.asked[0] == sarb.asked[1]


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ([None, 500, 500, 500], "HTTP status 500, after 3 tries"),
        ([None, 404], "HTTP status 404$"),
        ([b"<html>Down for maintenance</html>"], "not the SARB's JSON list"),
        ([b'[{"Period": "2023-12-29T00:00:00", "Value": NaN}]'], "'nan' for the value"),
        ([b'[{"Period": "soon", "Value": 8}]'], "'soon' for a date"),
    ],
)
def test_a_failure_leaves_the_file_as_it_was(sarb, save, script, cause):
    save(HELD, "sarb.csv")
    sarb.script = script
    with pytest.raises((InputError, ConnectionError), match=cause):
        sarb.fetch("REPO")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("sarb.csv", HELD)]


def test_an_edit_made_during_the_download_is_not_overwritten(sarb, save):
    sarb.script = [lambda: save(HELD, "sarb.csv")]
    with pytest.raises(InputError, match="changed during the download"):
        sarb.fetch("REPO")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("sarb.csv", HELD)]


@pytest.mark.parametrize("text", ["My notes\n" + HELD, HELD + "Checked\n", HELD.replace(",", ";")])
def test_a_file_of_another_layout_is_left_alone(sarb, save, text):
    save(text, "sarb.csv")
    with pytest.raises(InputError, match="left alone"):
        sarb.fetch("REPO")
    assert (Path("sarb.csv").read_text(), sarb.asked) == (text, [])


@pytest.mark.parametrize(
    ("series", "cause"),
    [("RPEO", "did you mean REPO"), ("CPI", "seasonally adjusted"), ("PRIME", "has no PRIME")],
)
def test_a_series_that_cannot_be_had(sarb, series, cause):
    with pytest.raises(InputError, match=cause):
        sarb.fetch(series)
    assert not Path("sarb.csv").exists()


def test_the_recorded_reply(sarb, shared_data):
    sarb.script = [(shared_data / "as-saved" / "sarb_api_response.json").read_bytes()]
    fetch(["USDZAR=X1"], "rand.csv", date(2026, 3, 1), date(2026, 3, 31), Service(sarb.url))
    assert Path("rand.csv").read_text().endswith("\n2026-03-27,17.1302\n")

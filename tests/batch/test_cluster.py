"""A real Dask scheduler and two workers, each a process of its own on 127.0.0.1."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from datetime import date
from pathlib import Path

import pytest

from instruments import Calendar, InputError
from zarsim.cli import main
from zarsim.stress.run import stress_into
from zarsim.sweep import run_sweep
from zarsim.sweep.run import sweep_into

distributed = pytest.importorskip("distributed")

HERE = Path(__file__).parent
# Dask serves its health checks at the dashboard's address even when there is no dashboard.
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
DAYS = Calendar().business_days(date(2020, 1, 2), date(2020, 2, 28))
FILES = {
    "scenario.toml": """
        capital = 1_000_000
        data = ["index.csv"]
        [margin]
        imr = { ALSI = 0 }
        [[strategy]]
        use = "mine.py:Position"
        [sweep]
        "strategy.0.contracts" = { from = 1, to = 30, step = 1 }
        [stress]
        reverse = false
        windows = { days = 3 }
    """,
    "mine.py": """
from cluster_sizes import SIZE
from zarsim import Strategy

class Position(Strategy):
    contracts: int = 1

    def on_start(self, desk):
        desk.hold("ALSI-MAR20", SIZE * self.contracts)
""",
    "cluster_sizes.py": "SIZE = 1\n",
    "index.csv": "date,TOP40\n"
    + "".join(f"{day},{50_123.25 + 10 * n + 300 * (n % 2)}\n" for n, day in enumerate(DAYS[:41])),
}


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes, self.workers, self.scheduler = folder, [], {}, None

    def stop(self):
        for process in self.processes:
            process.kill()
            process.wait()

    def _start(self):
        self.stop()
        name = f"scheduler-{len(self.processes)}"
        file = self.folder / f"{name}.json"
        self.scheduler = self._launch(name, "scheduler", "--port", "0", "--scheduler-file", file)
        self._wait(lambda: file.exists() and file.read_text().endswith("}"), name)
        self.address = json.loads(file.read_text())["address"]

    def with_two_workers(self):
        """Each has an empty folder of its own, and an empty list of arrivals."""
        if self.scheduler is None or self.scheduler.poll() is not None:
            self._start()
        self.workers = {name: one for name, one in self.workers.items() if one.poll() is None}
        while len(self.workers) < 2:
            name, preload = f"worker-{len(self.processes)}", HERE / "count_arrivals.py"
            options = ("--no-nanny", "--nthreads", "2", "--preload", preload)
            self.workers[name] = self._launch(name, "worker", self.address, *options)
        with distributed.Client(self.address) as client:
            self._wait(lambda: len(client.nthreads()) == 2, *self.workers)
        for name in self.workers:
            (self.folder / name / "arrivals").write_text("")
        return self

    def arrivals(self):
        return [sorted((self.folder / n / "arrivals").read_text().split()) for n in self.workers]

    def _wait(self, ready, *names):
        deadline = time.monotonic() + 30
        while not ready():
            assert time.monotonic() < deadline, [
                (self.folder / n / "log").read_text() for n in names
            ]
            time.sleep(0.1)

    def _launch(self, name, *words):
        (home := self.folder / name).mkdir()
        own = {"PYTHONPATH": HERE.parent.parent, "ARRIVALS": home / "arrivals", "TMPDIR": home}
        with (home / "log").open("w") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *map(str, words), *LOOPBACK],
                cwd=home,
                env={**os.environ, **{key: str(value) for key, value in own.items()}},
                stdout=log,
                stderr=log,
            )
        self.processes.append(process)
        return process


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    cluster.stop()


@pytest.fixture
def home(tmp_path):
    (tmp_path / "home").mkdir()
    for name, text in FILES.items():
        (tmp_path / "home" / name).write_text(text)
    yield tmp_path / "home"
    sys.modules.pop("cluster_sizes", None)


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.mark.parametrize("into", [sweep_into, stress_into])
def test_nothing_is_lost_when_a_worker_is_killed_midway(cluster, home, tmp_path, into):
    file = home / "scenario.toml"
    into(tmp_path / "alone", file, None, 1, None, False)
    victim, killed_at = next(iter(cluster.with_two_workers().workers.values())), []

    def progress(done, total):
        shutil.rmtree(home, ignore_errors=True)  # before the first run: there is no shared folder
        if not killed_at and done >= total // 3:
            killed_at.append(done / total)
            victim.kill()
            victim.wait()

    result = into(tmp_path / "shared", file, None, None, cluster.address, False, progress)
    assert 0 < killed_at[0] < 0.8
    assert result.failures == []
    assert contents(tmp_path / "shared") == contents(tmp_path / "alone")
    assert cluster.arrivals() == [["data", "strategy"]] * 2


def test_a_worker_does_not_keep_an_earlier_batchs_code(cluster, home, tmp_path):
    address, file = cluster.with_two_workers().address, home / "scenario.toml"
    for size in (1, 20):
        (home / "cluster_sizes.py").write_text(f"SIZE = {size}\n")
        profits = run_sweep(file, scheduler=address, report=False).runs.profit
        assert profits.tolist() == [400 * 10 * size * contracts for contracts in range(1, 31)]


def test_the_command_takes_a_scheduler(cluster, home, tmp_path):
    options = ["--out", str(tmp_path / "out"), "--scheduler", cluster.with_two_workers().address]
    with pytest.raises(SystemExit) as ended:
        main(["sweep", str(home / "scenario.toml"), *options, "--no-report"])
    assert ended.value.code == 0
    assert len((tmp_path / "out/sweep.csv").read_text().splitlines()) == 31


def test_an_address_without_a_scheduler_is_named(home, monkeypatch):
    monkeypatch.setattr("zarsim.batch.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler at {address}"):
            run_sweep(home / "scenario.toml", scheduler=address)


def test_a_sweep_that_loses_its_scheduler_resumes_here(cluster, home, tmp_path, capfd):
    file, out, told = home / "scenario.toml", tmp_path / "out", []

    def progress(done, total):
        if done >= 10:
            cluster.scheduler.kill()
            cluster.scheduler.wait()

    with pytest.raises(InputError, match="has gone"):
        sweep_into(out, file, None, None, cluster.with_two_workers().address, False, progress)
    assert "Traceback" not in capfd.readouterr().err
    result = sweep_into(out, file, None, 1, None, False, tell=told.append)
    assert told[0].startswith("Resuming")
    assert result.runs.profit.tolist() == [4_000 * contracts for contracts in range(1, 31)]

"""Runs a stress from start to finish."""

import hashlib
import secrets
from collections.abc import Callable
from pathlib import Path

from instruments.errors import InputError
from reports.stress import stress_page
from simulator import Backtest, Result
from simulator.results.folders import replacing
from simulator.results.record import Record
from zarsim.batch import Batch, Parcel
from zarsim.batch.folder import written_to
from zarsim.scenario import Scenario
from zarsim.stress.findings import Tally, gather, named_tasks
from zarsim.stress.folder import check_stress_folder, write_stress
from zarsim.stress.plan import Plan
from zarsim.stress.result import StressResult
from zarsim.stress.settings import Stress


def run_stress(
    book: str | Path | Result | Backtest,
    stress: Stress | None = None,
    *,
    out: str | Path | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    report: bool = True,
) -> StressResult:
    """Stress a scenario file, or the result of `zarsim.backtest`.

    `stress` takes the place of the scenario's own table. Without `out`, the files last as long as
    the result. `workers` is the number of processes, or None for all the cores.
    """
    workers = None if scheduler and workers == 1 else workers
    return written_to(out, lambda to: stress_into(to, book, stress, workers, scheduler, report))


def stress_into(
    out: Path,
    book: str | Path | Result | Backtest,
    stress: Stress | None,
    workers: int | None,
    scheduler: str | None,
    report: bool,
    progress: Callable[[int, int], None] | None = None,
    tell: Callable[[str], None] | None = None,
) -> StressResult:
    check_stress_folder(out)
    if isinstance(book, str | Path):
        scenario, in_file = Scenario(book), stress is None
        parcel = Parcel(scenario)
        plan = Plan(parcel, stress or scenario.setting(Stress) or Stress(), report)
        with scenario.locating_faults():
            parcel.backtest().market()
            stills = plan.prepare(scenario.source.locate if in_file else lambda fault, _: fault)
        inputs = hashlib.sha256(repr((parcel.digest, plan.stress, report)).encode()).hexdigest()
    else:
        plan = Plan(_backtest(book), stress or Stress(), report)
        stills = plan.prepare(lambda fault, _: fault)
        inputs = secrets.token_hex()  # objects in memory leave no sign of having changed

    with Batch(
        plan, inputs, out, workers=workers, scheduler=scheduler, progress=progress, tell=tell
    ) as batch:
        batch.run(range(plan.total))
        windows, paths = Tally(batch, plan.windows), Tally(batch, plan.paths)
        batch.run(named_tasks(plan, windows, paths))
        found = gather(plan, batch, stills, windows, paths)
        with replacing(out, check_stress_folder) as draft:
            write_stress(draft, found, plan, batch, windows)
            stress_page(found, links=report).write(draft / "report.html")
    return StressResult(out)


def _backtest(book: Result | Backtest) -> Backtest:
    if isinstance(book, Backtest):
        return book
    if isinstance(book, Result) and isinstance(book.origin, Record):
        return book.origin.backtest
    raise InputError(
        "a stress needs a scenario file or a fresh result; a saved run does not keep its data"
    )

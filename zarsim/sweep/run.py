"""Runs a sweep from start to finish."""

import hashlib
from collections.abc import Callable
from pathlib import Path

from instruments.errors import InputError
from reports.sweep import sweep_page
from simulator.results.folders import replacing
from zarsim.batch import Batch, Parcel, check_size
from zarsim.batch.folder import written_to
from zarsim.scenario.binding import Binder
from zarsim.scenario.source import Source
from zarsim.sweep.codes import check_codes
from zarsim.sweep.findings import gather, shown
from zarsim.sweep.folder import check_sweep_folder, write_sweep
from zarsim.sweep.grid import Grid
from zarsim.sweep.periods import schedule
from zarsim.sweep.plan import Plan
from zarsim.sweep.ranking import Ranking
from zarsim.sweep.result import SweepResult
from zarsim.sweep.settings import Sweep
from zarsim.sweep.vetting import vet
from zarsim.sweep.walk import Walk


def run_sweep(
    file: str | Path,
    sweep: Sweep | None = None,
    *,
    out: str | Path | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    report: bool = True,
) -> SweepResult:
    """Sweep a scenario file. `sweep` takes the place of the file's own table.

    Without `out`, the files last as long as the result. `workers` is the number of processes, or
    None for all the cores. Without `report`, the best run is saved with no report or analysis.
    """
    workers = None if scheduler and workers == 1 else workers
    return written_to(out, lambda to: sweep_into(to, Path(file), sweep, workers, scheduler, report))


def sweep_into(
    out: Path,
    file: Path,
    sweep: Sweep | None,
    workers: int | None,
    scheduler: str | None,
    report: bool,
    progress: Callable[[int, int], None] | None = None,
    tell: Callable[[str], None] | None = None,
) -> SweepResult:
    check_sweep_folder(out)
    source = Source(file)
    plan, sweep = _plan(source, sweep, report)
    inputs = repr((plan.parcel.digest, plan.grid.axes, plan.schedule, report))
    digest = hashlib.sha256(inputs.encode()).hexdigest()
    with Batch(
        plan, digest, out, workers=workers, scheduler=scheduler, progress=progress, tell=tell
    ) as batch:
        batch.run(range(plan.total))
        whole = Ranking(batch, plan.whole, sweep.rank_by)
        if whole.counts["failed"] == plan.grid.size:
            raise InputError(
                *(f"{source.locate(fault)} (no run succeeded)" for fault in whole.errors)
            )
        walk = Walk(plan, batch, sweep.rank_by, whole.best) if plan.schedule else None
        saved = [plan.saved(run) for run in whole.order[:1]]
        again = [*saved, *map(plan.drawn, shown(whole)), *(walk.drawn if walk else ())]
        batch.run(list(dict.fromkeys(again)))
        found = {
            **gather(plan, batch, whole, sweep.rank_by),
            "best_error": batch[saved[0]].error if saved else "",
            "walk_forward": walk.summary() if walk else None,
        }
        with replacing(out, check_sweep_folder) as draft:
            write_sweep(draft, found, plan, batch, whole)
            sweep_page(found, link=report).write(draft / "report.html")
    return SweepResult(out)


def _plan(source: Source, sweep: Sweep | None, report: bool) -> tuple[Plan, Sweep]:
    """All that can be refused is refused here, before any run."""
    tables, in_file = source.tables(), sweep is None

    def where(*keys: str) -> str:
        return source.where(("sweep", *keys)) if in_file else f"the sweep of {source.path}"

    if sweep is None:
        binder = Binder(source)
        sweep = binder.build(Sweep, tables.get("sweep", {}), ("sweep",))
        if sweep is None:
            raise InputError(*binder.faults)
    grid = Grid(tables, sweep.grid, where)
    variants = vet(source.path, grid, where)
    if sweep.rank_by in ("tracking_error", "information_ratio") and not any(
        "benchmark" in one.tables for one in variants
    ):
        raise InputError(
            f"{where('rank_by')}: rank_by is {sweep.rank_by}, which needs a [benchmark]"
        )
    parcel, periods = Parcel(*variants), None
    check_codes(source, parcel, grid, where)
    if sweep.walk_forward:
        backtests = [parcel.backtest(one.tables) for one in variants]
        with variants[0].locating_faults():
            backtests[0].market()
        periods = schedule(sweep.walk_forward, grid, backtests, where)
    plan = Plan(parcel, grid, periods, report)
    if periods:
        what = f"{where('walk_forward')}: a test of {len(periods.periods):,} periods"
        check_size(plan.total, what, "use fewer values, or more score_days")
    return plan, sweep

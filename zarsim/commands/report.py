"""``zarsim report``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from instruments.errors import InputError

if TYPE_CHECKING:
    from reports.page import Page

_OUR_MARK = b'<meta name="generator" content="zarsim">'


def command(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="Saved runs, or one stress or sweep.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(help="The HTML file. By default DIR/report.html, or ./comparison.html."),
    ] = None,
) -> None:
    """Rebuild a saved run's report and workbook, or compare several runs."""
    from reports.backtest import backtest_page
    from reports.comparison import comparison_page
    from reports.run import Run
    from reports.workbook import write_workbook
    from simulator import open_run
    from simulator.results.folders import replacing_file
    from simulator.results.summary import portable_names

    names = portable_names(str(folder.resolve()) for folder in folders)
    if len(names) < len(folders):
        raise InputError("a folder is named twice; name each saved run once")
    if out is not None and out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--out is {out}; name an HTML file, such as comparison.html")
    if len(folders) == 1 and (page := _batch_page(folders[0], in_place=out is None)):
        _write(page, out or folders[0] / "report.html", check=out is not None)
        return
    runs, faults = {}, list[str]()
    for name, folder in zip(names.values(), folders, strict=True):
        try:
            runs[name] = Run(open_run(folder))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)

    if len(runs) > 1:
        _write(comparison_page(runs), out or Path("comparison.html"))
        return
    (run,) = runs.values()
    target = out or folders[0] / "report.html"
    workbook = target.with_suffix(".xlsx")
    if out is not None:
        _check_ours(target)
        if workbook.exists() and not target.exists():
            raise InputError(f"{workbook} is in the way of the workbook; give --out another name")
    with replacing_file(target) as html, replacing_file(workbook) as excel:
        backtest_page(run).write(html)
        write_workbook(run, excel)
    print(f"Wrote {target} and {workbook}")


def _batch_page(folder: Path, in_place: bool) -> "Page | None":
    """The page of a stress or a sweep, if the folder holds one."""
    linked = in_place and any(folder.glob("*/report.html"))
    try:
        if (path := folder / "stress.json").exists():
            from reports.stress import stress_page
            from zarsim.stress import StressResult

            return stress_page(StressResult(folder).summary, linked)
        if (path := folder / "sweep.json").exists():
            from reports.sweep import sweep_page
            from zarsim.sweep import SweepResult

            return sweep_page(SweepResult(folder).summary, linked)
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged ({error!r}); run the scenario again") from None
    return None


def _write(page: "Page", target: Path, check: bool = True) -> None:
    from simulator.results.folders import replacing_file

    if check:
        _check_ours(target)
    with replacing_file(target) as draft:
        page.write(draft)
    print(f"Wrote {target}")


def _check_ours(path: Path) -> None:
    if path.exists() and (path.is_dir() or _OUR_MARK not in path.read_bytes()[:1000]):
        raise InputError(
            f"{path} is not a zarsim report, so it is left alone; give --out another name"
        )

"""Saving a run, and what the terminal says of it."""

import shutil
import sys
import textwrap
from pathlib import Path

from simulator import Result
from simulator.results.folders import replacing
from simulator.results.saved import write_run


def save(result: Result, folder: str | Path, report: bool = True) -> None:
    """Write a saved run, whole or not at all. Only an earlier saved run is ever replaced."""
    with replacing(Path(folder)) as draft:
        write_run(result, draft, analysis=report)
        if report:
            from reports.backtest import backtest_page
            from reports.run import Run
            from reports.workbook import write_workbook

            run = Run(result)
            backtest_page(run).write(draft / "report.html")
            write_workbook(run, draft / "report.xlsx")


def print_summary(result: Result, folder: Path) -> None:
    """The key figures and any warning. Nothing is worked out that the saved run left out."""
    from reports.headlines import alarms, hedge_sentence, key_figures
    from reports.page import rand
    from reports.run import Run
    from reports.trust import notices

    report = folder / "report.html"
    run = Run(result, analysis=report.exists())
    figures = key_figures(run)
    to_the_cent = {"Final value": rand(run.nav[-1], 2), "Profit": rand(run.profit.sum(), 2)}
    values = [to_the_cent.get(one.label, one.value) for one in figures]
    left, right = max(len(one.label) for one in figures), max(map(len, values))
    lines = [f"{run.title}: {run.period}" if run.title else run.period, ""]
    for figure, value in zip(figures, values, strict=True):
        lines.append(f"  {figure.label:<{left}}  {value:>{right}}  {figure.note}".rstrip())
    width = min(shutil.get_terminal_size().columns, 100)
    said = [*map(hedge_sentence, run.hedges), *alarms(run), *notices(result)]
    lines += [
        "",
        *(
            textwrap.fill(one, width, subsequent_indent="  ", break_on_hyphens=False)
            for one in said
            if one
        ),
    ]
    lines.append(f"Saved in {folder}; open {report}" if run.has_analysis else f"Saved in {folder}")
    # A console that lacks a character must not fail a run that is already saved.
    encoding = sys.stdout.encoding or "utf-8"
    text = "\n".join(lines).replace("“", '"').replace("”", '"')
    print(text.encode(encoding, "replace").decode(encoding))

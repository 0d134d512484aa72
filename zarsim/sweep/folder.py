"""A sweep's folder: its tables, and the saved run of the best."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from instruments.errors import InputError
from reports.sweep.measures import FIGURES, MEASURES
from simulator.results.csv_files import text_cell
from simulator.results.folders import check_run_folder
from zarsim.batch import Batch
from zarsim.batch.folder import names_to_replace
from zarsim.sweep.plan import Plan
from zarsim.sweep.ranking import Ranking

BEST = "best"
PERIOD_DATES = ("choose_start", "choose_end", "score_start", "score_end")
_SCORES = ("in_sample", "out_of_sample", "median_out_of_sample", "rank_out_of_sample")
_FILES = {"sweep.json", "sweep.csv", "walk_forward.csv", "out_of_sample.csv", "report.html", BEST}


def check_sweep_folder(folder: Path) -> None:
    """Refuse a folder that holds anything but an earlier sweep, since writing replaces it."""
    if others := sorted(names_to_replace(folder, "sweep") - _FILES):
        raise InputError(
            f"{folder} holds {others[0]}, which is no part of a saved sweep, so the folder is "
            "left alone; move that file, or name another folder"
        )
    check_run_folder(folder / BEST)


def write_sweep(
    folder: Path, found: Mapping[str, Any], plan: Plan, batch: Batch, whole: Ranking
) -> None:
    """All but the report. Runs pass from the batch to their file a row at a time."""
    (folder / "sweep.json").write_bytes(f"{json.dumps(found, ensure_ascii=False)}\n".encode())

    def row(run: int) -> dict[str, Any]:
        answer, place = batch[run], {"run": run + 1, "rank": whole.rank(run)}
        return {**place, **plan.grid.labels(run), **answer.figures, "error": answer.error}

    keys = list(found["keys"])
    _write_csv(
        folder / "sweep.csv", ["run", *keys, "rank", *FIGURES, "error"], map(row, plan.whole)
    )
    if walk := found["walk_forward"]:
        columns = ["period", *PERIOD_DATES, "run", *keys, *_SCORES, *FIGURES, "error"]
        periods = ({**period, **period["values"]} for period in walk["periods"])
        _write_csv(folder / "walk_forward.csv", columns, periods)
        if path := walk["out_of_sample"]:
            pairs = zip(path["date"], path["growth"], strict=True)
            days = ({"date": day, "growth": growth} for day, growth in pairs)
            _write_csv(folder / "out_of_sample.csv", ["date", "growth"], days)
    if whole.best is not None and (files := batch[plan.saved(whole.best)].files):
        (folder / BEST).mkdir()
        for name, data in files.items():
            (folder / BEST / Path(name).name).write_bytes(data)


def _write_csv(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(map(text_cell, columns)) + "\n")
        for row in rows:
            file.write(",".join(_cell(name, row.get(name)) for name in columns) + "\n")


def _cell(column: str, value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, str):  # a key's value of -5 is a number, and no formula
        return value if re.fullmatch(r"-[\d.]+(e[-+]\d+)?", value) else text_cell(value)
    return f"{value:.2f}" if column in MEASURES and MEASURES[column].in_rand else f"{value:.12g}"

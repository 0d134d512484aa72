"""A stress's folder: its tables, its report, and a saved run for each named case."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from instruments.errors import InputError
from simulator.results.csv_files import text_cell
from simulator.results.folders import check_run_folder
from zarsim.batch import Batch
from zarsim.batch.folder import names_to_replace, read_summary
from zarsim.stress.findings import Tally
from zarsim.stress.plan import Plan

_HEADLINE = (
    *("peak_cash_need", "worst_nav", "first_call"),
    *("peak_date", "shortfall", "close_out", "ruin"),
)
_REVERSE = ("call_multiple", "ruin_multiple", "least_capital", "top_up")
_LADDER = ("date", "variation_margin", "initial_margin", "other", "need", "headroom", "nav")
COLUMNS = {
    "stress": ("case", *_HEADLINE, *_REVERSE, "day", "description", "error"),
    "ladder": ("case", *_LADDER),
    "drivers": ("case", "driver", "amount"),
    "windows": ("rank", "start", "end", *_HEADLINE, "error"),
    "paths": ("path", *_HEADLINE, "error"),
}
TEXTS = ("case", "description", "error", "driver")
_COUNTS = ("rank", "path")
_FILES = frozenset({"stress.json", "report.html", *(f"{name}.csv" for name in COLUMNS)})


def check_stress_folder(folder: Path) -> None:
    """Refuse a folder that holds anything but an earlier stress, since writing replaces it."""
    names = names_to_replace(folder, "stress")
    cases = read_summary(folder, "stress").get("cases", []) if names else []
    runs = {case["folder"] for case in cases}
    if others := sorted(names - _FILES - runs):
        raise InputError(
            f"{folder} holds {others[0]}, which is no part of a saved stress, so the folder is "
            "left alone; move that file, or name another folder"
        )
    for name in sorted(names & runs):
        check_run_folder(folder / name)


def write_stress(
    folder: Path, found: Mapping[str, Any], plan: Plan, batch: Batch, windows: Tally
) -> None:
    """All but the report. Windows and paths pass from the batch to their files a row at a time."""
    done = [case for case in found["cases"] if not case["error"]]
    for case in done:
        (folder / case["folder"]).mkdir()
        for name, data in batch[case["task"]].files.items():
            (folder / case["folder"] / Path(name).name).write_bytes(data)
    for case in found["cases"]:
        del case["task"]
    (folder / "stress.json").write_bytes(f"{json.dumps(found, ensure_ascii=False)}\n".encode())

    def answered(task: int) -> dict[str, Any]:
        answer = batch[task]
        return {**answer.figures, "error": answer.error}

    ladders = (
        {"case": case["case"], **dict(zip(_LADDER, row, strict=True))}
        for case in done
        for row in zip(*(case["ladder"][name] for name in _LADDER), strict=True)
    )
    drivers = (
        {"case": case["case"], "driver": name, "amount": amount}
        for case in done
        for name, amount in case["drivers"].items()
    )
    tables: dict[str, Iterable[Mapping[str, Any]]] = {
        "stress": found["cases"],
        "ladder": ladders,
        "drivers": drivers,
    }
    if plan.windows:
        tables["windows"] = (
            {"rank": rank, "start": plan.spans[i][0], "end": plan.spans[i][1]}
            | answered(plan.windows[i])
            for rank, i in enumerate(windows.ranking.tolist(), start=1)
        )
    if plan.paths:
        tables["paths"] = ({"path": n, **answered(t)} for n, t in enumerate(plan.paths, start=1))
    for name, rows in tables.items():
        _write_csv(folder / f"{name}.csv", COLUMNS[name], rows)


def _write_csv(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(columns) + "\n")
        for row in rows:
            file.write(",".join(_cell(name, row.get(name)) for name in columns) + "\n")


def _cell(column: str, value: Any) -> str:
    if value is None:
        return ""
    if column in TEXTS:
        return text_cell(value)
    if isinstance(value, int | float) and column not in _COUNTS:
        return f"{value:.3f}" if column.endswith("multiple") else f"{value:.2f}"
    return str(value)

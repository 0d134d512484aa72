"""A finished stress, read from its folder."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from instruments.errors import InputError, suggestion
from reports.stress import stress_page
from simulator import Result, open_run
from zarsim.batch.folder import read_summary
from zarsim.stress.findings import FORMAT
from zarsim.stress.folder import COLUMNS, TEXTS

if TYPE_CHECKING:
    import pandas as pd

_DATES = ("date", "day", "start", "end", "first_call", "peak_date", "close_out", "ruin")


class StressResult:
    """Each table is a DataFrame of the CSV file of its name. Amounts are rand."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self.summary = read_summary(self.folder, "stress", FORMAT)

    def __repr__(self) -> str:
        return f"StressResult({len(self.summary['cases'])} cases in {self.folder})"

    def _repr_html_(self) -> str:
        return stress_page(self.summary, links=False).fragment()

    @cached_property
    def cases(self) -> "pd.DataFrame":
        """``stress.csv``: the named cases, indexed by name, from the greatest need down."""
        return self._frame("stress").set_index("case")

    @cached_property
    def ladder(self) -> "pd.DataFrame":
        return self._frame("ladder")

    @cached_property
    def drivers(self) -> "pd.DataFrame":
        return self._frame("drivers")

    @cached_property
    def windows(self) -> "pd.DataFrame":
        return self._frame("windows")

    @cached_property
    def paths(self) -> "pd.DataFrame":
        return self._frame("paths")

    @property
    def failures(self) -> list[str]:
        """What failed, and why."""
        found = [f"{c['case']} failed: {c['error']}" for c in self.summary["cases"] if c["error"]]
        for name in ("windows", "paths"):
            if (many := self.summary[name]) and many["failed"]:
                cause = next(iter(many["errors"]))
                found.append(f"{many['failed']:,} of the {name} failed, the first so: {cause}")
        return found

    def run(self, case: str) -> Result:
        """A named case's saved run, as the book was funded."""
        cases = {one["case"]: one for one in self.summary["cases"]}
        if case not in cases:
            raise InputError(f"there is no case named {case}{suggestion(case, cases)}")
        if cases[case]["error"]:
            raise InputError(f"{case} failed: {cases[case]['error']}")
        result = open_run(self.folder / cases[case]["folder"])
        vars(result)["stress"] = self  # a temporary folder lasts as long as this object
        return result

    def _frame(self, name: str) -> "pd.DataFrame":
        import pandas as pd

        path = self.folder / f"{name}.csv"
        if not path.is_file():
            raise InputError(f"this stress has no {name}; ask for them under [stress.{name}]")
        words = [column for column in COLUMNS[name] if column in (*TEXTS, *_DATES)]
        blanks = {column: [""] for column in COLUMNS[name] if column not in TEXTS}
        frame = pd.read_csv(
            path, dtype=dict.fromkeys(words, str), keep_default_na=False, na_values=blanks
        )
        for column in words:
            cells = frame[column]
            frame[column] = (
                cells.str.removeprefix("'") if column in TEXTS else pd.to_datetime(cells)
            )
        return frame

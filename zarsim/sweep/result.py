"""A finished sweep, read from its folder."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from instruments.errors import InputError
from reports.sweep import sweep_page
from simulator import Result, open_run
from zarsim.batch.folder import read_summary
from zarsim.sweep.findings import FORMAT
from zarsim.sweep.folder import BEST, PERIOD_DATES

if TYPE_CHECKING:
    import pandas as pd


class SweepResult:
    """Each table is a DataFrame of a CSV file. Amounts are rand, and returns are fractions."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self.summary = read_summary(self.folder, "sweep", FORMAT)

    def __repr__(self) -> str:
        return f"SweepResult({self.summary['runs']:,} runs in {self.folder})"

    def _repr_html_(self) -> str:
        return sweep_page(self.summary, link=False).fragment()

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """``sweep.csv``, indexed by run."""
        return self._frame("sweep", "there is no sweep.csv")

    @cached_property
    def walk_forward(self) -> "pd.DataFrame":
        """Each period's choice and its figures out of sample, indexed by period."""
        return self._frame("walk_forward", "ask for it under [sweep.walk_forward]")

    @cached_property
    def out_of_sample(self) -> "pd.DataFrame":
        """The growth of one rand that followed the choices, indexed by date."""
        return self._frame("out_of_sample", "it needs a return in every walk-forward period")

    @cached_property
    def best(self) -> Result:
        """The saved run that ranks first."""
        if not (self.folder / BEST).is_dir():
            raise InputError(
                f"this sweep has no best run: {(self.failures or ['none has a rank'])[0]}"
            )
        result = open_run(self.folder / BEST)
        vars(result)["sweep"] = self  # a temporary folder lasts as long as this object
        return result

    @property
    def failures(self) -> list[str]:
        """What failed, and why."""
        summary, found = self.summary, []
        if failed := summary["counts"].get("failed"):
            cause = next(iter(summary["errors"]))
            found.append(
                f"{failed:,} of the {summary['runs']:,} runs failed, the first so: {cause}"
            )
        if (walk := summary["walk_forward"]) and walk["failed"]:
            cause = next(iter(walk["errors"]))
            found.append(f"{walk['failed']:,} of the walk-forward runs failed, such as: {cause}")
        if summary["best_error"]:
            found.append(f"the best run could not be saved: {summary['best_error']}")
        return found

    def _frame(self, name: str, remedy: str) -> "pd.DataFrame":
        import pandas as pd

        path = self.folder / f"{name}.csv"
        if not path.is_file():
            raise InputError(f"this sweep has no {name}; {remedy}")
        frame = pd.read_csv(
            path,
            dtype={"error": str},
            keep_default_na=False,
            na_values=[""],
        )
        for column, cells in frame.items():
            if column in ("date", "ruin", *PERIOD_DATES):
                frame[column] = pd.to_datetime(cells)
            elif column == "error" or pd.api.types.is_string_dtype(cells.dropna()):
                frame[column] = cells.fillna("").astype(str).str.removeprefix("'")
        return frame.set_index(frame.columns[0])

"""What the output folders of all batches share. `kind` is ``sweep`` or ``stress``."""

import json
import shutil
import tempfile
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from instruments.errors import InputError
from simulator.results.folders import LITTER

T = TypeVar("T")


def names_to_replace(folder: Path, kind: str) -> set[str]:
    """What the folder holds, if anything. One that is plainly no earlier batch is refused."""
    if not folder.exists():
        return set()
    if not folder.is_dir():
        raise InputError(f"{folder} is a file; name a new folder, or that of an earlier {kind}")
    if folder.resolve() == Path.cwd().resolve():
        raise InputError(f"{folder} is the current folder, which cannot be replaced; name another")
    names = {path.name for path in folder.iterdir()} - LITTER
    if names:
        try:
            read_summary(folder, kind)
        except InputError:
            raise InputError(
                f"{folder} is not a saved {kind}, so it is left alone; name a new or empty folder"
            ) from None
    return names


def read_summary(folder: Path, kind: str, newest: int | None = None) -> dict[str, Any]:
    """``KIND.json``, unless its format is later than `newest`."""
    path = folder / f"{kind}.json"
    if not path.is_file():
        raise InputError(f"{folder} is not a saved {kind}: it has no {path.name}")
    try:
        summary: dict[str, Any] = json.loads(path.read_bytes())
        written = int(summary["format"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged: {error}") from None
    if newest is not None and written > newest:
        raise InputError(f"{folder} is of a newer format than this zarsim reads; upgrade zarsim")
    return summary


def written_to(out: str | Path | None, write: Callable[[Path], T]) -> T:
    """Without `out`, the files go to a temporary folder that lasts as long as the result."""
    if out is not None:
        return write(Path(out))
    scratch = tempfile.mkdtemp(prefix="zarsim-")
    try:
        result = write(Path(scratch, "out"))
    except BaseException:
        shutil.rmtree(scratch, ignore_errors=True)
        raise
    weakref.finalize(result, shutil.rmtree, scratch, ignore_errors=True)
    return result

"""Output folders that appear whole or not at all."""

import json
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from instruments.errors import InputError
from simulator.results.tables import COLUMNS

RUN_FILES = frozenset(
    {"summary.json", "report.html", "report.xlsx", *(f"{n}.csv" for n in COLUMNS)}
)
LITTER = frozenset({".DS_Store", "Thumbs.db", "desktop.ini", "~$report.xlsx"})


def check_run_folder(folder: Path) -> None:
    """Refuse a folder that holds anything but a saved run, since writing would replace it."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise InputError(f"{folder} is a file; name a new folder, or that of an earlier run")
    names = {path.name for path in folder.iterdir()} - LITTER
    if names and not _has_summary(folder):
        raise InputError(
            f"{folder} is not a saved run, so it is left alone; name a new or empty folder"
        )
    if others := sorted(names - RUN_FILES):
        raise InputError(
            f"{folder} holds {others[0]}, which is no part of a saved run, so the folder is left "
            "alone; move that file, or name another folder"
        )


@contextmanager
def replacing(folder: Path, check: Callable[[Path], None] = check_run_folder) -> Iterator[Path]:
    """Gives a draft folder, which takes the place of `folder` only if all goes well."""
    check(folder)
    target = folder.resolve()
    if target == Path.cwd().resolve():
        raise InputError(f"{folder} is the current folder, which cannot be replaced; name another")
    target.parent.mkdir(parents=True, exist_ok=True)
    mark = secrets.token_hex(4)
    draft, earlier = (target.with_name(f".{target.name}.{mark}.{end}") for end in ("new", "old"))
    draft.mkdir()
    try:
        yield draft
        check(folder)
        if target.exists():
            target.rename(earlier)
        draft.rename(target)
    finally:
        if earlier.exists() and not target.exists():
            earlier.rename(target)
        shutil.rmtree(draft, ignore_errors=True)
        shutil.rmtree(earlier, ignore_errors=True)


@contextmanager
def replacing_file(path: Path) -> Iterator[Path]:
    """Gives a draft file, which takes the place of `path` only if all goes well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.new")
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}); close it if it is open, or name another"
        ) from None
    finally:
        draft.unlink(missing_ok=True)


def _has_summary(folder: Path) -> bool:
    try:
        summary = json.loads((folder / "summary.json").read_bytes())
    except (OSError, ValueError):
        return False
    return isinstance(summary, dict) and {"format", "final_nav"} <= summary.keys()

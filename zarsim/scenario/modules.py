"""Runs a user's file as a module, with the helpers that it imports from beside it.

Python knows a module by its name alone, for as long as the process lasts. Left to that, a file
would be given another folder's ``helper.py``, or its own as it stood before an edit.
"""

import hashlib
import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from instruments.errors import InputError

PACKAGES = ("instruments", "market_replay", "simulator", "strategies", "reports", "zarsim")
_homes: dict[str, Path] = {}
"""The folder of each helper that is now imported."""
_sources: dict[Path, bytes] = {}
"""Those helpers' files, as they were then."""
_rests_on: dict[str, dict[Path, bytes]] = {}
"""For each user's module, the helpers' files as they were when it ran."""


def load(path: Path) -> ModuleType:
    """It runs again only if it has changed, or a helper has."""
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    source, folder = path.read_bytes(), path.parent.resolve()
    name = f"zarsim_user_{hashlib.sha256(bytes(path.resolve()) + source).hexdigest()[:16]}"
    if name in sys.modules and _unchanged(_rests_on.get(name, {})):
        return sys.modules[name]
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    try:
        with _importing_from(folder):
            exec(compile(source, str(path), "exec"), vars(module))
    except Exception as error:
        del sys.modules[name]
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)
        ]
        line = lines[-1] if lines else getattr(error, "lineno", 1)
        cause = error.msg if isinstance(error, SyntaxError) else error
        raise InputError(f"{path}, line {line}: {type(error).__name__}: {cause}") from error
    _rests_on[name] = {file: data for file, data in _sources.items() if folder in file.parents}
    return module


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """The folder is searched after the libraries, but before the current one."""
    elsewhere = (name for name, home in _homes.items() if home != folder)
    if not _unchanged(_sources) or any(p.exists() for n in elsewhere for p in _places(n, folder)):
        for name in _homes:
            sys.modules.pop(name, None)
        _homes.clear()
        _sources.clear()
    known, before = set(sys.modules), list(sys.path)
    current = [entry for entry in before if Path(entry).resolve() == Path.cwd().resolve()]
    searched = [*(entry for entry in before if entry not in current), str(folder), *current]
    sys.path[:] = searched
    try:
        yield
    finally:
        sys.path[:] = [*(entry for entry in sys.path if entry not in searched), *before]
        for name in set(sys.modules) - known:
            _note(name, folder)


def _note(name: str, folder: Path) -> None:
    """Remember a newly imported module, if it is a helper."""
    about = getattr(sys.modules.get(name), "__dict__", {})
    where = about.get("__file__") or next(iter(about.get("__path__") or ()), "")
    place = Path(where).absolute()
    if name.partition(".")[0] not in PACKAGES and any(
        map(place.is_relative_to, _places(name, folder))
    ):
        _homes[name] = folder
        if place.is_file():
            _sources[place] = place.read_bytes()


def _places(name: str, folder: Path) -> tuple[Path, Path]:
    top = name.partition(".")[0]
    return folder / f"{top}.py", folder / top


def _unchanged(files: Mapping[Path, bytes]) -> bool:
    return all(file.is_file() and file.read_bytes() == data for file, data in files.items())

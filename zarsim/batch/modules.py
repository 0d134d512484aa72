"""Keeps a long-lived process, such as a Dask worker, from running an earlier batch's code."""

import sys
import threading
from collections.abc import Collection
from pathlib import Path

from zarsim.batch.work import PACKAGES

IMPORTING = threading.RLock()
"""A worker's threads share their modules, so one at a time may load a user's."""
_sources: list[bytes] = []
_paths: set[Path] = set()
"""Everywhere that those sources have stood: each thread may have a copy of its own."""


def use_modules(paths: Collection[Path], sources: list[bytes]) -> None:
    """Forget the user's modules of the last batch, unless this one has the same."""
    if sources != _sources:
        names, places = {path.name for path in _paths}, {path.resolve() for path in _paths}
        for name, module in list(sys.modules.items()) if _paths else ():
            file = Path(getattr(module, "__dict__", {}).get("__file__") or "")
            ours = name.partition(".")[0] in (*PACKAGES, "__main__", "__mp_main__")
            if not ours and file.name in names and file.resolve() in places:
                del sys.modules[name]
        _sources[:] = sources
        _paths.clear()
    _paths.update(paths)

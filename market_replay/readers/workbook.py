"""From the bytes of an Excel workbook to its sheets, within the limits."""

import io
import os
import pickle
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

from instruments.errors import InputError, suggestion
from market_replay.readers import limits
from market_replay.readers.sheet import Sheet

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_DAMAGED = "not a workbook that can be read, being damaged, cut short or too large; save it again"


def is_workbook(content: bytes) -> bool:
    """By content, because downloads often carry the wrong ending."""
    return content.startswith((_ZIP, _OLE))


def read_workbook(source: str, content: bytes, wanted: str | None) -> list[Sheet]:
    """The sheet that is wanted, or else every visible one that has something on it."""
    if content.startswith(_ZIP):
        _check_unpacked_size(source, content)
    script = Path(__file__).with_name("unpack.py")
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-S", str(script), str(limits.CELLS)],
            input=content,
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
            env={**os.environ, "PYTHONPATH": _library_folder(), "RUST_BACKTRACE": "0"},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"{source}: not read within {limits.WORKBOOK_SECONDS} seconds; save it as CSV"
        ) from None
    found = _DAMAGED if child.returncode else pickle.loads(child.stdout)
    if isinstance(found, str):
        raise InputError(f"{source}: {found}")

    if wanted is None:
        chosen = [(name, rows) for name, visible, rows in found if visible and rows]
    else:
        chosen = [(name, rows) for name, _, rows in found if name.casefold() == wanted.casefold()]
        if not chosen:
            names = [name for name, _, _ in found]
            raise InputError(
                f"{source}: no sheet is called {wanted!r}, only {', '.join(map(repr, names))}"
                + suggestion(wanted, names)
            )
    return [
        Sheet(
            f"{source}, sheet {name}" if len(found) > 1 else source,
            [row for _, row in rows],
            [line for line, _ in rows],
            name=name,
        )
        for name, rows in chosen
    ]


def _library_folder() -> str:
    """Where this process finds the workbook library, so that the child finds the same one."""
    import python_calamine

    return str(Path(python_calamine.__file__).parent.parent)


def _check_unpacked_size(source: str, content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = archive.infolist()
            size = sum(part.file_size for part in parts)
            if size <= limits.UNPACKED_BYTES:
                # A part that is longer than it declares fails its checksum here.
                intact = archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError):
        raise InputError(f"{source}: {_DAMAGED}") from None
    if size > limits.UNPACKED_BYTES:
        raise InputError(
            f"{source}: unpacks to {size / 1e6:,.0f} MB, and the limit is "
            f"{limits.UNPACKED_BYTES / 1e6:,.0f} MB; save the table alone, as CSV"
        )
    if not intact:
        raise InputError(f"{source}: {_DAMAGED}")
    if not any(part.filename.startswith(("xl/", "content.xml")) for part in parts):
        raise InputError(f"{source}: a zip archive, not a workbook; unpack it first")

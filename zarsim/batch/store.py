"""A batch's answers on disk, so that memory stays flat and an interruption loses nothing."""

import json
import sqlite3
from pathlib import Path

from instruments.errors import InputError
from zarsim.batch.work import Answer

_TABLES = """
    CREATE TABLE IF NOT EXISTS batch (inputs TEXT);
    CREATE TABLE IF NOT EXISTS answer (task INTEGER PRIMARY KEY, figures TEXT, error TEXT);
    CREATE TABLE IF NOT EXISTS file (task INTEGER, name TEXT, data BLOB, PRIMARY KEY (task, name));
"""


class Store:
    """An SQLite file, locked while it is open. `inputs` is a digest of all that answers rest on."""

    def __init__(self, path: Path, inputs: str) -> None:
        self._path = path
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._open()
        except sqlite3.OperationalError as error:
            if "locked" not in str(error):
                raise InputError(f"{path} cannot be written: {error}") from None
            raise InputError(
                f"another batch is using {path}; wait for it, or name another folder"
            ) from None
        except sqlite3.DatabaseError:  # damaged; all that it held can be worked out again
            path.unlink()
            self._open()
        with self._base as base:
            earlier = base.execute("SELECT inputs FROM batch").fetchone()
            self.outdated = earlier is not None and earlier[0] != inputs
            """Whether the answers of an interrupted batch were dropped, as its inputs differed."""
            for table in ("batch", "answer", "file") if self.outdated else ("batch",):
                base.execute(f"DELETE FROM {table}")
            base.execute("INSERT INTO batch VALUES (?)", (inputs,))
            base.execute("DELETE FROM answer WHERE error != ''")  # the cause may have passed

    def __len__(self) -> int:
        return int(self._base.execute("SELECT count(*) FROM answer").fetchone()[0])

    def __contains__(self, task: int) -> bool:
        return bool(self._base.execute("SELECT 1 FROM answer WHERE task = ?", (task,)).fetchone())

    def __getitem__(self, task: int) -> Answer:
        read = self._base.execute
        figures, error = read(
            "SELECT figures, error FROM answer WHERE task = ?", (task,)
        ).fetchone()
        files = read("SELECT name, data FROM file WHERE task = ? ORDER BY name", (task,))
        return Answer(json.loads(figures), dict(files), error)

    def add(self, answers: list[tuple[int, Answer]]) -> None:
        with self._base as base:
            for task, answer in answers:
                row = (task, json.dumps(answer.figures), answer.error)
                base.execute("INSERT OR REPLACE INTO answer VALUES (?, ?, ?)", row)
                files = [(task, *file) for file in answer.files.items()]
                base.executemany("INSERT OR REPLACE INTO file VALUES (?, ?, ?)", files)

    def close(self, keep: bool) -> None:
        keep = keep and len(self) > 0
        self._base.close()
        if not keep:
            self._path.unlink(missing_ok=True)

    def _open(self) -> None:
        self._base = sqlite3.connect(self._path, timeout=0)
        try:
            self._base.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;"
                f"PRAGMA synchronous = NORMAL; BEGIN EXCLUSIVE; {_TABLES} COMMIT;"
            )
        except sqlite3.Error:
            self._base.close()
            raise

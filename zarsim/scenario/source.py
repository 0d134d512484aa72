"""A scenario's text: its tables, and the line on which each key stands."""

import codecs
import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from instruments.errors import InputError

Place: TypeAlias = tuple[str | int, ...]
"""The way to a value, such as ``("strategy", 0, "every")``."""

_HEADER = re.compile(r"\s*(\[\[?)\s*([\w.\"' -]+?)\s*\]\]?\s*(#.*)?$")
_KEY = re.compile(r"\s*([\w.\"' :-]+?)\s*=")
_HINTS = (
    (r"[\xa0\u202f\u200b]", "it holds a no-break space, as pasted text can; type the spaces again"),
    (r"^\s*```", "take out the ``` lines"),
    (r"[“”‘’]", 'use straight quotes ("), not curly ones'),  # noqa: RUF001
    (r'"[^"]*\\', "write a path with forward slashes, or in single quotes"),
    (r"=\s*\d+[/.]\d+[/.]\d+", "write a date like 2024-06-21"),
    (r"=\s*-?[\d.]+\s*%", "leave out the percent sign"),
    (r"=\s*R?\s*-?\d+[ ,\xa0]\d", "write a number like 1_000_000 or 7.5"),
    (r"=\s*[A-Za-z]", "put text in quotes, and write true or false in lower case"),
)


class Source:
    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise InputError(
                f"{path}: no such file; `zarsim init DIR` writes a scenario to start from"
            )
        self.data = path.read_bytes()
        self.text = _decode(self.data, path).replace("\r\n", "\n").replace("\r", "\n")
        self._lines = self.text.split("\n")

    def tables(self) -> dict[str, Any]:
        try:
            return tomllib.loads(self.text)
        except tomllib.TOMLDecodeError as error:
            cause, _, at = str(error).partition(" (at ")
            number = int(found[0]) if (found := re.findall(r"\d+", at)) else len(self._lines)
            line = self._lines[number - 1]
            hint = next((f"; {hint}" for sign, hint in _HINTS if re.search(sign, line)), "")
            raise InputError(f"{self.path}, line {number}: {cause.lower()}{hint}") from None

    def where(self, place: Place) -> str:
        """'scenario.toml, line 7' for a key, or for the nearest table that holds it."""
        lines = self._key_lines()
        for length in range(len(place), 0, -1):
            if number := lines.get(place[:length]):
                for key in place[length:]:  # on into an inline table or an array of several lines
                    number = self._next_line_with(key, number) if isinstance(key, str) else number
                return f"{self.path}, line {number}"
        return str(self.path)

    def locate(self, fault: str, within: Place = ()) -> str:
        """Give a fault that names no line the line of the key or code that it speaks of."""
        if re.search(r", (line|row) \d+", fault) and not fault.startswith(("end ", "start ")):
            return fault
        first = re.split(r"[\s:]", fault, maxsplit=1)[0]
        lines = self._key_lines()
        if (*within, first) in lines or within:
            return f"{self.where((*within, first))}: {fault}"
        for word in [first, *re.findall(r"\b[A-Z][A-Z0-9:.-]*[A-Z0-9]\b", fault)]:
            pattern = re.compile(rf"^[^#]*?(\"{re.escape(word)}\"|\b{re.escape(word)}\s*=)")
            for number, line in enumerate(self._lines, start=1):
                if pattern.match(line):
                    return f"{self.path}, line {number}: {fault}"
        return fault

    def _next_line_with(self, key: str, start: int) -> int:
        for number, line in enumerate(self._lines[start - 1 :], start=start):
            if number > start and _HEADER.match(line):
                break
            if re.search(rf"\b{re.escape(key)}[\"']?\s*=", line):
                return number
        return start

    def _key_lines(self) -> dict[Place, int]:
        lines: dict[Place, int] = {}
        counts: dict[Place, int] = {}
        table: Place = ()
        for number, line in enumerate(self._lines, start=1):
            if header := _HEADER.match(line):
                table, names = (), _names(header[2])
                for depth, name in enumerate(names, start=1):
                    table = (*table, name)
                    lines.setdefault(table, number)
                    if header[1] == "[[" and depth == len(names):
                        counts[table] = counts.get(table, -1) + 1
                    table = (*table, counts[table]) if table in counts else table
                lines.setdefault(table, number)
            elif key := _KEY.match(line):
                lines.setdefault((*table, *_names(key[1])), number)
        return lines


def _names(dotted: str) -> list[str]:
    return [name.strip("\"'") for name in re.findall(r"\"[^\"]*\"|'[^']*'|[^.\s]+", dotted)]


def _decode(data: bytes, path: Path) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    else:
        encodings = ["utf-8-sig", "cp1252"]  # Notepad's "ANSI", on a South African Windows
    for encoding in encodings:
        with suppress(UnicodeDecodeError):
            if "\0" not in (text := data.decode(encoding)):
                return text
    raise InputError(f"{path}: this is not a text file that can be read; save it as UTF-8")

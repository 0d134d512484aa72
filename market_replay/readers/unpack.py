"""Run as a script: takes a workbook on standard input, and gives its cells on standard output.

The workbook library is native code, and a damaged file can make it abort, loop or ask for all
the memory there is. In a process of its own, that costs only this process.
"""

import contextlib
import io
import pickle
import re
import sys
import zipfile
from datetime import date
from xml.etree import ElementTree

MEMORY_BYTES = 6_000_000_000
_CELL = re.compile(rb"(<(?:\w+:)?c)( [^<>]*(?<!/))>(.*?)(</(?:\w+:)?c>)", re.DOTALL)
_VALUE = re.compile(rb"(<(?:\w+:)?v>)([^<]+)")
_TYPE = re.compile(rb' t="(\w+)"')
_STYLE = re.compile(rb' s="(\d+)"')
# In an xls, a formula's record that holds an error other than #N/A, and such an error as a value.
_XLS_FORMULA = re.compile(rb"(?s)(\x06\0.{5}\0..)\x02.[\0\x07\x0f\x17\x1d\x24]...(?=\xff\xff)")
_XLS_VALUE = re.compile(rb"(?s)(\x05\x02\x08\0...\0..)[\0\x07\x0f\x17\x1d\x24]\x01")


def main(most_cells: int) -> None:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))

    def answer(result: object) -> None:
        pickle.dump(result, sys.stdout.buffer)

    content = sys.stdin.buffer.read()
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_as_shown(content)))
    except PasswordError:
        return answer("the workbook has a password; save a copy without one")
    marked = _errors_as_true(content)
    twin = CalamineWorkbook.from_filelike(io.BytesIO(marked)) if marked != content else None
    sheets, cells = [], 0
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        if cells > most_cells:
            return answer(f"its sheets span {cells:,} cells, and the limit is {most_cells:,}")
        grid = sheet.to_python(skip_empty_area=False)
        if twin:
            marks = twin.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
            grid = [
                ["#ERROR!" if a == "" and b is True else a for a, b in zip(*pair, strict=True)]
                for pair in zip(grid, marks, strict=True)
            ]
        rows = [
            (line, tuple(map(_plain, row)))
            for line, row in enumerate(grid, 1)
            if any(cell != "" for cell in row)
        ]
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, rows))
    return answer(sheets)


def _errors_as_true(content: bytes) -> bytes:
    """An xls with TRUE in place of each failed formula, which the library gives as an empty cell.

    It takes the same room as the error, so nothing else in the file moves.
    """
    if content.startswith(b"PK"):
        return content
    content = _XLS_FORMULA.sub(lambda found: found[1] + b"\x01\0\x01\0\0\0", content)
    return _XLS_VALUE.sub(lambda found: found[1] + b"\x01\0", content)


def _as_shown(content: bytes) -> bytes:
    """An xlsx with its failed formulas and percentages turned into the text that Excel shows.

    The library would give #REF! as an empty cell, and 1.5% as a bare 0.015.
    """
    if not content.startswith(b"PK"):
        return content
    archive = zipfile.ZipFile(io.BytesIO(content))
    percent = _percent_styles(archive)

    def as_text(cell: re.Match[bytes]) -> bytes:
        start, attributes, inside, end = cell.groups()
        kind, style = _TYPE.search(attributes), _STYLE.search(attributes)
        if b"<f" in inside and not _VALUE.search(inside) and (not kind or kind[1] == b"n"):
            inside = b"<v>a formula that Excel never calculated</v>"
        elif style and int(style[1]) in percent and (not kind or kind[1] == b"n"):
            inside = _VALUE.sub(lambda v: b"%b%.15g%%" % (v[1], 100 * float(v[2])), inside)
        elif not kind or kind[1] != b"e":
            return cell[0]
        return b'%b%b t="str">%b%b' % (start, _TYPE.sub(b"", attributes), inside, end)

    marks = [
        b' t="e"',
        b"</f></c>",
        b"<v></v>",
        b"<v/>",
        b"<v />",
        *(b' s="%d"' % style for style in percent),
    ]
    changed = {}
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            part = archive.read(name)
            if any(mark in part for mark in marks):
                changed[name] = _CELL.sub(as_text, part)
    if not changed:
        return content
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as rewritten:
        for name in archive.namelist():
            rewritten.writestr(name, changed.get(name) or archive.read(name))
    return copy.getvalue()


def _percent_styles(archive: zipfile.ZipFile) -> set[int]:
    """A percent sign that is quoted or escaped is only a label, and does not scale the number."""
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = {"9": "0%", "10": "0.00%"}  # built into Excel
    for each in styles.iterfind("{*}numFmts/{*}numFmt"):
        formats[each.get("numFmtId", "")] = each.get("formatCode", "")
    return {
        number
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", formats.get(style.get("numFmtId", ""), ""))
    }


def _plain(cell: object) -> object:
    if isinstance(cell, str | float | date):
        return cell
    return float(cell) if type(cell) is int else str(cell)


if __name__ == "__main__":
    main(int(sys.argv[1]))

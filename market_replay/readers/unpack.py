"""Run as a script: takes a workbook on standard input, and gives its cells on standard output.

The workbook library is native code, and a damaged file can make it abort, loop or ask for all
the memory there is. In a process of its own, that costs only this process.
"""

import contextlib
import io
import pickle
import sys
from datetime import date

MEMORY_BYTES = 6_000_000_000


def main(most_cells: int) -> None:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))

    def answer(result: object) -> None:
        pickle.dump(result, sys.stdout.buffer)

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except PasswordError:
        return answer("the workbook has a password; save a copy without one")
    sheets, cells = [], 0
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        if cells > most_cells:
            return answer(f"its sheets span {cells:,} cells, and the limit is {most_cells:,}")
        rows = [
            (line, tuple(map(_plain, row)))
            for line, row in enumerate(sheet.to_python(skip_empty_area=False), 1)
            if any(cell != "" for cell in row)
        ]
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, rows))
    return answer(sheets)


def _plain(cell: object) -> object:
    if isinstance(cell, str | float | date):
        return cell
    return float(cell) if type(cell) is int else str(cell)


if __name__ == "__main__":
    main(int(sys.argv[1]))

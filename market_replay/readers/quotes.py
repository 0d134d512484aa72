"""Tables with a row for each day: wide, long, or one series as a vendor exports it."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from instruments.arrays import Days, Ints
from instruments.codes import is_rate
from instruments.errors import InputError
from market_replay.readers.across import as_long_table
from market_replay.readers.body import Body, body_of, check_lost_cells
from market_replay.readers.datafile import DataFile, line_to_add
from market_replay.readers.dates import read_dates, refuse_months
from market_replay.readers.faults import Faults, shown
from market_replay.readers.names import SKIP, code_of, is_level, known_code
from market_replay.readers.numbers import NumberColumn, Numbers, parse_number, read_numbers
from market_replay.readers.observed import Found, Observed, rows_by_group, some
from market_replay.readers.roles import Roles, codes_over, find_roles
from market_replay.readers.scales import check_row_units, scale_of
from market_replay.readers.sheet import Cell, Sheet, distinct, heading_key, is_missing, text_of

_FOR_A_RATE = {"": ("yield", "value", "price"), ":vol": ("vol",)} | {
    f":{side}": (f"{side} yield", side, f"{side} price") for side in ("bid", "offer")
}
_FOR_A_LEVEL = {field: quantities[::-1] for field, quantities in _FOR_A_RATE.items()}


def read_quotes(sheet: Sheet, path: Path, options: DataFile) -> Found:
    across = as_long_table(sheet)
    sheet = across or sheet
    roles = find_roles(sheet, options)
    faults = Faults(sheet.source)
    body = body_of(sheet, roles.header, roles.dates[0], [*roles.named, *roles.quantities], faults)
    check_row_units(sheet, roles.header, body, roles.unused, options, faults)
    table = _Table(sheet, roles, body, options, faults)
    if roles.series:
        layout = "dates across a row" if across else "long table"
        plan = list(table.by_row(roles.series))
    elif roles.quantities:
        layout, plan = "one series", [*table.by_block(path), *table.by_column()]
    else:
        layout, plan = "wide table", list(table.by_column())
        if len(roles.dates) == 1 and len(roles.named) > 1:
            check_lost_cells(sheet, body, max(roles.named), faults)
    return Found(sheet.source, layout, table.read(plan), faults, table.notes)


class _Table:
    """Plans which rows of which column hold each series, and then reads them."""

    def __init__(
        self,
        sheet: Sheet,
        roles: Roles,
        body: Body,
        options: DataFile,
        faults: Faults,
    ) -> None:
        self.sheet, self.roles, self.body, self.options = sheet, roles, body, options
        self.faults = faults
        self.where = sheet.where(sheet.lines[roles.header or 0])
        self.every_row = np.arange(len(body.rows))
        self.renamed = {code_of(old): new for old, new in options.rename.items()}
        self.notes: list[str] = []
        if body.left_out:
            self.notes.append(f"lines taken for notes: {some(list(map(str, body.left_out)))}")

    def heading(self, column: int) -> str:
        header = self.roles.header
        text = "" if header is None else text_of(self.sheet.rows[header][column])
        return text or str(column + 1)

    def code(self, name: Cell) -> str | None:
        new = self.renamed.get(code_of(name), name)
        return None if new == SKIP else code_of(new)

    def by_column(self) -> Iterator[tuple[str, int, Ints]]:
        named = self.roles.named
        if self.options.series and not self.roles.quantities:
            if len(named) > 1:
                raise InputError(
                    f"{self.where}: series names one series, but there are {len(named)} columns; "
                    "to choose one, "
                    + line_to_add(self.options, columns={self.heading(min(named)): "value"})
                )
            named = dict.fromkeys(named, self.options.series)
        for column, name in named.items():
            code = self.code(name)
            # A column of remarks is no series, but a known code must have numbers under it.
            if code and (known_code(code) or self._has_numbers(column)):
                yield code, column, self.every_row
        if self.roles.header is None or self.faults:
            return
        for column in self.roles.unused:
            number = str(column + 1)
            unheaded = self.heading(column) == number and column > self.roles.dates[0]
            if unheaded and self._has_numbers(column):
                raise InputError(
                    f"{self.where}: column {number} has numbers but no heading; to name or "
                    f"skip it, {line_to_add(self.options, columns={number: SKIP})}"
                )

    def _has_numbers(self, column: int) -> bool:
        return any(parse_number(row[column]) for row in self.body.rows)

    def by_row(self, columns: list[int]) -> Iterator[tuple[str, int, Ints]]:
        cells = self.body.column(columns[0])
        if len(columns) > 1:
            cells = [" ".join(text_of(row[i]) for i in columns) for row in self.body.rows]
        names, places = distinct(cells)
        codes = ["" if is_missing(name) else self.code(name) for name in names]
        groups = {code: group for group, code in enumerate(dict.fromkeys(codes))}
        group_of = np.array([groups[code] for code in codes], np.int64)[places]
        for code, rows in zip(groups, rows_by_group(group_of, len(groups)), strict=True):
            if code:
                yield from self._fields(code, list(self.roles.quantities), rows)
            elif code is not None:
                self._refuse(
                    [
                        row
                        for row in rows
                        if any(parse_number(self.body.rows[row][i]) for i in self.roles.quantities)
                    ],
                    "a value with no series",
                )

    def by_block(self, path: Path) -> Iterator[tuple[str, int, Ints]]:
        """Each column of dates and the prices or yields beside it are one series."""
        blocks: dict[int, list[int]] = {}
        for column in self.roles.quantities:
            blocks.setdefault(self.roles.date_for(column), []).append(column)
        for dates, columns in blocks.items():
            if under := codes_over(self.sheet, self.roles.header, dates, columns):
                for heading, own in under.items():
                    if code := self.code(heading):
                        yield from self._fields(code, own, self.every_row)
                continue
            above = self._name_above(dates, max(columns))
            name = self.options.series or above or self._name_of_file(path, columns)
            if name is None or (len(blocks) > 1 and name != above):
                mapping = {str(each[0] + 1): "CODE" for each in blocks.values()}
                fix = {"columns": mapping} if len(blocks) > 1 else {"series": "CODE"}
                raise InputError(
                    f"{self.where}: the file does not say which series {self.heading(columns[0])} "
                    f"is; with a code such as REPO or R186, {line_to_add(self.options, **fix)}"
                )
            if name != self.options.series:
                self.notes.append(f"{name} is named by the {'title' if above else 'file name'}")
            if code := self.code(name):
                yield from self._fields(code, columns, self.every_row)

    def _name_above(self, first: int, last: int) -> str | None:
        """A ticker above the headings, or beside the word Security."""
        titles = self.sheet.rows[: self.roles.header or 0]
        cells = [cell for row in titles for cell in row[first : last + 1] if isinstance(cell, str)]
        codes = {known_code(cell) for cell in cells if not text_of(cell).isdecimal()} - {None}
        return codes.pop() if len(codes) == 1 else None

    def _name_of_file(self, path: Path, columns: list[int]) -> str | None:
        stem = re.sub(r"(?i)(?:[ _-]*(?:historical data|history|yields?|\(\d+\)))+$", "", path.stem)
        # 2030.xlsx is a bond only if Bloomberg says so: elsewhere it is more likely a year.
        bloomberg = any(heading_key(self.heading(each)).startswith("yld") for each in columns)
        return known_code(stem) if bloomberg or not stem.isdecimal() else None

    def _fields(self, code: str, columns: list[int], rows: Ints) -> Iterator[tuple[str, int, Ints]]:
        """A bond is read from its yield and an index from its price, where a file has both."""
        for suffix, wanted in (_FOR_A_LEVEL if is_level(code) else _FOR_A_RATE).items():
            choices = ([i for i in columns if self.roles.quantities[i] == q] for q in wanted)
            found = next(filter(None, choices), [])
            if not suffix and not is_rate(code) and not is_level(code):
                # The code does not say whether it is quoted on yield or on price.
                found = [i for i in columns if self.roles.quantities[i] in wanted]
            if len(found) > 1:
                mapping = {str(found[0] + 1): suffix.lstrip(":") or "value"}
                raise InputError(
                    f"{self.where}: {shown(self.heading(found[0]))} and "
                    f"{shown(self.heading(found[1]))} could each hold the values; to choose, "
                    + line_to_add(self.options, columns=mapping | {str(found[1] + 1): SKIP})
                )
            if found:
                yield code + suffix, found[0], rows

    def read(self, plan: list[tuple[str, int, Ints]]) -> list[Observed]:
        used: dict[int, list[tuple[str, Ints]]] = {}
        for code, column, rows in plan:
            used.setdefault(column, []).append((code, rows))
        lines = self.body.lines
        dated = {column: self.body.column(column) for column in self.roles.dates}
        days = read_dates(self.sheet, dated, lines, self.options, self.faults)
        wanted = [self._number_column(column, series) for column, series in used.items()]
        numbers = read_numbers(self.sheet, wanted, lines, self.options, self.faults)

        observed = []
        undated = {column: self._empty(cells, days[column]) for column, cells in dated.items()}
        daily = {column: np.zeros(len(lines), bool) for column in dated}
        orphans: set[int] = set()
        for (column, series), read in zip(used.items(), numbers, strict=True):
            dates = self.roles.date_for(column)
            orphans.update(row for row in undated[dates] if not np.isnan(read.values[row]))
            observed += [self._observed(code, days[dates], read, rows) for code, rows in series]
            for code, rows in series:
                if code != "CPI" and (is_rate(code) or is_level(code)):
                    daily[dates][rows] |= ~np.isnan(read.values[rows])
        self._refuse(sorted(orphans), "a value with no date")
        for column, quoted in daily.items():
            firsts = np.flatnonzero(quoted & (days[column] == days[column].astype("datetime64[M]")))
            cells = [dated[column][row] for row in firsts]
            refuse_months(self.sheet, cells, lines[firsts], self.faults)

        spare = {*self.roles.unused, *self.roles.named, *self.roles.quantities} - set(used)
        filled = [i for i in sorted(spare) if any(row[i] != "" for row in self.body.rows)]
        if filled:
            self.notes.append(f"columns not read: {some([self.heading(i) for i in filled])}")
        return observed

    def _number_column(self, column: int, series: list[tuple[str, Ints]]) -> NumberColumn:
        cells = self.body.column(column)
        if sum(len(rows) for _, rows in series) < len(cells):
            read = set(np.concatenate([rows for _, rows in series]).tolist())
            cells = [cell if row in read else "" for row, cell in enumerate(cells)]
        name = series[0][0] if len(series) == 1 else self.heading(column)
        scale = None
        # A column such as Turnover (Rm) keeps its unit in its name.
        if "(" not in self.roles.named.get(column, ""):
            scale = scale_of(
                self.sheet, self.roles.header, self.body, column, self.options, self.faults
            )
        if scale:
            self.notes.append(f"{name} is in {scale}, and is divided by 100")
        if all(is_rate(code) for code, _ in series):
            return NumberColumn(name, cells, "rate", scale)
        large = all(is_level(code) for code, _ in series)
        return NumberColumn(name, cells, "large" if large else "any", scale)

    @staticmethod
    def _empty(cells: Sequence[Cell], days: Days) -> list[int]:
        return [row for row in np.flatnonzero(np.isnat(days)).tolist() if is_missing(cells[row])]

    def _observed(self, code: str, days: Days, read: Numbers, rows: Ints) -> Observed:
        rows = rows[~np.isnan(read.values[rows]) & ~np.isnat(days[rows])]
        return Observed(code, days, read.values, self.body.lines, read.percent).rows(rows)

    def _refuse(self, rows: Sequence[int], what: str) -> None:
        lines = (self.body.lines[row] for row in rows)
        self.faults.add_many(len(rows), ((n, f"{self.sheet.where(n)}: {what}") for n in lines))

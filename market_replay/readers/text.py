"""From the bytes of a CSV or TSV file to a sheet: the encoding, the delimiter and the quoting."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from instruments.errors import InputError
from market_replay.readers import limits
from market_replay.readers.sheet import Sheet

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The comma is last: where another splits the rows as evenly, the commas are decimal.
_DELIMITERS = "\t;|,"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_UNDECODED = re.compile("[\udc80-\udcff]+")
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|.+")
_SAMPLE = 200_000


def read_text(source: str, content: bytes) -> Sheet:
    text = _decode(source, content)
    if stated := _SEP_LINE.match(text):
        delimiter, text = stated[1], text[stated.end() :]
    else:
        delimiter = _find_delimiter(text[:_SAMPLE])
    if delimiter in '"\r':
        raise InputError(f"{source}, line 1: sep= must name a delimiter, such as sep=;")
    breaks = max(text.count("\n"), text.count("\r"))
    _check_size(source, text.count(delimiter) + breaks)

    rows, lines, width = [], [], 0
    once: dict[str, str] = {}  # most cells repeat, and a string costs far more than its text
    for line, row in _records(source, text, delimiter):
        if "".join(row).strip():
            if len(row) > limits.COLUMNS:
                raise InputError(
                    f"{source}, line {line}: {len(row):,} columns, "
                    f"and the limit is {limits.COLUMNS:,}"
                )
            rows.append(tuple(map(once.setdefault, row, row)))
            lines.append(line)
            width = max(width, len(row))
    _check_size(source, width * len(rows))
    short = {line: len(row) for line, row in zip(lines, rows, strict=True) if len(row) < width}
    rows = [row + ("",) * (width - len(row)) for row in rows]
    return Sheet(source, rows, lines, delimiter, short=short)


def _check_size(source: str, cells: int) -> None:
    if cells > limits.CELLS:
        raise InputError(f"{source}: {cells:,} cells, and the limit is {limits.CELLS:,}; split it")


def _decode(source: str, content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    start = content[:2000]
    if encoding == "utf-8" and start.count(0) > len(start) // 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(f"{source}: cut short or damaged, as {encoding} text") from None
        text = _UNDECODED.sub(_as_western, content.decode(encoding, errors="surrogateescape"))
    text = text.rstrip("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{source}, line {line}: binary data; save it as CSV, TSV, xls or xlsx")
    if re.match(r"\s*<(?:!doctype|html|\?xml|table)", text[:200], re.IGNORECASE):
        raise InputError(f"{source}: a web page or XML; open it in Excel and save it as xlsx")
    return text


def _as_western(run: re.Match[str]) -> str:
    """Bytes that are not UTF-8, in the code page of South African Windows.

    Western text has its accents singly or in pairs. A longer run is some other script, which does
    no harm in a note, and is marked so that it is refused in the name of a series.
    """
    raw = run[0].encode("utf-8", errors="surrogateescape")
    return raw.decode("cp1252", errors="replace") if len(raw.strip(b"\xa0")) < 3 else "\ufffd"


def _find_delimiter(sample: str) -> str:
    """The one that cuts the most lines with figures in them into the same number of cells."""
    lines = list(islice(filter(str.strip, sample.splitlines()), 2 * limits.TITLE_ROWS))
    bare = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in lines]

    def evenness(delimiter: str) -> float:
        counts = Counter(line.count(delimiter) for line in bare if delimiter in line)
        # Rows may drop their last empty cells, so uneven lines count too, for a little less.
        return (counts.total() + max(counts.values(), default=0) / 100) * (
            0.75 if delimiter == "," else 1
        )

    best = max(_DELIMITERS, key=evenness)
    return best if evenness(best) else ","


def _records(source: str, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the line on which it starts."""
    if '"' in text:  # the strict parser refuses the padding that people leave after a quote
        text = re.sub(rf'" +(?={re.escape(delimiter)}|\r|\n|\Z)', '"', text)
    lines = (line[0] for line in _LINE.finditer(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        cause = "a cell is too long, or " if "limit" in str(error) else ""
        raise InputError(
            f'{source}, line {line}: {cause}a quotation mark (") does not close its cell'
        ) from None

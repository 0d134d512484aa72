"""Reads a blotter: the trades and carries that a desk has done."""

import datetime
import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from market_replay.readers.body import CODE_HEADINGS, DATE_HEADINGS
from market_replay.readers.columns import Column
from market_replay.readers.datafile import DataFile, as_data_file, line_to_add
from market_replay.readers.names import code_of
from market_replay.readers.table import Row, read_table
from market_replay.readers.units import LIKE_A_FRACTION

_SIGNS = {
    **dict.fromkeys(("buy", "b", "bought", "purchase", "long", "koop"), 1),
    **dict.fromkeys(("sell", "s", "sold", "sale", "short", "verkoop"), -1),
}
_SIDE_WORDS = {"buy", "sell", "bought", "sold", "purchase", "sale", "koop", "verkoop"}
"""Those that can mean nothing else: a column of B may be a book, and one of Long a maturity."""
_DEALT = ("deal", "dealt", "trade", "traded", "execution", "executed", "exec", "fill")
_YIELD_HEADINGS = ("yield", "ytm", "yld", "yield to maturity", *(f"{w} yield" for w in _DEALT))


def _holds_sides(cells: set[str]) -> bool:
    """One Sell among other words is enough: to ignore it would book a sale as a purchase."""
    return bool(cells & _SIDE_WORDS) or cells == {"b", "s"}


_COLUMNS = (
    Column("date", "date", aliases=DATE_HEADINGS),
    Column("instrument", "code", aliases=CODE_HEADINGS),
    Column("quantity", "integer", aliases=("qty", "nominal", "notional", "contracts", "nominaal")),
    Column("quote", "number", False, _YIELD_HEADINGS),
    Column("price", "number", False, tuple(f"{word} price" for word in _DEALT)),
    Column("settle", "date", False, ("settlement", "settle date", "settlement date", "value date")),
    Column("until", "date", False, ("until date", "second leg", "end date")),
    Column("rate", "percent", False, ("carry rate", "repo rate")),
    Column(
        "side",
        "text",
        False,
        ("buy/sell", "b/s", "buy or sell", "long/short", "direction"),
        _holds_sides,
    ),
)


@dataclass(frozen=True)
class BlotterRow:
    where: str
    """Such as ``trades.csv, line 4``, to start a message with."""
    date: datetime.date
    instrument: str
    quantity: int
    """Rand nominal or contracts; positive buys."""
    quote: float | None = None
    """As typed, so a yield is still in percent: only the instrument knows what it is quoted in."""
    settle: datetime.date | None = None
    until: datetime.date | None = None
    """The second leg of a carry."""
    rate: float | None = None
    """The rate of a carry, as a fraction."""


def read_blotter(source: str | os.PathLike[str] | DataFile) -> list[BlotterRow]:
    """The deals in order of date, and within a day in the order in which they stand."""
    options = as_data_file(source)
    renamed = {code_of(name): code_of(code) for name, code in options.rename.items()}
    deals = [
        BlotterRow(
            row.where,
            row["date"],
            renamed.get(row["instrument"], row["instrument"]),
            _SIGNS[row["side"].lower()] * abs(row["quantity"]) if row["side"] else row["quantity"],
            row["price"] if row["quote"] is None else row["quote"],
            row["settle"],
            row["until"],
            row["rate"],
        )
        for row in read_table(options, *_COLUMNS, check=partial(_objections, options))
    ]
    return sorted(deals, key=lambda deal: deal.date)


def _objections(options: DataFile, row: Row) -> Iterator[str]:
    side, settle, until, rate = row["side"], row["settle"], row["until"], row["rate"]
    if side and side.lower() not in _SIGNS:
        yield f"the side is {side!r}; write buy or sell, or map its column to skip"
    elif side and _SIGNS[side.lower()] > 0 > row["quantity"]:
        yield f"the side is {side}, but the quantity is negative"
    if settle and settle < row["date"]:
        yield f"it settles on {settle}, before it is dealt on {row['date']}"
    if until and until <= (settle or row["date"]):
        yield f"the carry runs until {until}, which is not after {settle or row['date']}"
    if (until is None) != (rate is None):
        yield "a carry needs both until and rate; a bond's yield goes under quote"
    elif rate and rate > 0.5:
        yield f"rate is {100 * rate:g}, which is no rate in percent; is it in basis points?"
    elif rate and options.units is None and LIKE_A_FRACTION[0] <= 100 * rate < LIKE_A_FRACTION[1]:
        yield (
            f"rate is {100 * rate:g}; rates are in percent, so write {10_000 * rate:g}. "
            f"If it really is {100 * rate:g}%, {line_to_add(options, units='percent')}"
        )

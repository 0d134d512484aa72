"""Each day's profit by book, instrument and cause. It adds up to the change in value, exactly."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from instruments.arrays import Ints
from simulator import journal
from simulator.results.tables import Table, cents, make

if TYPE_CHECKING:
    from simulator.results.record import Record


def attribution_table(record: "Record") -> Table:
    days = len(record.market.days)
    entries, deals, held = record.entries, record.deals, record.held
    keys: dict[tuple[str, str], int] = {
        (h.book, h.line.code): h.index for h in record.account.holdings
    }
    pairs = zip(entries["book"].tolist(), entries["code"].tolist(), strict=True)
    owners = np.array([keys.setdefault(pair, len(keys)) for pair in pairs], dtype=np.int64)
    parts: defaultdict[str, list[tuple[Ints, Ints]]] = defaultdict(list)

    def add(part: str, owner: Ints | int, rows: Ints, amounts: Ints, explains: bool = True) -> None:
        keep = (rows < days) & (amounts != 0)
        cells, amounts = (rows * len(keys) + owner)[keep], amounts[keep]
        parts[part].append((cells, amounts))
        if explains:
            parts["unexplained"].append((cells.copy(), -amounts))

    # The whole profit starts as unexplained: what the journal took in, and the change in marks.
    for side, sign in (("credit", 1), ("debit", -1)):
        for account, part in _PARTS.items():
            taken = entries[side] == account
            add(part, owners[taken], entries["row"][taken], sign * entries["amount"][taken], False)
    add("unexplained", held["holding"], held["row"], held["value"], False)
    add("unexplained", held["holding"], held["row"] + 1, -held["value"], False)
    marks = [(h.index, row, amount) for row, h, amount in record.venues.books.carry_marks]
    owner, rows, amounts = np.array(marks, dtype=np.int64).reshape(-1, 3).T
    add("funding", owner, rows, amounts, False)
    add("funding", owner, rows + 1, -amounts, False)

    spread = deals["slippage"] * deals["at_market"]
    add("costs", deals["holding"], deals["row"], -spread)
    add("trading", deals["holding"], deals["row"], spread - deals["slippage"])
    for holding, places in record.by_holding(held["holding"]):
        places = places[held["row"][places] + 1 < days]
        rows, instrument = held["row"][places] + 1, holding.line.instrument
        explained = record.market.keep(
            ("explain", instrument.code),
            lambda one=instrument: one.explain(record.market),  # type: ignore[misc]
        )
        for part, per_unit in explained.items():
            add(part, holding.index, rows, cents(held["quantity"][places] * per_unit[rows]))
    for cell, heir in _first_days(record, keys):
        for cells, _ in parts["unexplained"]:
            cells[cells == heir] = cell
    return _tabulate(record, list(keys), parts)


_PARTS = {
    journal.TRADING: "unexplained",
    journal.INCOME: "unexplained",
    journal.FUNDING: "funding",
    journal.COSTS: "costs",
}


def _first_days(record: "Record", keys: dict[tuple[str, str], int]) -> Iterator[tuple[int, int]]:
    """The cells of a bond on the day that it splits, and of each new bond in turn.

    The new bonds have no close before, so that day's profit is the old one's to explain.
    """
    market = record.market
    for holding in record.account.holdings:
        for split in holding.line.instrument.conversions(market):
            first = market.row(split.day) * len(keys)
            for code in () if split.prices else split.into(1):
                if (holding.book, code) in keys:
                    yield first + holding.index, first + keys[holding.book, code]


def _tabulate(
    record: "Record", keys: list[tuple[str, str]], parts: dict[str, list[tuple[Ints, Ints]]]
) -> Table:
    names = sorted(parts)
    cells = np.concatenate([c * len(names) + i for i, n in enumerate(names) for c, _ in parts[n]])
    amounts = np.concatenate([amount for name in names for _, amount in parts[name]])
    distinct, places = np.unique(cells, return_inverse=True)
    totals = np.zeros(len(distinct), dtype=np.int64)
    np.add.at(totals, places, amounts)
    cell, part = np.divmod(distinct[totals != 0], len(names))
    row, owner = np.divmod(cell, max(len(keys), 1))
    labels = np.array(keys, dtype=object).reshape(-1, 2)[owner]
    columns = {
        "date": record.market.days[row],
        "strategy": labels[:, 0],
        "instrument": labels[:, 1],
        "part": np.array(names, dtype=object)[part],
        "amount": totals[totals != 0],
    }
    return make("attribution", columns)

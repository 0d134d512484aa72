"""The prints that look wrong, among those that a run read."""

from dataclasses import replace
from typing import TYPE_CHECKING

from market_replay import History
from simulator.results.summary import portable_names
from simulator.results.tables import Table, from_rows

if TYPE_CHECKING:
    from simulator.results.record import Record


def suspects_table(record: "Record") -> Table:
    from market_replay.quality import suspect_prints

    first, last = record.market.dates[0], record.market.dates[-1]
    names = portable_names(one.origin for one in record.series.values())
    used = {name: replace(one, origin=names[one.origin]) for name, one in record.series.items()}
    found = suspect_prints(History(used).until(last), record.market.calendar)
    rows = [(s.day, s.series, s.kind, s.reason, s.where) for s in found if s.day >= first]
    return from_rows("suspects", rows)

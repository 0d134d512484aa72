"""The prints that look wrong, among those that a run read."""

from dataclasses import replace
from typing import TYPE_CHECKING

from instruments.errors import InputError
from instruments.market import Market
from market_replay import History
from simulator.results.summary import portable_names
from simulator.results.tables import Table, from_rows

if TYPE_CHECKING:
    from market_replay.quality import Suspect
    from simulator.results.record import Record


def suspects_table(record: "Record") -> Table:
    from market_replay.quality import suspect_prints

    first, last = record.market.dates[0], record.market.dates[-1]
    names = portable_names(one.origin for one in record.series.values())
    used = {name: replace(one, origin=names[one.origin]) for name, one in record.series.items()}
    found = suspect_prints(History(used).until(last), record.market.calendar)
    kept = [one for one in found if one.day >= first and not _is_split(one, record.market)]
    rows = [(s.day, s.series, s.kind, s.reason, s.where) for s in kept]
    return from_rows("suspects", rows)


def _is_split(suspect: "Suspect", market: Market) -> bool:
    """Whether it is a jump on the day of a recorded split or rights issue."""
    if suspect.kind != "jump":
        return False
    try:
        instrument = market.find(suspect.series.partition(":")[0])
        conversions = instrument.conversions(market) if instrument else ()
    except InputError:  # a series need not be an instrument
        return False
    return any(market.row(one.day) == market.row(suspect.day) for one in conversions)

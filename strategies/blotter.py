"""Replays the trades and carries that a desk has done."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from instruments.errors import InputError
from instruments.settings import from_percent
from market_replay.readers import BlotterRow, DataFile, read_blotter
from simulator import Desk, Strategy


class Blotter(Strategy):
    """Each row books on its own day, whatever the cash, because it happened."""

    file: Path | DataFile
    of: tuple[str, ...] = ()
    """The books that these trades hedge, if any, for the report to compare."""

    def hedged_books(self, others: Sequence[str]) -> Sequence[str]:
        return self.of

    def on_start(self, desk: Desk) -> None:
        desk.positions(self.of)  # refuses a book that does not exist
        self._by_day: dict[date, list[BlotterRow]] = defaultdict(list)
        faults = []
        for row in read_blotter(self.file):
            self._by_day[row.date].append(row)
            try:
                self._check(desk, row)
            except InputError as error:
                faults += [f"{row.where}: {fault}" for fault in error.faults]
        if faults:
            raise InputError(*faults)
        if later := sum(len(rows) for day, rows in self._by_day.items() if day > desk.end):
            desk.note(f"{later} of the blotter's rows are after the run's end, and are not booked.")

    def on_close(self, desk: Desk) -> None:
        for row in self._by_day.get(desk.today, ()):
            code, quote = row.instrument, _quote(desk, row)
            try:
                _warn_if_off_market(desk, row, quote)
                if row.until is None:
                    desk.book_trade(code, row.quantity, quote=quote, settle=row.settle)
                else:
                    desk.carry(
                        code, row.quantity, row.until, rate=row.rate, settle=row.settle, quote=quote
                    )
            except InputError as error:
                raise InputError(*(f"{row.where}: {fault}" for fault in error.faults)) from None

    def _check(self, desk: Desk, row: BlotterRow) -> None:
        quote = _quote(desk, row)
        desk.check(row.instrument, row.date, settle=row.settle, until=row.until, quote=quote)
        if row.date < desk.today:
            raise InputError(
                f"it is dealt on {row.date}, before the run starts on {desk.today}; start sooner, "
                'or bring the position in with use = "hold"'
            )


def _warn_if_off_market(desk: Desk, row: BlotterRow, quote: float | None) -> None:
    """A trade books as it is written, but one this far from the market is likely a slip."""
    if quote is None or not desk.market.has(row.instrument):
        return
    mark, instrument = desk.market.quote(row.instrument), desk.market.instrument(row.instrument)
    if instrument.quoted_as_rate:
        far, shown = abs(quote - mark) > 0.03, f"{quote:.3%} against a mark of {mark:.3%}"
    else:
        far = instrument.kind in ("future", "share") and abs(quote - mark) > 0.25 * mark
        if instrument.kind in ("option", "warrant") and mark > 0 and not 1 / 3 < quote / mark < 3:
            rand = abs(quote / mark - 1) * desk.price(row.instrument)
            far = rand > 0.005 * desk.exposure(row.instrument)  # a cheap one often triples
        shown = f"{quote:,g} against a mark of {mark:,g}"
    if far:
        detail = (
            f"{row.instrument} is dealt on {row.date} at {shown}; check that row of the blotter"
        )
        desk.log("off_market", detail)
        desk.note(f"{detail}.")


def _quote(desk: Desk, row: BlotterRow) -> float | None:
    """The row's quote in Python's units. A file gives a rate in percent."""
    if row.quote is None or not desk.market.instrument(row.instrument).quoted_as_rate:
        return row.quote
    mark = desk.market.quote(row.instrument) if desk.market.has(row.instrument) else None
    if 0 < row.quote < 0.25 and (
        mark is None or abs(row.quote - mark) < abs(row.quote / 100 - mark)
    ):
        raise InputError(
            f"{row.instrument} is {row.quote:g}; yields are in percent, "
            f"so write {row.quote * 100:g}"
        )
    if row.quote > 50:
        raise InputError(
            f"{row.instrument} is {row.quote:g}; give the yield or rate, not the price"
        )
    return from_percent(row.quote)

"""Interest that accrues daily without compounding, and is paid monthly."""

from datetime import date

from instruments.arrays import DAYS_IN_YEAR
from instruments.conventions.rounding import to_cents
from simulator.account import Account
from simulator.journal import CASH, FUNDING, INTEREST_DUE, SHARED_BOOK


class Accrual:
    """A calendar month's interest is rounded once, and paid on the next business day."""

    def __init__(
        self, account: Account, kind: str, book: str = SHARED_BOOK, code: str = ""
    ) -> None:
        self._dates, self._post = account.dates, account.journal.post
        self._kind, self._book, self._code = kind, book, code
        self._accrued = 0.0
        self.posted = 0

    def accrue(self, row: int, yearly_cents: float) -> None:
        """On the morning of `row`, add the nights since the last close at this yearly amount."""
        if not (yearly_cents or self._accrued):
            return
        before, today = self._dates[row - 1], self._dates[row]
        nightly = yearly_cents / (100 * DAYS_IN_YEAR)
        if today.month != before.month:
            first = date(today.year, today.month, 1)
            self._add(row, nightly * (first - before).days)
            self._post(row, self._kind, self._book, self._code, CASH, INTEREST_DUE, self.posted)
            self._accrued, self.posted, before = 0.0, 0, first
        self._add(row, nightly * (today - before).days)

    def _add(self, row: int, rand: float) -> None:
        self._accrued += rand
        change = to_cents(self._accrued) - self.posted
        self._post(row, self._kind, self._book, self._code, INTEREST_DUE, FUNDING, change)
        self.posted += change

"""The one record of every movement of cash and scrip."""

from typing import TypeAlias

ACCOUNTS = (
    # What the book has, or is owed (a credit balance is what it owes)
    "cash",
    "margin_deposit",
    "settlements_due",
    "income_due",
    "variation_margin_due",
    "interest_due",
    # Where it came from
    "capital",
    "trading",
    "income",
    "funding",
    "costs",
    # Scrip, in units in place of cents
    "scrip",
    "counterparties",
)
(
    CASH,
    MARGIN_DEPOSIT,
    SETTLEMENTS_DUE,
    INCOME_DUE,
    VARIATION_DUE,
    INTEREST_DUE,
    CAPITAL,
    TRADING,
    INCOME,
    FUNDING,
    COSTS,
    SCRIP,
    COUNTERPARTIES,
) = range(len(ACCOUNTS))

SHARED_BOOK = "account"
"""The book of what belongs to no one strategy: capital, interest and initial margin."""

Entry: TypeAlias = tuple[int, str, str, str, int, int, int]
"""Row, kind, book, instrument, account debited, account credited, amount."""


class Journal:
    """Append-only. An entry debits one account and credits another, so each one balances."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.balances = [0] * len(ACCOUNTS)

    def post(
        self, row: int, kind: str, book: str, code: str, debit: int, credit: int, amount: int
    ) -> None:
        """A negative amount moves the other way; nothing is written for zero."""
        if amount:
            self.entries.append((row, kind, book, code, debit, credit, amount))
            balances = self.balances
            balances[debit] += amount
            balances[credit] -= amount

    @property
    def assets(self) -> int:
        """Cash, margin deposits, and all that is owed either way."""
        return sum(self.balances[:CAPITAL])

"""The desk's words for the codes in a run's tables."""

from reports.page import number, percent, words
from simulator.journal import SHARED_BOOK

_FLOWS = {
    "settlement": "Trade settlement",
    "carry": "Carry leg",
    "automatic_carry": "Automatic carry leg",
    "interest": "Interest on cash",
    "margin_interest": "Interest on margin",
    "transfer": "Paid in or out by the owner",
}


def flow_name(kind: str) -> str:
    return _FLOWS.get(kind) or words(kind)


def book_name(book: str) -> str:
    return "Shared account" if book == SHARED_BOOK else book


def quote_text(quote: float, quoted_as: str) -> str:
    if quote != quote:
        return ""
    if quoted_as == "rate":
        return percent(quote, 3)
    return number(quote, 2 if abs(quote) >= 10 else 4)

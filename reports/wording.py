"""The desk's words for the codes in a run's tables."""

from reports.page import Fold, Table, number, percent, words
from simulator.journal import SHARED_BOOK

_FLOWS = {
    "settlement": "Trade settlement",
    "carry": "Carry leg",
    "automatic_carry": "Automatic carry leg",
    "interest": "Interest on cash",
    "margin_interest": "Interest on margin",
    "transfer": "Paid in or out by the owner",
}
_DEFINITIONS = {
    "Return": "Growth in value, apart from money paid in or out. The annual figure compounds it "
    "over calendar days.",
    "Cash": "What the capital would have earned in the run's own call account.",
    "Drawdown": "The fall from the highest value so far, the opening capital included.",
    "Volatility": "The standard deviation of daily returns, scaled to a year of 250 days.",
    "Sharpe, Sortino": "The mean return over cash for each unit of volatility; Sortino counts "
    "only the days that did worse than cash.",
    "Value at risk": "At 99%, the daily loss that one day in a hundred exceeded. Expected "
    "shortfall is the mean loss on those days.",
    "Tracking error": "The volatility of the return less the benchmark's.",
    "Beta, alpha": "How far the return moves with the benchmark's, and the yearly return over cash "
    "that this leaves.",
    "Carry": "Coupons, accrued interest and pull to par: the profit of time at an unchanged yield.",
    "Roll-down": "The gain as a holding shortens along an unchanged curve.",
    "Level, shape": "The curve's parallel move, and the rest of its move.",
    "Funding": "Interest on cash, overdrafts, margin and carries.",
    "Trading": "The gain from dealing at a named price in place of the day's mark.",
    "Turnover": "Half of all that was bought and sold in a year, over the average value.",
}


def definitions() -> Fold:
    return Fold("What the terms mean", Table([], list(_DEFINITIONS.items())))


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

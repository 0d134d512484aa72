"""The stress report: the answer, the ladder of cash, the cases ranked, and the many runs."""

import numpy as np

from reports.page import (
    Block,
    Bullets,
    Cell,
    Fold,
    Line,
    Note,
    Page,
    Row,
    Section,
    Table,
    Text,
    bar_chart,
    column_chart,
    count,
    day,
    line_chart,
    listed,
    rand,
    short_rand,
)
from reports.stress.answer import Found, fate, lead, multiple, notices, worst_case
from reports.stress.figures import key_figures
from reports.stress.many import outcome, paths_section, windows_section

_MOST_DRIVERS = 8
_ROWS_IN_VIEW = 15
_MOST_COLUMNS = 60
_CAUSES = {
    "variation_margin": "Variation margin",
    "initial_margin": "Initial margin",
    "other": "Other",
}


def stress_page(found: Found, links: bool = True) -> Page:
    """`links` says whether each case has a report of its own to link to."""
    worst = worst_case(found)
    days = listed(day(book["day"]) for book in found["books"])
    return Page(
        found["title"] or "How much cash would this book need?",
        kind="Stress test",
        subtitle=f"The book of {days}, in {count(len(found['cases']), 'named case')}",
        notices=notices(found),
        lead=lead(found),
        figures=key_figures(found),
        sections=[
            Section("Cash by day", Text(_sentence(worst)), *_ladder(worst)) if worst else None,
            _cases(found, links),
            paths_section(found["paths"]),
            windows_section(found["windows"]),
            Section("The book", *map(_book, found["books"])),
            _method(found),
            _other_cases(found, worst),  # last, since it prints a page for each
        ],
    )


def _sentence(case: Found) -> str:
    return f"The case {case['case']}: {case['description']}."


def _ladder(case: Found) -> list[Block | None]:
    ladder = case["ladder"]
    dates, need = ladder["date"], np.array(ladder["need"])
    flags = [(case["first_call"], "first call")] if case["first_call"] else []
    lines = [
        Line("Cash paid out so far", need, "navy", "area"),
        Line("Cash and credit to meet it", need + ladder["headroom"], "red", "dashed"),
    ]
    if lines[1].values.min() > 4 * need.max():  # it would flatten the need
        lines.pop()
    table = Table(
        ["Date", "Paid so far", "Cash and credit left", *_CAUSES.values(), "Value"],
        [
            [
                Cell(day(when), strong=when == case["peak_date"]),
                rand(ladder["need"][row]),
                Cell(rand(left := ladder["headroom"][row]), -0.4 if left < 0 else 0),
                *(rand(ladder[name][row]) for name in (*_CAUSES, "nav")),
            ]
            for row, when in enumerate(dates)
        ],
        note="A payment is positive, and a receipt negative. Here the book is lent what it "
        "lacks, so that no close-out cuts the need short or changes the value.",
    )
    payments = column_chart(
        "Paid each day",
        [day(when).rpartition(" ")[0] for when in dates[1:]],
        {title: ladder[name][1:] for name, title in _CAUSES.items()},
    )
    return [
        line_chart("The need", np.array(dates, "datetime64[D]"), lines, flags=flags, zero=True),
        Row(payments if len(dates) <= _MOST_COLUMNS else None, _drivers(case)),
        table if len(dates) <= _ROWS_IN_VIEW else Fold("The ladder, day by day", table),
    ]


def _drivers(case: Found) -> Block | None:
    drivers = case["drivers"]
    largest = sorted(drivers, key=lambda name: -abs(drivers[name]))[:_MOST_DRIVERS]
    shown = {name: amount for name, amount in drivers.items() if name in largest}
    if rest := [amount for name, amount in drivers.items() if name not in largest]:
        shown[count(len(rest), "other")] = sum(rest)
    return bar_chart("Paid by the peak", shown, total=True, costs=True) if shown else None


def _cases(found: Found, links: bool) -> Section:
    done = [case for case in found["cases"] if not case["error"]]

    def name(case: Found) -> Cell:
        return Cell(case["case"], link=f"{case['folder']}/report.html" if links else "")

    ranked = Table(
        ["Case", "Peak cash need", "On", "Shortfall", "Worst value", "As funded"],
        [
            [
                name(case),
                Cell(rand(case["peak_cash_need"]), strong=True),
                day(case["peak_date"]) if case["peak_date"] else "",
                Cell(rand(case["shortfall"]), -0.4 if case["shortfall"] else 0),
                rand(case["worst_nav"]),
                outcome(case),
            ]
            for case in done
        ],
    )
    reverse = Table(
        ["Case", "Brings a call", "Brings ruin", "Least capital", "To pay in"],
        [
            [
                case["case"],
                *(multiple(case, key) for key in ("call_multiple", "ruin_multiple")),
                *(rand(case[key]) for key in ("least_capital", "top_up")),
            ]
            for case in done
            if "top_up" in case
        ],
        "Reverse stress",
        note="The smallest multiple of each case that breaks the book as it is funded; and the "
        "least net asset value with which it has no call, refused order, broken line or ruin. A "
        "negative amount to pay in is cash to spare.",
    )
    failed = [f"{case['case']}: {case['error']}" for case in found["cases"] if case["error"]]
    return Section(
        "The cases ranked",
        ranked if done else None,
        reverse if reverse.rows else None,
        Bullets(failed, "Cases that failed") if failed else None,
    )


def _other_cases(found: Found, worst: Found | None) -> Section:
    others = [case for case in found["cases"] if not case["error"] and case is not worst]
    return Section(
        "The other cases, day by day",
        *(Fold(c["case"], Text(f"{_sentence(c)} {fate(c)}"), *_ladder(c)) for c in others),
    )


def _book(book: Found) -> Block:
    amounts = {
        key: short_rand(book[key]) for key in ("nav", "cash", "credit_line", "initial_margin")
    }
    table = Table(
        ["Instrument", "Quantity", "Mark", "Strategy"],
        [[code, f"{units:,}", source, name] for name, code, units, source in book["positions"]],
        f"At the close of {day(book['day'])}",
        note="Net asset value {nav}, cash {cash}, credit line {credit_line}, initial margin "
        "{initial_margin}.".format(**amounts),
    )
    return table if len(table.rows) <= _ROWS_IN_VIEW else Fold(table.title, table)


def _gathered(notes: list[str]) -> list[str]:
    """Notes that say the same of several series, as one."""
    subjects: dict[str, list[str]] = {}
    for note in notes:
        name, colon, rest = note.partition(": ")
        if colon and " " not in name:
            subjects.setdefault(f": {rest}", []).append(name)
        else:
            subjects[note] = []
    return [listed(names, most=12) + text for text, names in subjects.items()]


def _method(found: Found) -> Section:
    dealing = "deal only to answer a call" if found["frozen"] else "go on dealing"
    return Section(
        "What is assumed",
        Bullets(_gathered(found["notes"])) if found["notes"] else None,
        Note(
            "Every market after the book's day is made by the stress, and is not quoted. The cash "
            "need is the most that the book has paid out, net, since that day's close, when it is "
            "lent enough never to be called. Calls, close-outs and the worst value are those of "
            f"the book with only its own cash and credit. Strategies {dealing}; a blotter stops at "
            "the day. Two still days follow each case, so that its last margin falls due."
        ),
    )

"""A stress's answer in words: how much cash, on which day, and driven by what."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from reports.page import count, day, listed, number, percent, rand, short_rand
from reports.trust import label_notices

Found: TypeAlias = Mapping[str, Any]


def worst_case(found: Found) -> Found | None:
    """None if every case failed."""
    return next((case for case in found["cases"] if not case["error"]), None)


def day_number(case: Found, when: str) -> int:
    """Business days after the chosen one."""
    return int(case["ladder"]["date"].index(when))


def lead(found: Found) -> list[str]:
    worst = worst_case(found)
    if worst is None:
        return ["No case could be run, so there is no answer."]
    book = f"The book of {day(worst['day'])}"
    if not worst["peak_date"]:
        lowest = f"Its lowest value is {short_rand(worst['worst_nav'])}, in {worst['case']}."
        return [
            f"{book} needs no cash in any case.",
            lowest,
            fate(worst),
            *_others(found),
            *_odds(found),
        ]
    which = "its worst case" if len(found["cases"]) > 1 else "the case"
    taking = [(name, amount) for name, amount in worst["drivers"].items() if amount > 0][:3]
    shown = [(n, a) for n, a in taking if a >= taking[0][1] / 20]
    drivers = (f"{n.lower() if n[1:].islower() else n} ({short_rand(a)})" for n, a in shown)
    return [
        f"{book} needs {short_rand(worst['peak_cash_need'])} of cash in {which}, {worst['case']}, "
        f"by {day(worst['peak_date'])} (day {day_number(worst, worst['peak_date'])}).",
        f"The need is driven by {listed(drivers)}.",
        fate(worst),
        *_others(found),
        *_odds(found),
    ]


def fate(case: Found) -> str:
    """What becomes of the book as it is funded."""
    has = f"It has {short_rand(case['cash'])} in cash"
    if case["credit_line"]:
        has += f" and a credit line of {short_rand(case['credit_line'])}"
    if case["least_credit_line"] < case["credit_line"]:
        left = case["least_credit_line"]
        has += f", which is {f'cut to {short_rand(left)}' if left else 'withdrawn'}"
    steps = (("called", "first_call"), ("closed out", "close_out"), ("ruined", "ruin"))
    dated = sorted(((case[key], word) for word, key in steps if case[key]), key=lambda s: s[0])
    befalls = listed(f"{word} on {day(when)}" for when, word in dated)
    if case["shortfall"]:
        short = f"{has}, and falls {short_rand(case['shortfall'])} short"
        return f"{short}: it is {befalls}." if befalls else f"{short}."
    if befalls:
        return f"{has}, and is {befalls}."
    spare = min(case["ladder"]["headroom"][1:])
    return f"{has}, and gets through with {short_rand(spare)} to spare."


def multiple(case: Found, key: str) -> str:
    if key not in case:
        return ""
    if case[key] is None:
        return f"not up to {case['searched_to']:g}x"
    return number(case[key], 2, after="x")


def stress_summary(found: Found) -> str:
    """For the terminal."""
    rows = [["case", "peak cash need", "shortfall", "worst value", "first call"]]
    for case in found["cases"]:
        if case["error"]:
            rows.append([case["case"], "failed", "", "", ""])
        else:
            amounts = [rand(case[key]) for key in ("peak_cash_need", "shortfall", "worst_nav")]
            rows.append([case["case"], *amounts, case["first_call"] or "none"])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()
        for name, *cells in rows
    ]
    return "\n".join([*notices(found), *lead(found), "", *lines])


def notices(found: Found) -> list[str]:
    """What a reader must know before any figure."""
    said = label_notices(found["labels"])
    held = (position for book in found["books"] for position in book["positions"])
    if modelled := dict.fromkeys(code for _, code, _, source in held if source == "modelled"):
        said.append(f"Modelled marks: a model, and not a quote, prices {listed(modelled, 4)}.")
    for book in found["books"]:
        if book["closed_out_before"]:
            said.append(f"The book had been closed out before {day(book['day'])}.")
        if book["nav"] < 0:
            said.append(f"The book's value is already below zero on {day(book['day'])}.")
        if not book["positions"]:
            said.append(f"The book holds nothing on {day(book['day'])}.")
    said += found["warnings"]
    failed = [case["case"] for case in found["cases"] if case["error"]]
    for many, noun in ((found["windows"], "window"), (found["paths"], "path")):
        if many and many["failed"]:
            failed.append(count(many["failed"], noun))
    if failed:
        said.append(f"The figures leave out what failed, which may be the worst: {listed(failed)}.")
    return said


def _others(found: Found) -> list[str]:
    """The case that needs most is not always the only one, or the one, that breaks the book."""
    said, worst = [], worst_case(found)
    for key, word in (("first_call", "called"), ("ruin", "ruined")):
        names = [case["case"] for case in found["cases"] if case is not worst and case.get(key)]
        if worst and names:
            said.append(f"It is {'also ' if worst[key] else ''}{word} in {listed(names, 4)}.")
    return said


def _odds(found: Found) -> list[str]:
    said = []
    for many, noun in ((found["windows"], "past window"), (found["paths"], "generated path")):
        if many and "percentiles" in many:
            ran = many["count"] - many["failed"]
            calls = percent(many["called"] / ran, 1) if many["called"] else "none"
            starts = many.get("starts")
            span = f", begun from {day(starts[0])} to {day(starts[-1])}" if starts else ""
            said.append(
                f"Of {count(ran, noun)} of {count(many['days'], 'day')}{span}, 99% need at most "
                f"{short_rand(many['percentiles']['99'])}, and {calls} bring a call."
            )
    return said

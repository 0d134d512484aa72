"""The key figures at the head of a stress's report."""

from reports.page import Figure, day, short_rand
from reports.stress.answer import Found


def key_figures(found: Found) -> list[Figure]:
    """Each is the worst of all the named cases, and the cases need not be the same."""
    done = [case for case in found["cases"] if not case["error"]]
    if not done:
        return []

    def where(case: Found) -> str:
        return f"In {case['case']}" if len(found["cases"]) > 1 else ""

    most, short = done[0], max(done, key=lambda case: case["shortfall"])
    poorest = min(done, key=lambda case: case["worst_nav"] - case["nav"])
    called = min(done, key=lambda case: case["first_call"] or "never")
    gap, call, value = short["shortfall"], called["first_call"], poorest["worst_nav"]
    figures = [
        Figure(
            "Peak cash need",
            short_rand(most["peak_cash_need"]),
            _joined(where(most), f"on {day(most['peak_date'])}") if most["peak_date"] else "",
        ),
        Figure(
            "Shortfall",
            short_rand(gap) if gap else "none",
            _joined(where(short) if gap else "", "beyond cash and credit"),
            gap > 0,
        ),
        Figure("First call", day(call), where(called), True)
        if call
        else Figure("First call", "none"),
        Figure(
            "Worst value",
            short_rand(value),
            _joined(where(poorest), f"from {short_rand(poorest['nav'])}"),
            value < 0,
        ),
    ]
    if all(case.get("top_up") is not None for case in done):
        dearest = max(done, key=lambda case: case["top_up"])
        top_up = dearest["top_up"]
        change = f"{short_rand(abs(top_up))} {'more' if top_up > 0 else 'less'} than it has"
        least = short_rand(dearest["least_capital"])
        figures.append(Figure("Least capital", least, _joined(where(dearest), change)))
    return figures


def _joined(*parts: str) -> str:
    text = ", ".join(filter(None, parts))
    return text[:1].upper() + text[1:]

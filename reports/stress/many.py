"""The report's sections on every window and on generated paths."""

import numpy as np

from reports.page import (
    NUMBER,
    Band,
    Block,
    Bullets,
    Line,
    Row,
    Section,
    Table,
    Text,
    column_chart,
    count,
    day,
    line_chart,
    percent,
    rand,
    short_rand,
)
from reports.stress.answer import Found

_FANS = (("1", "99", "50%, 90% and 98% of paths"), ("5", "95", ""), ("25", "75", ""))


def outcome(run: Found) -> str:
    """The worst that befell a run, as it was funded."""
    for key, word in (("ruin", "Ruined"), ("close_out", "Closed out"), ("first_call", "Called")):
        if run[key]:
            return f"{word} {day(run[key])}"
    return "Beyond its line" if run["shortfall"] else "No call"


def paths_section(paths: Found | None) -> Section | None:
    if not paths:
        return None
    about = f"{count(paths['count'], 'path')} of {count(paths['days'], 'day')}"
    blocks: list[Block | None] = [Text(f"{about}: {paths['description']}.")]
    if fan := paths.get("fan"):
        ran = paths["count"] - paths["failed"]
        blocks.append(
            line_chart(
                "Cash paid out so far",
                np.array(fan["date"], "datetime64[D]"),
                [Line("Median", fan["50"]), Line("99th percentile", fan["99"], "red", "thin")],
                bands=[Band(name, fan[low], fan[high]) for low, high, name in _FANS],
                tall=True,
                note="Each band is for one day. A path's peak may fall on any day, so the peaks "
                "below are higher."
                + (f" Drawn from the first {fan['paths']:,} paths." if fan["paths"] < ran else ""),
            )
        )
    return Section("Generated paths", *blocks, _spread(paths, "Paths"), _failures(paths))


def windows_section(windows: Found | None) -> Section | None:
    if not windows:
        return None
    about = f"{count(windows['count'], 'window')} of {count(windows['days'], 'day')}, each applied "
    about += "to the book."
    if windows["skipped"]:
        about += (
            f" Another {windows['skipped']:,} lack the data to move all of it, and are left out."
        )
    ranked = Table(
        ["From", "To", "Peak cash need", "Shortfall", "Worst value", "As funded"],
        [
            [
                day(window["start"]),
                day(window["end"]),
                *(rand(window[key]) for key in ("peak_cash_need", "shortfall", "worst_nav")),
                outcome(window),
            ]
            for window in windows["ranked"]
        ],
        "The worst windows",
        note="A window that overlaps a worse one is not listed. windows.csv ranks them all.",
    )
    chart = line_chart(
        "Peak cash need, by the window's first day",
        np.array(windows["starts"], "datetime64[D]"),
        [Line("", np.array(windows["peaks"], dtype=np.float64), style="area")],
    )
    shown = (chart, ranked) if ranked.rows else ()
    return Section(
        "Every window", Text(about), *shown, _spread(windows, "Windows"), _failures(windows)
    )


def _spread(many: Found, noun: str) -> Block | None:
    if "percentiles" not in many:
        return None
    ran, edges = many["count"] - many["failed"], np.array(many["histogram"]["edges"])
    fates = (("Called", "called"), ("Closed out", "closed_out"), ("Ruined", "ruined"))
    rows = [[f"{level}% need at most", rand(need)] for level, need in many["percentiles"].items()]
    rows += [["The worst needs", rand(many["worst"])]]
    rows += [[word, percent(many[key] / ran, 1)] for word, key in fates]
    middles = [short_rand(float(f"{need:.3g}")) for need in (edges[1:] + edges[:-1]) / 2]
    counts = {noun: many["histogram"]["counts"]}
    return Row(
        column_chart(f"{noun} by their peak cash need", middles, counts, NUMBER),
        Table([f"Of the {noun.lower()}", ""], rows),
    )


def _failures(many: Found) -> Block | None:
    causes = [f"{count(times, 'run')}: {cause}" for cause, times in many["errors"].items()]
    return Bullets(causes, f"{many['failed']:,} failed") if causes else None

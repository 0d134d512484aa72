import re
from datetime import date

import numpy as np
import pytest

from reports.page import (
    Band,
    Bullets,
    Cell,
    Figure,
    Fold,
    Line,
    Page,
    Row,
    Section,
    Table,
    Text,
    bar_chart,
    column_chart,
    day,
    heat_map,
    line_chart,
    listed,
    percent,
    rand,
    scatter_chart,
    short_rand,
)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (rand(-1234567.891, 2), "-R1,234,567.89"),
        (rand(-0.2), "R0"),
        (short_rand(1_234_567), "R1.23m"),
        (short_rand(-999_999_999), "-R1.00bn"),
        (short_rand(19_793.2), "R19,793"),
        (percent(-0.25), "-25.00%"),
        (percent(None), "not defined"),
        (short_rand(float("nan")), "not defined"),
        (day(date(2024, 6, 1)), "1 Jun 2024"),
        (listed("ABC"), "A, B and C"),
        (listed("ABCDE", most=3), "A, B and 3 more"),
    ],
)
def test_formats(written, expected):
    assert written == expected


def test_text_stays_text_in_every_block():
    bad = "\"'><img src=x>"
    blocks = [
        Row(Text(bad), Bullets([bad], bad), None),
        Fold(bad, Table([bad, bad], [[bad, Cell(bad, link=bad)]], bad, [bad, bad], bad)),
        bar_chart(bad, {bad: -1.0}, note=bad),
        heat_map(bad, [bad], [bad], [[0.1]], corner=bad),
        column_chart(bad, [bad], {bad: [1], "b": [-2]}, x_title=bad),
        scatter_chart(bad, [1, 2], [2, 1], fit=(-1, 3)),
        line_chart(bad, [1, 2], [Line(bad, [1, 2])], bands=[Band(bad, 0, 3)], flags=[(1, bad)]),
    ]
    page = Page(bad, bad, bad, [bad], [bad], [Figure(bad, bad, bad)], [Section(bad, *blocks)])
    for html in (page.html(), page.fragment()):
        assert "<img" not in html
        assert "&lt;img src=x&gt;" in html


def test_a_section_with_nothing_to_say_is_left_out():
    html = Page("T", sections=[Section("Empty", None), None, Section("Full", Text("x"))]).html()
    assert re.findall("<h2>(.*)</h2>", html) == ["Full"]


def test_a_long_line_is_thinned_but_keeps_its_spike():
    values = np.zeros(20_000)
    values[12_345] = -7e6
    chart = line_chart("T", np.datetime64("1970-01-01") + np.arange(20_000), [Line("", values)])
    assert chart.shapes[0].path.count(",") < 1000
    assert "-R7.00m" in chart.readout


@pytest.mark.parametrize("values", [[5.0], [0.0, 0.0], [np.nan, np.nan], [1e9, 1e9 + 0.01]])
def test_flat_lone_and_missing_values_get_an_axis_with_distinct_labels(values):
    days = np.datetime64("2024-01-02") + np.arange(len(values))
    labels = line_chart("T", days, [Line("", values)]).y.labels
    assert len(set(labels)) == len(labels) > 1

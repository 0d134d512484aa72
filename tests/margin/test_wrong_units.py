"""A figure in the wrong unit is refused where it cannot be right, and reported where unlikely."""

import pytest

from instruments import InputError
from strategies import Hold

FUTURE, PUT = "ALSI-MAR20", "ALSI-MAR20-P55000"
MARKET = {FUTURE: 50_000, "TOP40": 49_500, "ALSI:vol": 0.2}


def doubts(run, series=None, code=PUT, imr=30_000):
    result = run(MARKET | (series or {}), Hold(positions={code: -10}), imr={"ALSI": imr})
    return [note for note in result.summary["notes"] if "; check" in note]


@pytest.mark.parametrize("premium", [4_900, 5_400, 8_000])
def test_a_likely_premium_raises_no_doubt(run, premium):
    assert doubts(run, {PUT: premium}) == []


def test_a_premium_above_the_strike_is_refused_since_it_would_need_no_margin(run):
    with pytest.raises(InputError, match="56,000 on 2020-01-07, more than it can be worth"):
        doubts(run, {PUT: [5_400, 56_000]})


@pytest.mark.parametrize(
    ("slip", "doubt"),
    [
        ({"series": {PUT: 54_000}}, "far above its value"),  # a contract's rand
        ({"series": {PUT: 20}}, "below what exercise would gain"),  # its volatility
        ({"code": "ALSI-MAR20-P55"}, "struck far from its future's price of 50,000"),
        ({"imr": 6}, "is R6, for a contract worth R500,000"),
        ({"imr": 3_000_000}, "is R3,000,000, for a contract worth R500,000"),
        ({"series": {"TOP40": 4_950}}, "settles at TOP40, which is at 4,950"),
    ],
)
def test_an_unlikely_figure_is_reported(run, slip, doubt):
    (note,) = doubts(run, **slip)
    assert doubt in note

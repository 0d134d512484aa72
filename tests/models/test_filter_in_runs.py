"""The filter's marks, and the strategy that it drives."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from instruments.errors import InputError
from instruments.models import ModelSettings
from instruments.models.filter_marks import fair_yields
from market_replay import History, Series, synthetic_market
from market_replay.readers import read_history
from market_replay.replay import Replay
from strategies.relative_value import RichCheap
from zarsim import Execution, Funding, backtest

START, END = date(2024, 1, 15), date(2024, 6, 28)
FILTER = ModelSettings(
    "filtered", liquid=("R186", "R2030", "R2040", "R2048"), marks=("R2035",), every=63
)


@pytest.fixture(scope="module")
def history():
    return synthetic_market(date(2022, 9, 1), END)


def marks(history, end=END, settings=FILTER):
    market = Replay(history.until(end), START, end, [settings], stale_days=0)
    return market.marks(market.instrument("R2035"))


@pytest.mark.parametrize("last_quote", [date(2023, 12, 1), date(2024, 2, 1)])
def test_an_unquoted_bond_follows_the_liquid_ones_from_its_last_quote(history, last_quote):
    hidden = history.updated({"R2035": history["R2035"].until(last_quote)})
    found, cut = marks(hidden), marks(hidden, date(2024, 5, 2))
    truth = history["R2035"].values[-len(found.quote) :]

    assert found.source[-1] == 2
    assert np.abs(found.quote - truth).max() < 0.001 < np.ptp(truth) / 5
    assert (found.quote[: len(cut.quote)] == cut.quote).all()


def test_a_bond_that_was_never_quoted_gets_the_filters_own_yield(history):
    found = marks(History({code: one for code, one in history.items() if code != "R2035"}))

    assert found.quote == pytest.approx(history["R2035"].values[-len(found.quote) :], abs=0.0015)


def test_a_lone_star_marks_no_bond_and_a_blind_filter_says_so(history):
    hidden = history.updated({"R2035": history["R2035"].until(START)})
    assert np.isnan(marks(hidden, settings=replace(FILTER, marks=("*",))).quote[1:]).all()

    blind = marks(
        hidden.updated({code: history[code].until(date(2024, 5, 2)) for code in FILTER.liquid})
    )
    day = np.isnan(blind.quote).argmax()
    assert np.isfinite(marks(hidden, date(2024, 5, 2)).quote).sum() == day
    assert "R2048 ends on 2024-05-02" in blind.why(day)


def test_on_the_real_yields_the_filter_reprices_its_liquid_bonds(shared_data):
    history = read_history(shared_data / "tidy/bond_yields.csv", shared_data / "tidy/repo.csv")
    market = Replay(history, date(2020, 1, 2), date(2020, 6, 30), [FILTER])
    for code in FILTER.liquid:
        fair = fair_yields(FILTER, market, market.instrument(code))
        assert fair.level == pytest.approx(market.quotes(code).values, abs=1e-9)


def test_rich_cheap_buys_a_bond_that_cheapens_hedges_it_and_gains_as_it_recovers(history):
    one = history["R2035"]
    since = (one.days - np.datetime64("2024-03-04")).astype(int)
    cheapened = Series(one.days, one.values + np.interp(since, [-1, 0, 14], [0, 0.003, 0]))
    result = backtest(
        history.updated({"R2035": cheapened}),
        RichCheap(bonds=("R2035",), enter=5, rand_per_point=5000),
        capital=50e6,
        start=START,
        settings=[FILTER, Funding(cash_rate=0.0, carry_rate=0.09), Execution(fill="same_close")],
    )
    opening = result.trades.iloc[:3].set_index("instrument")

    assert str(opening["date"].iloc[0])[:10] == "2024-03-04"
    assert np.sign(opening["quantity"]).to_dict() == {"R2030": -1, "R2035": 1, "R2040": -1}
    assert (result.trades.groupby("instrument")["quantity"].sum() == 0).all()
    assert result.daily["nav"].iloc[-1] - 50e6 == pytest.approx(30 * 5000, rel=0.3)


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        ({"use": "hul_white"}, "did you mean hull_white"),
        ({"use": "filtered"}, "list the bonds that it watches"),
        ({"use": "ho_lee", "reversion": 0.1}, "ho_lee has no reversion"),
        ({"use": "hull_white", "sigma": 1.2}, "sigma is 120%, outside"),
        ({"use": "black", "sigma": 0.1}, "has no use for sigma"),
        ({"use": "black", "volatility": 8.0}, "volatility is 800%"),
        ({"use": "hjm", "calibrate": "curve"}, "calibrated to history or options"),
        ({"use": "hjm", "calibrate": "options"}, "go together"),
        ({"use": "hjm", "every": 0}, "every must be at least 1"),
    ],
)
def test_a_bad_table_is_refused(table, fault):
    with pytest.raises(InputError, match=fault):
        ModelSettings(**table)

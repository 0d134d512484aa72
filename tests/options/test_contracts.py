import csv
from collections import defaultdict
from datetime import date

import numpy as np
import pytest

from instruments import Calendar, InputError
from instruments.market import MarkModel
from instruments.marks import Source
from instruments.options import Volatility, black
from instruments.options.settings import VolatilityModel
from market_replay import History, Series
from market_replay.replay import Replay

START = date(2020, 1, 6)
PUT = "ALSI-MAR20-P45000"


def market(series, *settings, days=3, past=0):
    """Each series runs over consecutive business days; a single number is repeated."""
    dates = Calendar().add_business_days(np.datetime64(START), np.arange(days))
    if past:
        dates = np.append(Calendar().add_business_days(dates[0], np.arange(-past, 0)), dates)
    history = {}
    for name, values in ({"ALSI-MAR20": 50_000} | series).items():
        values = np.full(len(dates), values) if np.isscalar(values) else values
        history[name] = Series(dates[: len(values)], values)
    return Replay(History(history), START, dates[-1].item(), settings)


def marks(replay, code=PUT):
    return replay.marks(replay.instrument(code))


def volatility(replay, code=PUT):
    return replay.instrument(code).valuation(replay).volatility


def test_all_the_exchanges_option_marks_of_2023(shared_data):
    columns = defaultdict(dict)
    with (shared_data / "tidy/bond_futures_2023.csv").open() as file:
        for row in csv.DictReader(file):
            columns[row["series"]][row["date"]] = round(float(row["value"]) / 100, 12)
    history = History({n: Series(list(c), list(c.values())) for n, c in columns.items()})
    replay = Replay(history, history.first_day, history.last_day)
    with (shared_data / "tidy/exchange_marks_2023.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["contract"].count("-") == 2]
    assert len(rows) == 23_071
    for row in rows:
        option, day = replay.instrument(row["contract"]), date.fromisoformat(row["date"])
        mark, at = replay.marks(option), replay.row(day)
        assert abs(mark.quote[at] - float(row["price"])) <= 0.0001, row
        assert mark.source[at] == Source.QUOTED, row
        assert abs(abs(option.greeks(replay).delta[at]) - abs(float(row["delta"]))) < 0.001, row


def test_an_index_option_is_rounded_to_the_rand():
    days = [date(2007, 3, 15)]
    history = History({"ALSI-MAR09": Series(days, [25_902]), "ALSI:vol": Series(days, [0.2075])})
    replay = Replay(history, days[0], days[0])
    assert marks(replay, "ALSI-MAR09-C20000").price == [65_978]
    assert marks(replay, "ALSI-MAR09-P20000").price == [6_958]
    assert marks(replay, "ALMI-MAR09-P20000").price == [696]


def test_the_nearest_quote_wins():
    quotes = {"ALSI:vol": 0.2, "ALSI-MAR20:vol": [np.nan, 0.22, 0.22], "ALSI:skew": 0.03}
    replay = market(quotes | {f"{PUT}:vol": [np.nan, np.nan, 0.31]})
    assert volatility(replay) == pytest.approx([0.23, 0.25, 0.31])
    assert marks(replay).source.tolist() == [Source.QUOTED] * 3


def test_an_unquoted_strike_is_read_off_the_smile_and_labelled():
    replay = market({"ALSI-MAR20-P40500:vol": 0.30, "ALSI-MAR20:vol": 0.20})
    assert volatility(replay) == pytest.approx([0.25] * 3)  # halfway, in the log of the strike
    assert marks(replay).source[0] == Source.MODELLED


def test_an_unquoted_expiry_is_read_between_its_neighbours():
    futures = {"ALSI-JUN20": 50_500, "ALSI-SEP20": 51_000}
    replay = market(futures | {"ALSI-MAR20:vol": 0.2, "ALSI-SEP20:vol": 0.3})
    expected = np.sqrt((0.2**2 * 73 + 0.3**2 * 255) / 2 / 164)
    assert volatility(replay, "ALSI-JUN20-C50000")[0] == pytest.approx(expected)


def test_a_quoted_premium_is_the_mark_and_its_volatility_is_carried():
    premium = float(black(50_000, 45_000, 0.3, 73 / 365, call=False))
    replay = market({"ALSI-MAR20": [50_000, 47_000], PUT: [premium]}, days=2)
    expected = [premium, float(black(47_000, 45_000, 0.3, 72 / 365, call=False))]
    assert marks(replay).quote == pytest.approx(expected, abs=0.05)
    assert marks(replay).source.tolist() == [Source.QUOTED, Source.STALE]


def test_with_no_quote_volatility_is_estimated_from_the_past():
    steps = np.random.default_rng(1).normal(0, 0.25 / np.sqrt(250), 253)
    series = {"TOP40": 50_000 * np.exp(np.cumsum(steps))}
    replay = market(series, Volatility(decay=0.999, implied_ratio=1.2), past=250)
    assert volatility(replay)[0] == pytest.approx(1.2 * 0.25, rel=0.15)
    assert marks(replay).source[0] == Source.MODELLED
    cut = Replay(replay.history.until(START), START, START, replay.settings)
    assert volatility(cut)[0] == volatility(replay)[0]


def test_with_no_quote_and_no_past_the_remedy_is_named():
    mark = marks(market({}))
    assert np.isnan(mark.price[0])
    assert "at_the_money = { ALSI = 20 }" in mark.why(0)


def test_a_lapsed_quote_is_not_modelled_unasked():
    mark = marks(market({"ALSI:vol": [0.2]}, days=8))
    assert mark.source.tolist() == [Source.QUOTED, *[Source.STALE] * 5, *[Source.MISSING] * 2]
    assert "has lapsed by 2020-01-14" in mark.why(6)
    asked = market({"ALSI:vol": [0.2]}, Volatility(at_the_money={"ALSI": 0.4}), days=8)
    assert volatility(asked)[5:7].tolist() == [0.2, 0.4]


def test_marks_are_flat_until_the_skew_is_brought_in():
    settings = Volatility({"ALSI": 0.2}, {"ALSI": 0.04}, skew_from=date(2020, 1, 8))
    assert volatility(market({}, settings)) == pytest.approx([0.2, 0.2, 0.24])


def test_a_stress_shifts_volatility_and_skew_whatever_their_source():
    overlays = {"ALL:vol_shift": [0, 0.1], "ALSI:skew_shift": [0, 0, 0.02]}
    replay = market(overlays, Volatility({"ALSI": 0.2}))
    assert volatility(replay) == pytest.approx([0.2, 0.3, 0.32])


def test_the_parts_of_profit_add_up_and_the_greeks_predict_them():
    replay = market({"ALSI-MAR20": [50_000, 49_900, 47_000], "ALSI:vol": [0.2, 0.201, 0.3]})
    option = replay.instrument(PUT)
    parts, risk = option.explain(replay), replay.risk(option)
    assert sum(parts.values())[1:] == pytest.approx(np.diff(marks(replay).price), abs=1)
    assert parts["delta"][1] == pytest.approx(risk.delta[0] * -100 / 50_000)
    assert parts["vega"][1] == pytest.approx(risk.vega[0] * 0.1, rel=0.05)
    assert parts["theta"][1] < 0 < parts["gamma"][2]


def test_a_bond_options_rand_per_point_is_its_change_for_a_basis_point():
    def at(future):
        return market({"R186-MAY20": future, "R186:vol": 0.07})

    code = "R186-MAY20-P8.5"
    change = (marks(at(0.0829), code).price - marks(at(0.0831), code).price) / 2
    replay = at(0.083)
    option = replay.instrument(code)
    assert replay.risk(option).rand_per_point == pytest.approx(change, rel=0.002)
    assert replay.key_rates(option).sum(axis=1) == pytest.approx(change, rel=0.002)


@pytest.mark.parametrize(
    ("code", "series", "settings", "cause"),
    [
        ("R186-MAY20-C0.0915", {}, [], "yield in percent"),
        ("R186-MAY20-C9.150", {}, [], "write R186-MAY20-C9.150 as R186-MAY20-C9.15"),
        ("ALSI-MAR20-C100.5", {}, [], "whole index points"),
        ("ALSI-APR20-C50000", {}, [], "the next contract is ALSI-JUN20"),
        (PUT, {"ALSI:vol": 0.002}, [], r"ALSI:vol on 2020-01-06 is 0\.2%"),
        (PUT, {PUT: -1}, [], "below zero"),
        (PUT, {}, [Volatility(skew={"ALS": 0.02})], "did you mean ALSI"),
    ],
)
def test_bad_input_is_named(code, series, settings, cause):
    with pytest.raises(InputError, match=cause):
        marks(market(series, *settings), code)


def test_a_scenarios_models_stand_in_for_the_estimate_and_for_the_formula():
    class Rising(VolatilityModel):
        def at_the_money(self, future, market):
            return np.array([0.2, 0.3, 0.4])

    class LastDay(MarkModel):
        def fill(self, instrument, market, quotes):
            premiums = np.array([np.nan, np.nan, 900.0])
            return quotes.filled(premiums) if instrument.code == PUT else quotes

    replay = market({}, Rising(), LastDay())
    assert volatility(replay)[:2].tolist() == [0.2, 0.3]
    assert marks(replay).price[2] == 9_000
    assert black(50_000, 45_000, volatility(replay)[2], 71 / 365, call=False) == pytest.approx(900)
    assert set(marks(replay).source) == {Source.MODELLED}

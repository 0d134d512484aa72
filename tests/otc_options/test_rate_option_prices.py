"""Caps, floors and swaptions against QuantLib, on the same dates and discount factors."""

from datetime import date

import numpy as np
import pytest

from instruments.conventions import Calendar
from instruments.curves import named_curve
from instruments.errors import InputError
from instruments.models import ModelSettings
from market_replay import History, Series
from market_replay.replay import Replay

ql = pytest.importorskip("QuantLib")
DAY = date(2024, 1, 15)
QUOTES = {"JIBAR3M": 0.084, "SWAP1Y": 0.082, "SWAP2Y": 0.08, "SWAP5Y": 0.085, "SWAP10Y": 0.096}
MODELS = {
    "black": ModelSettings("black", volatility=0.18),
    "normal": ModelSettings("normal", volatility=0.013),
    "hull_white": ModelSettings("hull_white", reversion=0.08, sigma=0.014),
}


def market_with(*settings, quotes=QUOTES):
    history = History({code: Series([DAY], [rate]) for code, rate in quotes.items()})
    return Replay(history, DAY, DAY, settings)


def premium(market, code):
    return market.marks(market.instrument(code)).quote[0]


@pytest.fixture(scope="module")
def peer():
    today = ql.Settings.instance().evaluationDate
    ql.Settings.instance().evaluationDate = ql.Date.from_date(DAY)
    calendar = ql.BespokeCalendar("ZA")
    calendar.addWeekend(ql.Saturday), calendar.addWeekend(ql.Sunday)
    for holiday in Calendar().busdays.holidays.tolist():
        calendar.addHoliday(ql.Date.from_date(holiday))
    days = np.arange(3700)
    factors = named_curve(market_with(), "swap").curve.discount(days / 365)[0]
    dates = [ql.Date.from_date(DAY) + int(day) for day in days]
    curve = ql.YieldTermStructureHandle(
        ql.DiscountCurve(dates, factors.tolist(), ql.Actual365Fixed())
    )
    roll, quarter = ql.ModifiedFollowing, ql.Period("3M")
    index = ql.IborIndex(
        "J", quarter, 0, ql.ZARCurrency(), calendar, roll, False, ql.Actual365Fixed(), curve
    )

    def schedule(start, years):
        first = ql.Date.from_date(start)
        last = first + ql.Period(years, ql.Years)
        return ql.Schedule(
            first, last, quarter, calendar, roll, roll, ql.DateGeneration.Forward, False
        )

    yield curve, index, schedule
    ql.Settings.instance().evaluationDate = today


def level(volatility):
    return ql.QuoteHandle(ql.SimpleQuote(volatility))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("head", ["CAP", "FLOOR"])
def test_caps_and_floors_agree_with_quantlib(peer, head, model):
    curve, index, schedule = peer
    theirs = (ql.Cap if head == "CAP" else ql.Floor)(
        ql.IborLeg([100], schedule(date(2024, 4, 15), 2), index), [0.082]
    )
    engines = {
        "black": ql.BlackCapFloorEngine(curve, level(0.18)),
        "normal": ql.BachelierCapFloorEngine(curve, level(0.013)),
        "hull_white": ql.AnalyticCapFloorEngine(ql.HullWhite(curve, 0.08, 0.014), curve),
    }
    theirs.setPricingEngine(engines[model])

    ours = premium(market_with(MODELS[model]), f"{head}2Y-2024-04-15@8.2")
    assert ours == pytest.approx(theirs.NPV(), abs=1e-5)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("head", ["PAYER", "RECEIVER"])
def test_swaptions_agree_with_quantlib(peer, head, model):
    curve, index, schedule = peer
    dates, count = schedule(date(2025, 1, 15), 5), ql.Actual365Fixed()
    side = ql.Swap.Payer if head == "PAYER" else ql.Swap.Receiver
    swap = ql.VanillaSwap(side, 100, dates, 0.09, count, dates, index, 0, count)
    theirs = ql.Swaption(swap, ql.EuropeanExercise(dates[0]))
    engines = {
        "black": ql.BlackSwaptionEngine(curve, level(0.18)),
        "normal": ql.BachelierSwaptionEngine(curve, level(0.013)),
        "hull_white": ql.JamshidianSwaptionEngine(ql.HullWhite(curve, 0.08, 0.014), curve),
    }
    theirs.setPricingEngine(engines[model])

    ours = premium(market_with(MODELS[model]), f"{head}5Y-2025-01-15@9")
    assert ours == pytest.approx(theirs.NPV(), abs=1e-5)


def test_hull_white_calibrated_to_quoted_caps_and_swaptions_recovers_the_model_behind_them():
    codes = ("CAP2Y-2024-04-15@8.2", "PAYER5Y-2025-01-15@9", "RECEIVER2Y-2027-01-15@9")
    truth, other = market_with(MODELS["hull_white"]), "PAYER3Y-2026-01-15@8.5"
    fitted = market_with(
        ModelSettings("hull_white", calibrate="options", options=codes),
        quotes=QUOTES | {code: premium(truth, code) for code in codes},
    )

    assert premium(fitted, other) == pytest.approx(premium(truth, other), abs=1e-4)


def test_negative_rates_need_the_normal_formula():
    negative, code = dict.fromkeys(QUOTES, -0.004), "FLOOR2Y-2024-04-15@0"

    assert premium(market_with(MODELS["normal"], quotes=negative), code) > 0.8
    with pytest.raises(InputError, match="use normal"):
        premium(market_with(MODELS["black"], quotes=negative), code)

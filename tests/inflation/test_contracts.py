"""Swaps, options and liabilities on CPI: their cash, their marks and their risk."""

from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np
import pytest

from instruments import Calendar, InputError
from instruments.inflation import (
    Annuity,
    Breakeven,
    CpiDelta,
    Indexation,
    IndexedLiability,
    InflationCap,
    InflationFloor,
    InflationSwap,
    JarrowYildirim,
    Outlook,
    RealBondOption,
    annuity_value,
    simulate,
)
from market_replay import Series
from market_replay.replay import Replay
from strategies import Hold
from zarsim import backtest

MODEL = JarrowYildirim(0.012, 0.08, 0.008, 0.05, 0.015, 0.45, 0.15, -0.1)
QUOTES = {"JIBAR3M": 0.07, "SWAP2Y": 0.075, "SWAP10Y": 0.08, "REALZC2Y": 0.02, "REALZC10Y": 0.03}
START, MIDDLE, END = date(2022, 2, 15), date(2023, 2, 15), date(2024, 2, 15)
QUARTERS = Calendar().add_months(np.datetime64(START), np.arange(9) * 3).tolist()
YEARS, MILLION = [START, MIDDLE, END], 1_000_000
CONTRACTS = [
    InflationSwap("A", "real_zero_coupon", START, END, 0.02),
    InflationSwap("B", "real_coupon", START, END, 0.02),
    InflationSwap("C", "zero_coupon", START, END, 0.05),
    InflationSwap("D", "year_on_year", START, END, 0.05),
    InflationCap("E", START, END, 0.03),
    InflationFloor("F", START, END, 0.08, "zero_coupon"),
    RealBondOption("G", START, END, date(2027, 2, 15), 0.9),
    IndexedLiability("H", START, (MIDDLE, END), (1.0, 2.0)),
    Annuity("I", START, 2, 1.0, 4, "catch_up", floor=0.07, paths=200),
]
every_contract = pytest.mark.parametrize("contract", CONTRACTS, ids=lambda one: one.code)


@pytest.fixture(scope="module")
def history(make_market):
    return make_market(noise=2e-4, **QUOTES)


def hold(history, contract, end=date(2024, 2, 29), settings=(MODEL,)):
    book = Hold(positions={contract.code: MILLION})
    return backtest(
        history, book, capital=1e6, start=START, end=end, instruments=[contract], settings=settings
    )


def on(history, day, *contracts, until=None):
    return Replay(history, day, until or day, [MODEL], contracts)


def price(market, code):
    return market.marks(market.instrument(code)).price


def term_sheet(history, reference):
    """What each contract pays on one unit, by date."""

    def ratio(end, start=START):
        return reference(history, end) / reference(history, start)

    def years(start, end):
        return (end - start).days / 365

    def jibar(start, end):
        rates = history["JIBAR3M"]
        return rates.values[rates.days == np.datetime64(start)][0] * years(start, end)

    quarters, halves = list(pairwise(QUARTERS)), 2 * years(START, END)
    coupons = {b: ratio(b) * 0.02 * years(a, b) - jibar(a, b) for a, b in quarters}
    coupons[END] += ratio(END) - 1
    return {
        "A": {END: ratio(END) * 1.01**halves - np.prod([1 + jibar(a, b) for a, b in quarters])},
        "B": coupons,
        "C": {END: ratio(END) - 1.025**halves},
        "D": {b: ratio(b, a) - 1 - 0.05 for a, b in pairwise(YEARS)},
        "E": {b: max(ratio(b, a) - 1.03, 0) for a, b in pairwise(YEARS)},
        "F": {END: max(1.04**halves - ratio(END), 0)},
        "H": {MIDDLE: ratio(MIDDLE), END: 2 * ratio(END)},
        "I": {day: max(ratio(MIDDLE), 1.07) if day > MIDDLE else 1 for day in QUARTERS[1:]},
    }


@every_contract
def test_it_pays_its_terms_without_a_jump_and_its_profit_is_explained(history, reference, contract):
    result = hold(history, contract)
    cash = result.cashflows.groupby("date")["amount"].sum()
    if contract.code == "G":
        bond = on(history, END)
        bond = Outlook.of(bond).real.discount_to([contract.maturity]).item()
        expected = {END: bond * reference(history, END) / reference(history, START) - 0.9}
    else:
        expected = term_sheet(history, reference)[contract.code]
    rand = {day: round(MILLION * amount, 2) for day, amount in expected.items() if amount}
    assert rand
    assert dict(zip(cash.index.date, cash, strict=True)) == pytest.approx(rand, abs=0.011)
    assert result.final_nav == pytest.approx(1e6 + sum(rand.values()), abs=0.1)

    moves = result.daily["nav"].diff()
    assert moves[cash.index].abs().max() < 0.002 * max(MILLION, result.daily["nav"].max() - 1e6)
    parts = result.attribution.groupby("part")["amount"].apply(lambda amounts: amounts.abs().sum())
    assert parts.get("unexplained", 0) < 1e-3 * parts["inflation"]


@every_contract
def test_no_mark_or_risk_rests_on_later_data(history, contract):
    day = date(2023, 1, 20)
    unreleased = history["CPI"].until(date(2022, 11, 30))
    markets = [
        on(history, date(2023, 1, 9), contract, until=date(2023, 3, 1)),
        on(history.until(day).updated({"CPI": unreleased}), date(2023, 1, 9), contract, until=day),
    ]
    whole, cut = (
        np.array([price(market, contract.code), market.risk(contract).real_rand_per_point])
        for market in markets
    )
    assert whole[:, :10] == pytest.approx(cut, rel=1e-7)


@every_contract
def test_the_base_of_cpi_changes_no_value(history, contract):
    restated = history.updated(
        {"CPI": replace(history["CPI"], values=history["CPI"].values / 1.161)}
    )
    before, after = (
        price(on(data, MIDDLE, contract), contract.code) for data in (history, restated)
    )
    assert after == pytest.approx(before, rel=1e-10)


@pytest.mark.parametrize("code", ["REALZC5Y", "REALSWAP5Y", "ZCIS5Y", "YOYIS5Y", "REALZC10Y"])
def test_a_new_swap_is_struck_at_no_cost(history, code):
    book = Hold(positions={code: 100 * MILLION})
    result = backtest(history, book, capital=0, start=START, end=START, settings=[MODEL])
    assert result.positions["instrument"][0].startswith(f"{code}-2022-02-15@")
    assert abs(result.final_nav) < 50  # the rate is rounded to five decimals


@pytest.mark.parametrize("swap", CONTRACTS[:4], ids=lambda one: one.style)
def test_a_running_swap_is_dealt_at_its_mark_and_is_worthless_at_its_fair_rate(history, swap):
    market = on(history, date(2022, 10, 3), swap)
    marks = market.marks(swap)
    assert swap.unit_price(market, marks.quote) == pytest.approx(marks.price)
    fair = replace(swap, rate=marks.quote[0])
    assert price(on(history, date(2022, 10, 3), fair), swap.code)[0] == pytest.approx(0, abs=1e-14)


def test_a_forward_starting_swap_agrees_with_simulation(history):
    swap = InflationSwap("LATER", "zero_coupon", date(2027, 2, 15), date(2032, 2, 16), 0.0)
    market = on(history, START, swap)
    outlook = Outlook.of(market)
    times = [(day - START).days / 365 for day in (swap.start, swap.maturity)]
    paths = simulate(MODEL, outlook.nominal, outlook.real, times, 100_000)
    payoffs = paths.discount[1] * (paths.index[1] / paths.index[0] - 1)
    assert abs(price(market, "LATER")[0] - payoffs.mean()) < 3 * payoffs.std() / np.sqrt(100_000)


def test_fair_rates_follow_from_the_two_curves(history):
    market = on(history, START)
    outlook, years = Outlook.of(market), (date(2027, 2, 15) - START).days / 365
    real, breakeven = outlook.real.zero(years).item(), Breakeven(years).over(market).item()
    rates = [market.marks(market.instrument(code)).quote[0] for code in ("REALZC5Y", "ZCIS5Y")]
    assert rates == pytest.approx(2 * np.expm1(np.array([real, breakeven]) / 2), abs=1e-7)


def test_forward_cpi_runs_on_from_the_published_months(history, reference):
    outlook = Outlook.of(on(history, START))
    fixed, next_day, later = outlook.forward_cpi(["2022-04-01", "2022-04-02", "2024-02-15"])[0]
    assert fixed == 100  # December's figure, out on 26 January
    assert 0 < next_day / fixed - 1 < 3e-4
    assert later == pytest.approx(
        reference(history, START) * np.exp(2 * outlook.breakeven(2)[0, 0])
    )


@pytest.mark.parametrize("style", ["year_on_year", "zero_coupon"])
def test_a_cap_less_a_floor_is_a_swap(history, style):
    terms = START, date(2029, 2, 15), 0.055
    cap, floor = InflationCap("CAP", *terms, style), InflationFloor("FLOOR", *terms, style)
    market = on(history, START, cap, floor, InflationSwap("SWAP", style, *terms), until=END)
    assert price(market, "CAP") - price(market, "FLOOR") == pytest.approx(price(market, "SWAP"))
    assert price(market, "FLOOR").min() > 0


def test_an_annuity_in_a_run_is_near_its_value_without_the_lag(history):
    market = on(history, START, Annuity("A", START, 5, 1.0, 12, "annual", 0.05, 0.07))
    outlook = Outlook.of(market)
    plain = annuity_value(MODEL, outlook.nominal, outlook.real, Indexation("annual", 0.05, 0.07), 5)
    assert price(market, "A")[0] == pytest.approx(plain.value, rel=1e-3)


def test_real_and_nominal_risk_are_kept_apart(history):
    owed = IndexedLiability("OWED", START, (date(2032, 2, 16),), (1.0,))
    market = on(history, START, owed)
    real = market.marks(market.instrument("REALZC10Y")).quote[0]
    duration = (date(2032, 2, 16) - START).days / 365 / (1 + real / 2)
    value, risk = price(market, "OWED")[0], market.risk(owed)
    assert risk.rand_per_point is None
    assert risk.real_rand_per_point[0] == pytest.approx(value * duration / 1e4, rel=1e-4)
    assert CpiDelta("OWED").over(market)[0] == pytest.approx(value, rel=1e-5)

    south_african, international = (
        market.risk(market.instrument(c)) for c in ("REALZC10Y", "ZCIS10Y")
    )
    assert south_african.real_rand_per_point[0] == pytest.approx(duration / 1e4, rel=1e-4)
    assert abs(south_african.rand_per_point[0]) < 0.3 / 1e4  # only the first JIBAR is fixed
    # Its fixed leg is a nominal zero-coupon bond that is worth as much as the real one.
    nominal = Outlook.of(market).nominal.zero(10).item()
    fixed_leg = value * 10 / np.exp(nominal / 2) / 1e4
    assert international.rand_per_point[0] == pytest.approx(-fixed_leg, rel=0.002)


def without(history, name, day):
    series = history[name]
    values = np.where(series.days == np.datetime64(day), np.nan, series.values)
    return history.updated({name: Series(series.days, values, series.origin)})


@every_contract
def test_a_missing_month_is_named(history, contract):
    with pytest.raises(InputError, match="no CPI for 2022-09"):
        hold(without(history, "CPI", "2022-09-01"), contract)


def test_a_missing_jibar_fixing_is_named(history):
    with pytest.raises(InputError, match="JIBAR3M fixing of 2022-08-15"):
        hold(without(history, "JIBAR3M", "2022-08-15"), CONTRACTS[0])


def test_only_what_needs_the_model_asks_for_it(history):
    assert hold(history, CONTRACTS[2], MIDDLE, settings=()).final_nav > 0
    with pytest.raises(InputError, match=r"add a \[jarrow_yildirim\] table"):
        hold(history, CONTRACTS[3], MIDDLE, settings=())


def test_a_rate_typed_as_a_fraction_is_refused_or_noted(history):
    soon = date(2022, 2, 18)
    with pytest.raises(InputError, match="so write 5"):
        hold(history, replace(CONTRACTS[2], rate=0.0005), soon)
    for at, term in [(0, "rate"), (4, "strike_rate"), (8, "floor")]:
        notes = hold(history, replace(CONTRACTS[at], **{term: 0.0005}), soon).summary["notes"]
        assert any(f"a {term} of only 0.05%" in note for note in notes)

from datetime import date, timedelta

import numpy as np
import pytest

from instruments import Calendar, InputError
from instruments.curves import CurveSettings, named_curve
from instruments.marks import Source
from instruments.rates import Jibar, Swap

TODAY = date(2024, 6, 12)
ON_ZARONIA = CurveSettings("swap", discount="zaronia")


def price(market, code, row=0):
    return market.marks(market.instrument(code)).price[row]


@pytest.fixture
def peer():
    """QuantLib, set to today and to our calendar, with a way to copy our curves into it."""
    ql = pytest.importorskip("QuantLib")
    ql.Settings.instance().evaluationDate = ql.Date.from_date(TODAY)
    calendar = ql.BespokeCalendar("ZA")
    calendar.addWeekend(ql.Saturday)
    calendar.addWeekend(ql.Sunday)
    for day in Calendar().busdays.holidays.tolist():
        calendar.addHoliday(ql.Date.from_date(day))

    def copy(curve):
        dates = [ql.Date.from_date(TODAY) + n for n in range(4400)]
        factors = curve.discount(np.arange(4400) / 365)[0].tolist()
        return ql.YieldTermStructureHandle(ql.DiscountCurve(dates, factors, ql.Actual365Fixed()))

    def schedule(swap, months):
        ends = map(ql.Date.from_date, (swap.start, swap.maturity))
        rules = ql.ModifiedFollowing, ql.ModifiedFollowing, ql.DateGeneration.Backward, False
        return ql.Schedule(*ends, ql.Period(months, ql.Months), calendar, *rules)

    def publish(index, market, name):
        days, rates = market.observations(name)
        index.addFixings([ql.Date.from_date(day) for day in days.tolist()], rates.tolist())

    yield ql, calendar, copy, schedule, publish
    ql.IndexManager.instance().clearHistories()


@pytest.mark.parametrize("settings", [(), (ON_ZARONIA,)], ids=["one curve", "two curves"])
@pytest.mark.parametrize(
    ("start", "maturity"),
    [
        (TODAY, date(2029, 6, 12)),
        (date(2024, 1, 17), date(2031, 1, 17)),
        (date(2025, 3, 21), date(2030, 3, 21)),
        (date(2024, 5, 6), date(2027, 9, 15)),
    ],
    ids=["new", "running", "forward from a holiday", "short first period"],
)
def test_jibar_swaps_agree_with_quantlib(make, peer, settings, start, maturity):
    ql, calendar, copy, schedule, publish = peer
    swap, since = Swap("S", start, maturity, 0.08), date(2024, 1, 2)
    market = make.market(TODAY, TODAY, make.swaps | make.ois, *settings, since=since, wander=3e-4)
    curve, count = named_curve(market, "swap"), ql.Actual365Fixed()
    conventions = 0, ql.ZARCurrency(), calendar, ql.ModifiedFollowing, False, count
    jibar = ql.IborIndex("JIBAR", ql.Period(3, ql.Months), *conventions, copy(curve.curve))
    publish(jibar, market, "JIBAR3M")
    dates = schedule(swap, 3)
    theirs = ql.VanillaSwap(ql.Swap.Payer, 1e8, dates, 0.08, count, dates, jibar, 0.0, count)
    theirs.setPricingEngine(ql.DiscountingSwapEngine(copy(curve.discounting)))
    marks = market.marks(swap)
    assert 1e8 * marks.price[0] == pytest.approx(theirs.NPV(), abs=0.005)
    assert marks.quote[0] == pytest.approx(theirs.fairRate(), abs=1e-12)


@pytest.mark.parametrize("code", ["OIS9M-2024-01-17", "OIS18M-2024-06-12", "OIS5Y-2024-09-02"])
def test_zaronia_swaps_agree_with_quantlib(make, peer, code):
    ql, calendar, copy, schedule, publish = peer
    levels = {"ZARONIA": 0.075} | make.ois
    market = make.market(TODAY, TODAY, levels, since=date(2024, 1, 2), wander=3e-4)
    swap, curve = market.instrument(code + "@7.9"), copy(named_curve(market, "zaronia").curve)
    count = ql.Actual365Fixed()
    zaronia = ql.OvernightIndex("ZARONIA", 0, ql.ZARCurrency(), calendar, count, curve)
    publish(zaronia, market, "ZARONIA")
    terms = ql.Swap.Payer, 1e8, schedule(swap, 12), 0.079, count, zaronia, 0.0, 2
    theirs = ql.OvernightIndexedSwap(*terms)
    theirs.setPricingEngine(ql.DiscountingSwapEngine(curve))
    assert 1e8 * market.marks(swap).price[0] == pytest.approx(theirs.NPV(), abs=0.005)


@pytest.mark.parametrize("settings", [(), (ON_ZARONIA,)])
@pytest.mark.parametrize("code", ["SWAP5Y", "SWAP7Y", "OIS2Y", "FRA3X6", "SWAP2Y-2025-02-01"])
def test_a_deal_at_the_mark_is_worth_nothing_and_has_the_risk_of_its_code(make, settings, code):
    market = make.market(TODAY, date(2024, 6, 14), make.swaps | make.ois, *settings, wander=3e-4)
    new = market.instrument(code)
    marks = market.marks(new)
    contract = new.strike(market, 1, float(marks.quote[1]))
    assert marks.source[1] == (Source.QUOTED if code in market.names else Source.MODELLED)
    assert market.marks(contract).price[1] == pytest.approx(0, abs=5e-7)
    assert market.key_rates(contract)[1] == pytest.approx(market.key_rates(new)[1], abs=1e-11)
    assert market.risk(contract).rand_per_point[1] < 0


def test_a_contract_is_named_by_its_terms(make):
    market = make.market(TODAY, TODAY, make.swaps)
    struck = market.instrument("SWAP5Y").strike(market, 0, -0.00125)
    assert struck == Swap("SWAP5Y-2024-06-12@-0.125", TODAY, date(2029, 6, 12), -0.00125)


def test_unwinding_a_point_away_costs_the_annuity(make):
    market = make.market(TODAY, TODAY, make.swaps)
    swap = market.instrument("SWAP5Y-2024-06-12@8")
    marks = market.marks(swap)
    assert swap.unit_price(market, marks.quote) == pytest.approx(marks.price)
    assert swap.unit_price(market, marks.quote - 1e-4) == pytest.approx(
        price(market, "SWAP5Y-2024-06-12@8.01")
    )


def compounded(rates, start, end):
    """Day by day, with plain dates."""
    factor, day = 1.0, start
    while day < end:
        following = day + timedelta(1)
        while following not in rates:
            following += timedelta(1)
        factor *= 1 + rates[day] * (following - day).days / 365
        day = following
    return (factor - 1) * 365 / (end - start).days


def across_the_end(make, *settings, without=()):
    start, end = date(2026, 8, 17), date(2027, 8, 20)
    after = Calendar().business_days(date(2027, 1, 1), end).tolist()
    ceased = [(code, day) for code in make.swaps if code != "ZARONIA" for day in after]
    levels = make.swaps | make.ois
    return make.market(start, end, levels, *settings, wander=2e-4, without=[*ceased, *without])


def published(market, name):
    days, rates = market.observations(name)
    return dict(zip(days.tolist(), rates.tolist(), strict=True))


def test_a_swap_across_the_end_of_jibar_pays_the_fallback(make):
    market = across_the_end(make)
    jibar, zaronia = published(market, "JIBAR3M"), published(market, "ZARONIA")
    swap = market.instrument("SWAP1Y-2026-08-17@7.5")
    # The period that was fixed in November keeps its JIBAR, though it is paid in February.
    expected = {
        date(2026, 11, 17): (jibar[date(2026, 8, 17)], 92),
        date(2027, 2, 17): (jibar[date(2026, 11, 17)], 92),
        date(2027, 5, 17): (
            compounded(zaronia, date(2027, 2, 15), date(2027, 5, 13)) + 16.19e-4,
            89,
        ),
        date(2027, 8, 17): (
            compounded(zaronia, date(2027, 5, 13), date(2027, 8, 13)) + 16.19e-4,
            92,
        ),
    }
    assert {flow.pay: flow.amount for flow in swap.flows(market)} == pytest.approx(
        {day: (rate - 0.075) * days / 365 for day, (rate, days) in expected.items()}, abs=1e-14
    )
    assert not np.isnan(market.marks(swap).price).any()


def test_the_fallback_follows_its_settings(make):
    market = across_the_end(make, Jibar(fallback_spread=0.002, observation_shift=0))
    rate = compounded(published(market, "ZARONIA"), date(2027, 2, 17), date(2027, 5, 17)) + 0.002
    flow = market.instrument("SWAP1Y-2026-08-17@7.5").flows(market)[2]
    assert flow.amount == pytest.approx((rate - 0.075) * 89 / 365, abs=1e-14)


def test_a_fra_on_the_fallback_is_settled_in_arrears(make):
    market = across_the_end(make)
    rate = compounded(published(market, "ZARONIA"), date(2027, 2, 15), date(2027, 5, 13)) + 16.19e-4
    (flow,) = market.instrument("FRA-2027-02-17@7").flows(market)
    assert (flow.pay, flow.amount) == (date(2027, 5, 17), pytest.approx((rate - 0.07) * 89 / 365))


@pytest.mark.parametrize(
    ("index", "day", "needed"),
    [
        ("JIBAR3M", date(2026, 11, 17), date(2026, 11, 17)),
        ("ZARONIA", date(2027, 3, 4), date(2027, 3, 5)),
    ],
)
def test_a_missing_fixing_is_named_and_never_forecast(make, index, day, needed):
    market = across_the_end(make, without=[(index, day)])
    swap = market.instrument("SWAP1Y-2026-08-17@7.5")
    marks, row = market.marks(swap), market.row(needed)
    assert np.flatnonzero(np.isnan(marks.price))[0] == row
    assert f"needs the {index} fixing of {day}" in marks.why(row)
    (unknown,) = (flow for flow in swap.flows(market) if np.isnan(flow.amount))
    assert f"needs the {index} fixing of {day}" in unknown.why


def test_a_curve_that_fails_names_the_day_and_the_quote(make):
    market = make.market(TODAY, TODAY, make.swaps | {"SWAP10Y": 0.9})
    marks = market.marks(market.instrument("SWAP5Y-2024-06-12@8"))
    assert np.isnan(marks.price[0])
    assert "2024-06-12" in marks.why(0)
    assert "SWAP10Y" in marks.why(0)


@pytest.mark.parametrize("rate", [0.0, -0.005])
def test_zero_and_negative_rates_work(make, rate):
    market = make.market(TODAY, TODAY, dict.fromkeys(["JIBAR3M", "SWAP2Y", "SWAP5Y"], rate))
    assert price(market, f"SWAP5Y-2024-06-12@{100 * rate}") == pytest.approx(0, abs=1e-12)
    assert price(market, "SWAP5Y-2024-06-12@1") == pytest.approx(5 * (rate - 0.01), rel=0.02)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("SWAP5Y-2024-02-30@8", "2024-02-30 is not a date"),
        ("SWAP5Y-2024-02-12@855", "give it in percent"),
        ("SWAP5", "did you mean SWAP5Y"),
        ("FRA6X12", "such as FRA6X9"),
        ("FRA-2024-12-16", "Day of Reconciliation"),
        ("NCD2Y", "more than a year"),
        ("NCD3M-2024-06-12", "is not complete"),
        ("JIBAR-MAR27", "after JIBAR's last day"),
    ],
)
def test_a_bad_code_says_what_is_wrong(make, code, message):
    with pytest.raises(InputError, match=message):
        make.market(TODAY, TODAY, make.swaps).instrument(code)


@pytest.mark.parametrize("code", ["SWAP5Y-2024-06-12@0.085", "FRA-2024-09-12@0.085"])
def test_a_fixed_rate_typed_as_a_fraction_is_refused(make, code):
    with pytest.raises(InputError, match=r"so write 8\.5"):
        price(make.market(TODAY, TODAY, make.swaps), code)


def test_bad_terms_are_all_reported():
    with pytest.raises(InputError, match=r"(?s)rate of 850%.*not after its start"):
        Swap("S", TODAY, TODAY, 8.5)

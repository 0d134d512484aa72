from datetime import date

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813

from instruments.bonds import Bond
from instruments.conventions import Calendar
from instruments.curves import Pillar, fit_curve, quote_pillars
from instruments.errors import InputError

DAY = np.datetime64("2008-06-17")
BOOTSTRAPS = ["raw", "linear", "monotone_convex"]
METHODS = [*BOOTSTRAPS, "perfect_fit", "best_decency", "nss"]
OIS = {"OIS1M": 0.114, "OIS6M": 0.118, "OIS1Y": 0.121, "OIS18M": 0.12, "OIS5Y": 0.104,
       "OIS10Y": 0.099, "OIS30Y": 0.09}  # fmt: skip


def percent_on(curve, dates):
    return 100 * curve.zero((np.array(dates, "datetime64[D]") - DAY).astype(float) / 365)[0]


@pytest.mark.parametrize("method", [*BOOTSTRAPS, "perfect_fit"])
def test_wests_money_market_zeros(west, method):
    fit = fit_curve(DAY, west("money"), method)
    days = [1, 30, 92, 183, 273, 365, 457, 548]
    assert (fit.maturities()[0] * 365).round().tolist() == days
    assert percent_on(fit.checked(), DAY + days).round(4).tolist() == [
        11.9980, 11.9620, 12.0443, 12.2580, 12.3587, 12.4019, 12.4218, 12.4176,
    ]  # fmt: skip


def test_wests_r153_node_with_a_coupon_on_the_saturday_and_on_the_monday(west):
    dates = ["2008-09-01", "2009-02-28", "2009-08-31", "2010-03-01", "2010-08-31"]
    r153 = Pillar.from_flows("R153", DAY, dates, [6.5] * 4 + [106.5], 106.59167, "2008-06-20")
    saturday = fit_curve(DAY, [*quote_pillars(DAY, west("money")), r153], "linear").checked()
    monday = fit_curve(DAY, west("money", "bonds"), "linear").checked()
    assert percent_on(saturday, ["2010-08-31"]).round(4) == 11.1421
    assert percent_on(monday, ["2010-08-31"]).round(4) == 11.1399


def test_wests_swap_zeros(west):
    curve = fit_curve(DAY, west("money", "swaps")).checked()
    zeros = percent_on(curve, ["2010-06-17", "2013-06-18", "2018-06-18", "2033-06-17"])
    assert zeros.round(5).tolist() == [11.69700, 10.56030, 9.70451, 8.43999]


def test_a_treasury_bill_is_quoted_at_a_discount():
    curve = fit_curve(DAY, {"TB91D": 0.10}).checked()
    assert curve.discount(91 / 365) == pytest.approx(1 - 0.10 * 91 / 365, abs=1e-14)


@pytest.fixture
def quantlib():
    """Builds QuantLib's raw curve of the same quotes, on the same holidays."""
    calendar, count = ql.BespokeCalendar("zarsim"), ql.Actual365Fixed()
    for weekday in (ql.Saturday, ql.Sunday):
        calendar.addWeekend(weekday)
    for holiday in Calendar().busdays.holidays.tolist():
        calendar.addHoliday(ql.Date.from_date(holiday))
    today = ql.Settings.instance().evaluationDate = ql.Date.from_date(DAY.item())
    rand, following = ql.ZARCurrency(), ql.ModifiedFollowing
    jibar = ql.IborIndex("J", ql.Period("3M"), 0, rand, calendar, following, False, count)
    zaronia = ql.OvernightIndex("Z", 0, rand, calendar, count)

    def build(quotes, discount=None):
        helpers = [
            ql.OISRateHelper(0, ql.Period(code[3:]), rate, zaronia, paymentLag=2,
                             telescopicValueDates=True)
            if code.startswith("OIS")
            else ql.SwapRateHelper(rate, ql.Period(code[4:]), calendar, ql.Quarterly, following,
                                   count, jibar, ql.QuoteHandle(), ql.Period(0, ql.Days),
                                   ql.YieldTermStructureHandle(*[discount] * bool(discount)))
            for code, rate in quotes.items()
        ]  # fmt: skip
        return ql.PiecewiseLogLinearDiscount(today, helpers, count)

    yield build
    ql.Settings.instance().evaluationDate = ql.Date()


def test_swap_and_zaronia_curves_agree_with_quantlib(west, quantlib):
    years = np.arange(0.1, 25, 0.3)
    zaronia = fit_curve(DAY, OIS).checked()
    single = fit_curve(DAY, west("swaps")).checked()
    dual = fit_curve(DAY, quote_pillars(DAY, west("swaps"), discount=zaronia)).checked()
    for ours, theirs in [
        (zaronia, quantlib(OIS)),
        (single, quantlib(west("swaps"))),
        (dual, quantlib(west("swaps"), quantlib(OIS))),
    ]:
        assert ours.discount(years)[0] == pytest.approx(
            list(map(theirs.discount, years)), abs=1e-10
        )
    assert np.abs(dual.zero(years) - single.zero(years)).max() > 1e-5


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("level", [0.0, -0.0075])
def test_zero_and_negative_rates(west, method, level):
    quotes = dict.fromkeys([*west("money", "swaps"), "OIS30Y", "R153"], level)
    curve = fit_curve(DAY, quotes, method).checked()
    assert np.abs(curve.zero([0.1, 1, 3, 20]) - level).max() < (2e-4 if level else 1e-10)


def ragged_history(quotes, count, seed):
    rng = np.random.default_rng(seed)
    days = Calendar().business_days(date(2008, 1, 1), date(2012, 12, 31))[:: 1200 // count][:count]
    level = rng.normal(-0.04, 0.04, count)
    gaps = {code: np.where(rng.random(count) < 0.25, np.nan, 0) for code in quotes}
    return days, {c: r + level + rng.normal(0, 5e-4, count) + gaps[c] for c, r in quotes.items()}


@pytest.mark.parametrize("method", METHODS)
def test_a_days_curve_is_the_same_to_the_bit_whatever_other_days_are_there(west, method):
    chosen = west("money", "bonds") | {"SWAP4Y": 0.1114, "OIS20Y": 0.1}
    days, quotes = ragged_history(chosen, 30, seed=1)
    years = np.linspace(0, 30, 77)
    whole = fit_curve(days, quotes, method).curve
    assert np.isfinite(whole.zero(years)).all()
    for part in (slice(0, 1), slice(0, 13), slice(28, 30)):
        some = fit_curve(days[part], {c: rates[part] for c, rates in quotes.items()}, method).curve
        assert np.array_equal(some.zero(years), whole.rows(part).zero(years))


@pytest.mark.parametrize("method", BOOTSTRAPS)
def test_swaps_reprice_whichever_quotes_a_day_has(west, method):
    days, quotes = ragged_history(west("money", "swaps"), 300, seed=2)
    curve = fit_curve(days, quotes, method).checked()
    dates = Calendar().add_months(days[:, None], np.arange(0, 301, 3))
    factors = curve.discount_to(dates)[:, 1:]
    par = (1 - factors) / np.cumsum(np.diff(dates).astype(float) / 365 * factors, axis=1)
    for code in west("swaps"):
        assert np.nanmax(np.abs(par[:, 4 * int(code[4:-1]) - 1] - quotes[code])) < 1e-10


def test_a_bond_that_has_gone_ex_leaves_its_coupon_out():
    # R186 settles on 2024-06-11, the day its books close for the coupon of the 21st.
    curve = fit_curve("2024-06-06", {"R186": 0.09}).checked()
    dates = ["2024-06-11", "2024-12-23", "2025-06-23", "2025-12-22", "2026-06-22", "2026-12-21"]
    settle, *factors = curve.discount_to(dates)[0]
    all_in = (5.25 * sum(factors) + 100 * factors[-1]) / settle
    assert all_in == pytest.approx(103.04433, abs=1e-5)


def test_a_users_bond_can_be_a_quote():
    zero_coupon = Bond("ZERO", 0.0, date(2018, 6, 20))
    curve = fit_curve(DAY, quote_pillars(DAY, {"ZERO": 0.10}, bonds=[zero_coupon])).checked()
    settle, end = curve.discount_to(["2008-06-20", "2018-06-20"])[0]
    assert end / settle == pytest.approx(1.05**-20)


@pytest.mark.parametrize("method", [*BOOTSTRAPS, "perfect_fit"])
def test_an_impossible_quote_spoils_only_its_own_day_and_is_named(west, method):
    quotes = west("money", "swaps") | {"SWAP10Y": [0.1014, 0.91, 0.1014]}
    fit = fit_curve(DAY + np.arange(3), quotes, method)
    assert np.isnan(fit.curve.zero(1)[:, 0]).tolist() == [False, True, False]
    with pytest.raises(InputError, match=r"on 2008-06-18: .*SWAP10Y"):
        fit.checked()


@pytest.mark.parametrize(
    ("quotes", "message"),
    [
        ({"JIBAR6M": 0.1, "FRA3X6": 0.11}, "JIBAR6M and FRA3X6 end on the same day"),
        ({"JIBAR3M": np.nan}, "on 2008-06-17: none of JIBAR3M is quoted"),
        ({"JIBAR3M": 12.2}, "JIBAR3M is 1220% on 2008-06-17; .* write 0.122"),
        ({"JIBAR3M": [0.1, 0.1]}, "JIBAR3M has 2 quotes for 1 days"),
        ({"SWOP5Y": 0.1}, "SWOP5Y cannot be a curve's quote.*did you mean SWAP5Y"),
        ({"FRA6X3": 0.1}, "FRA6X3 cannot be a curve's quote"),
        ({}, "at least one pillar"),
    ],
)
def test_bad_quotes_are_named(quotes, message):
    with pytest.raises(InputError, match=message):
        fit_curve(DAY, quotes).checked()


def test_monotone_convex_meets_a_fra_that_starts_after_a_gap():
    quotes = {"JIBAR3M": 0.0835, "FRA3X6": 0.081, "FRA6X9": 0.079, "FRA9X12": 0.0775}
    fit = fit_curve(DAY, quotes | {"FRA18X21": 0.076, "SWAP2Y": 0.0782}, "monotone_convex")
    start, end = fit.checked().discount_to(["2009-12-17", "2010-03-17"])[0]
    assert (start / end - 1) * 365 / 90 == pytest.approx(0.076, abs=1e-10)


@pytest.mark.parametrize("method", BOOTSTRAPS)
def test_a_long_history_gives_the_same_bits_as_a_short_one(west, method):
    days, ragged = ragged_history(west("money", "swaps"), 1200, seed=3)
    full = {code: np.nan_to_num(rates, nan=0.08) for code, rates in ragged.items()}
    quotes = {
        code: np.r_[full[code][:1100], ragged[code][1100:]]
        for code in ("JIBAR3M", "SWAP2Y", "SWAP25Y")
    }
    years = np.linspace(0, 30, 77)
    whole = fit_curve(days, quotes, method).curve.zero(years)
    for part in (slice(0, 1), slice(1020, 1030), slice(1190, 1200)):
        some = fit_curve(days[part], {c: rates[part] for c, rates in quotes.items()}, method)
        assert np.array_equal(some.curve.zero(years), whole[part], equal_nan=True)

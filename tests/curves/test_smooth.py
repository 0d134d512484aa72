import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from scipy.optimize import least_squares, minimize

from instruments.curves import Pillar, fit_curve
from instruments.errors import InputError

DAY = np.datetime64("2008-06-17")
# van Wijck's table 3.2: the GOVI bonds on 2005-12-12.
GOVI = {"R194": 0.0726, "R153": 0.0739, "R201": 0.0756, "R157": 0.0759, "R203": 0.0758,
        "R204": 0.0755, "R186": 0.0725}  # fmt: skip


def zero_coupons(days, zeros):
    return [
        Pillar.from_flows(
            f"Z{term}", DAY, [DAY + np.timedelta64(term, "D")], [1.0], np.exp(-zero * term / 365)
        )
        for term, zero in zip(days, zeros, strict=True)
    ]


def roughness(fit):
    return np.sum(np.diff(fit.curve.forward(np.arange(0, 21, 0.05))) ** 2)


@pytest.mark.parametrize("interpolator", ["minimalist", "quartic"])
def test_the_beassa_curves_trade_fit_for_smoothness(interpolator):
    convex, perfect, decent = (
        fit_curve("2005-12-12", GOVI, method, interpolator=interpolator)
        for method in ("monotone_convex", "perfect_fit", "best_decency")
    )
    assert np.abs(perfect.misses()).max() < 1e-10
    assert np.abs(decent.misses()).max() == pytest.approx(0.0002)
    assert roughness(decent) < roughness(perfect) < roughness(convex)


def test_perfect_fit_is_the_minimum_that_a_general_optimiser_finds():
    times = np.array([0.4, 1, 1.4, 2, 2.4, 3, 4])
    flows = np.array(
        [[0, 1.1, 0, 0, 0, 0, 0], [0.1, 0, 0.1, 0, 1.1, 0, 0], [0, 0.1, 0, 0.1, 0, 0.1, 1.1]]
    )
    prices, widths = np.array([1.02, 1.09, 1.01]), np.diff(times)

    def decency(zeros):
        middles = np.clip(np.arange(7), 1, 5)
        parabolas = [np.polyfit(times[m - 1 : m + 2], zeros[m - 1 : m + 2], 2) for m in middles]
        quadratic = zeros + times * [
            2 * p[0] * t + p[1] for p, t in zip(parabolas, times, strict=True)
        ]
        zigzag = np.diff(zeros * times) / widths - (quadratic[1:] + quadratic[:-1]) / 2
        rises = np.diff(quadratic)
        return 1e3 * np.sum(np.r_[rises, np.diff(rises / widths), zigzag / widths] ** 2)

    exact = {"type": "eq", "fun": lambda zeros: flows @ np.exp(-zeros * times) - prices}
    best = minimize(decency, np.full(7, 0.08), constraints=exact, tol=1e-13).x
    dates = DAY + (times * 365).round().astype(int)
    pillars = [Pillar.from_flows(str(i), DAY, dates, flows[i], prices[i]) for i in range(3)]
    assert fit_curve(DAY, pillars, "perfect_fit").curve.zero(times)[0] == pytest.approx(
        best, abs=1e-6
    )


@pytest.mark.parametrize("interpolator", ["minimalist", "quartic"])
def test_the_interpolators_keep_a_straight_forward_straight(interpolator):
    days = np.array([30, 91, 400, 1000, 1100, 3000])
    pillars = zero_coupons(days, 0.06 + 0.002 * days / 365)
    curve = fit_curve(DAY, pillars, "perfect_fit", interpolator=interpolator).checked()
    years = np.linspace(0, 8, 50)
    assert curve.forward(years)[0] == pytest.approx(0.06 + 0.004 * years)


def test_the_minimalist_interpolator_has_the_least_penalty():
    knots, zeros = np.array([0, 1, 2, 4, 5]), np.array([0.06, 0.075, 0.07, 0.072])
    widths, discrete = np.diff(knots), np.diff(np.r_[0, zeros * knots[1:]]) / np.diff(knots)

    def penalty(terms):
        _, b, c = terms.reshape(3, 4)
        kinks = b[1:] - (b + 2 * c * widths)[:-1]
        return 1e3 * (0.8 * np.sum(kinks**2) + 0.2 * np.sum((2 * c * widths) ** 2))

    def gaps(terms):
        a, b, c = terms.reshape(3, 4)
        averages = a + b * widths / 2 + c * widths**2 / 3
        return np.r_[averages - discrete, (a + b * widths + c * widths**2)[:-1] - a[1:]]

    best = minimize(penalty, np.zeros(12), constraints={"type": "eq", "fun": gaps}, tol=1e-13).x
    curve = fit_curve(DAY, zero_coupons(knots[1:] * 365, zeros), "perfect_fit").checked()
    assert curve.forward(knots[:-1])[0] == pytest.approx(best[:4], abs=1e-6)


def test_the_quartic_forward_has_no_kink_at_a_node():
    pillars = zero_coupons([365, 730, 1460, 1825], [0.06, 0.075, 0.07, 0.072])
    curve = fit_curve(DAY, pillars, "perfect_fit", interpolator="quartic").checked()
    before, after = (
        np.polyfit(side, curve.forward(2 + side)[0], 4)
        for side in np.outer([-1, 1], np.arange(1, 9) / 10)
    )
    assert before[1:] == pytest.approx(after[1:], abs=1e-9)
    assert before[0] != pytest.approx(after[0], abs=1e-3)


@pytest.mark.parametrize("method", ["perfect_fit", "best_decency", "monotone_convex"])
def test_one_or_two_quotes_are_enough(method):
    assert fit_curve(DAY, zero_coupons([365], [0.07]), method).curve.zero(
        [0.5, 3]
    ) == pytest.approx(0.07)
    two = fit_curve(DAY, zero_coupons([365, 730], [0.07, 0.08]), method)
    assert np.abs(two.misses()).max() < 0.000201


def test_nss_recovers_quantlibs_svensson_curve():
    today = ql.Date.from_date(DAY.item())
    parameters = ql.Array([0.09, -0.03, 0.04, 0.05, 1 / 1.3, 1 / 9])
    theirs = ql.FittedBondDiscountCurve(
        today, ql.SvenssonFitting(), parameters, today + 12000, ql.Actual365Fixed()
    )
    days = np.array([30, 91, 365, 730, 1100, 1825, 2600, 3650, 5500, 7300, 10950])
    zeros = [-np.log(theirs.discount(term / 365)) * 365 / term for term in days]
    curve = fit_curve(DAY, zero_coupons(days, zeros), "nss").checked()
    years = np.arange(0.5, 30)
    forwards = [theirs.forwardRate(t - 1e-3, t + 1e-3, ql.Continuous).rate() for t in years]
    assert curve.forward(years)[0] == pytest.approx(forwards, abs=1e-5)


def test_nss_fits_almost_as_well_as_a_general_optimiser(west):
    fit = fit_curve(DAY, west("money", "swaps"), "nss")

    def misses(p):
        def zero(t):
            x, y = np.maximum(t, 1e-9) / p[4], np.maximum(t, 1e-9) / p[5]
            first, second = -np.expm1(-x) / x, -np.expm1(-y) / y
            return p[0] + (p[1] + p[2]) * first - p[2] * np.exp(-x) + p[3] * (second - np.exp(-y))

        values = [(q.amounts * np.exp(-zero(q.years) * q.years), q.years) for q in fit.pillars]
        return [value.sum() / (value * years).sum() for value, years in values]

    bounds = [-1, -1, -1, -1, 0.2, 4], [1, 1, 1, 1, 3, 20]
    best = min(least_squares(misses, [0.1, 0, 0, 0, s, 8], bounds=bounds).cost for s in (0.4, 2))
    # The charge on the size of the humps costs a little of the fit.
    assert np.sum(fit.misses() ** 2) / 2 < best * 1.2


def test_a_weight_draws_nss_to_its_quote(west):
    quotes = west("money", "bonds")
    even, weighted = (
        fit_curve(DAY, quotes, "nss", weights=w).misses()[0, 8] for w in ({}, {"R153": 1e3})
    )
    assert abs(weighted) < abs(even) / 20


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "nss"}, "it has 2 quotes, and Nelson-Siegel-Svensson needs 4"),
        ({"method": "perfect"}, "did you mean perfect_fit"),
        ({"interpolator": "quart"}, "did you mean quartic"),
        ({"tolerance": 2}, "2 basis points is 0.02 in a scenario and 0.0002 in Python"),
        ({"weights": {"R168": 2}}, "'R168' is not one of R153, R186"),
        ({"weights": {"R186": 0}}, "R186 has 0"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        fit_curve(DAY, {"R153": 0.11, "R186": 0.1}, **options).checked()

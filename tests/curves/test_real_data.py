"""Every quote is priced again here from the curve's discount factors alone."""

from datetime import date

import numpy as np
import pytest

from instruments.curves import CurveSettings, named_curve, principal_components
from instruments.marks import Source

THOUSANDTH_OF_A_POINT = 1e-7
EXACT = ["raw", "linear", "monotone_convex", "perfect_fit"]
BONDS = ["bond_yields.csv", "repo.csv"]


def repriced(market, curve, code):
    calendar, days = market.calendar, market.days[:, None]
    if code.startswith("R") and code != "REPO":
        bond, settle = market.instrument(code), market.settlement(3)
        dates = bond.schedule
        live = dates.coupons > days[0]
        factors = curve.discount_to(calendar.following(dates.coupons[live]))
        coupons = 50 * bond.coupon * (settle[:, None] < dates.books_closed[live])
        value = (coupons * factors).sum(1) + 100 * factors[:, -1]
        return bond.period(settle).solve(value / curve.discount_to(settle[:, None])[:, 0])
    if code.startswith("SWAP"):
        dates = calendar.add_months(days, np.arange(0, 12 * int(code[4:-1]) + 1, 3))
    elif code.startswith("FRA"):
        start = calendar.add_months(days, int(code[3:].split("X")[0]))
        dates = np.hstack([start, calendar.add_months(start, 3)])
    elif code.startswith("JIBAR"):
        dates = calendar.add_months(days, np.array([0, int(code[5:-1])]))
    else:
        dates = days + np.arange(2)
    factors = curve.discount_to(dates)
    annuity = (np.diff(dates).astype(float) / 365 * factors[:, 1:]).sum(1)
    return (factors[:, 0] - factors[:, -1]) / annuity


def worst_miss(market, name, codes):
    curve = named_curve(market, name).curve
    misses = []
    for code in codes:
        quoted = market.quotes(code).values
        misses.append(np.abs(repriced(market, curve, code) - quoted)[~np.isnan(quoted)].max())
    return np.max(misses)


@pytest.mark.parametrize("method", EXACT)
def test_the_swap_curve_reprices_every_day(real_market, method):
    market = real_market(["swap_curve.csv"], CurveSettings("swap", method=method))
    assert len(named_curve(market, "swap").required()) > 600
    assert worst_miss(market, "swap", market.names) < THOUSANDTH_OF_A_POINT


@pytest.mark.parametrize("method", EXACT)
def test_the_bond_curve_reprices_every_day(real_market, method):
    # Perfect fit is slow, so benchmarks/curve_accuracy.py checks its whole history.
    start = date(2023, 6, 1) if method == "perfect_fit" else date.min
    market = real_market(BONDS, CurveSettings("bond", method=method), start=start)
    quoted = np.isfinite([market.quotes(code).values for code in market.names - {"REPO"}]).any(0)
    assert ((named_curve(market, "bond").source != Source.MISSING) == quoted).all()
    assert worst_miss(market, "bond", market.names - {"REPO"}) < THOUSANDTH_OF_A_POINT


@pytest.mark.parametrize("method", EXACT[:3])
def test_the_weekly_money_market_reprices(real_market, method):
    market = real_market(["money_market_weekly.csv"], CurveSettings("swap", method=method))
    assert (
        worst_miss(market, "swap", ["JIBAR3M", "FRA3X6", "FRA6X9", "FRA9X12"])
        < THOUSANDTH_OF_A_POINT
    )


def test_perfect_fit_survives_a_stale_quote_in_a_sell_off(real_market):
    # R2040 had no quote from 2015-12-10 to the 14th, while the others rose by up to 1.6%.
    settings = CurveSettings("bond", method="perfect_fit")
    market = real_market(BONDS, settings, start=date(2015, 12, 9), end=date(2015, 12, 15))
    assert worst_miss(market, "bond", ["R2037", "R2040", "R214"]) < THOUSANDTH_OF_A_POINT


def test_a_hidden_bond_is_marked_close_to_its_quotes(real_market):
    start = date(2020, 2, 28)
    truth = real_market(BONDS, start=start).quotes("R2037").values[:40]
    market = real_market(BONDS, CurveSettings("bond", marks=True), start=start)
    market.history = market.history.updated({"R2037": market.history["R2037"].until(start)})
    marked = market.marks(market.instrument("R2037")).quote[:40]
    assert np.ptp(truth) > 0.025
    assert np.abs(marked - truth)[6:].max() < 0.001


def test_bond_yields_move_mostly_together(real_market):
    market = real_market(BONDS, CurveSettings("bond"), start=date(2016, 1, 1))
    moves = principal_components(named_curve(market, "bond").required().zero([3, 5, 7, 10, 15]))
    assert moves.explained[0] > 0.8
    assert (moves.loadings[0] > 0).all()


def test_nss_holds_still_where_there_are_no_quotes(real_market):
    market = real_market(BONDS[:1], CurveSettings("bond", method="nss"), start=date(2023, 6, 1))
    moves = np.diff(named_curve(market, "bond").required().zero([0.25, 10]), axis=0).std(axis=0)
    assert moves[0] < 3 * moves[1]

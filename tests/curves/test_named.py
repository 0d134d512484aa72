from datetime import date

import numpy as np
import pytest

from instruments.bonds import Bond
from instruments.conventions import Calendar
from instruments.curves import CurveSettings, fit_curve, named_curve
from instruments.errors import InputError
from instruments.marks import Source
from instruments.rates import Jibar

SWAPS = {"ZARONIA": 8.1, "JIBAR3M": 8.4, "FRA3X6": 8.3, "SWAP2Y": 8.0, "SWAP10Y": 9.4}
OIS = {"OIS1Y": 8.2, "OIS2Y": 8.0, "OIS10Y": 9.5}
BONDS = {"REPO": 8.25, "R186": 8.7, "R2030": 9.8, "R2035": 11.2, "R2048": 12.1}
YEARS = [0.1, 1, 4, 9]
Q, S, M, X = Source


def until(count, rate):
    return [rate] * count + [None] * (10 - count)


def codes(named, row=0):
    used = ~np.isnan(named.rates[row])
    return {pillar.code for pillar, on in zip(named.fit.pillars, used, strict=True) if on}


def par_swap(named, years):
    """The fixed rate of a quarterly swap on the forwards of one curve, discounted on another."""
    dates = Calendar().add_months(named.curve.days[:, None], np.arange(0, 12 * years + 1, 3))
    growth, factors = named.curve.discount_to(dates), named.discounting.discount_to(dates)[:, 1:]
    floating = (growth[:, :-1] / growth[:, 1:] - 1) * factors
    return floating.sum(1) / (np.diff(dates).astype(float) / 365 * factors).sum(1)


def test_the_standard_curves_find_their_own_quotes_and_say_so(market):
    run = market(SWAPS | OIS | BONDS | {"I2038": 4.5, "NCD6M": 8.9})
    assert codes(named_curve(run, "swap")) == set(SWAPS)
    assert codes(named_curve(run, "zaronia")) == {"ZARONIA", *OIS}
    assert codes(named_curve(run, "bond")) == {"ZARONIA", *BONDS} - {"REPO"}
    assert "The zaronia curve is built each day from ZARONIA, OIS1Y" in " ".join(run.notes)
    assert named_curve(run, "swap") is named_curve(run, "swap")


def test_each_days_curve_comes_from_that_days_quotes(market):
    settings = CurveSettings("mine", ("JIBAR3M", "SWAP2Y"), "monotone-convex")
    curve = named_curve(
        market(SWAPS | {"SWAP2Y": np.arange(10) / 10 + 8}, settings), "mine"
    ).required()
    alone = fit_curve(
        "2024-02-12", {"JIBAR3M": 8.4 / 100, "SWAP2Y": 0.085}, "monotone_convex"
    ).curve
    assert np.array_equal(curve.rows(5).zero(YEARS), alone.zero(YEARS))


def test_a_quote_goes_stale_and_then_drops_out(market):
    run = market(SWAPS | {"SWAP2Y": until(3, 8.0)})
    swap = named_curve(run, "swap")
    assert swap.source.tolist() == [Q, Q, Q, S] + [Q] * 6
    assert codes(swap, 3) - codes(swap, 4) == {"SWAP2Y"}
    assert any("leaves out SWAP2Y" in note and "2024-02-09" in note for note in run.notes)


def test_a_curve_is_not_stretched_far_past_its_last_quote(market):
    quotes = SWAPS | {"SWAP10Y": until(3, 9.4)}
    swap = named_curve(market(quotes), "swap")
    assert swap.quotes(np.ones(10), years=3.9).required().all()
    with pytest.raises(
        InputError, match=r"on 2024-02-09 .* end at 2.00 years.*SWAP10Y ends on 2024-02-07"
    ):
        swap.quotes(np.ones(10), years=9).required()
    allowed = named_curve(market(quotes, CurveSettings("swap", extrapolate_years=8)), "swap")
    assert allowed.quotes(np.ones(10), years=9).required().all()


@pytest.mark.parametrize(
    ("rate", "cause"), [(95, "no rate prices SWAP10Y"), (940, "SWAP10Y is 940%")]
)
def test_a_day_with_no_curve_stops_only_what_needs_it(market, rate, cause):
    swap = named_curve(market(SWAPS | {"SWAP10Y": [9.4] * 9 + [rate]}), "swap")
    assert swap.source.tolist() == [Q] * 9 + [X]
    assert np.isfinite(swap.curve.zero(YEARS)[:9]).all()
    with pytest.raises(InputError, match=f"the swap curve cannot be built on 2024-02-16: {cause}"):
        swap.required()


@pytest.mark.parametrize("name", ["swap", "zaronia", "bond"])
@pytest.mark.parametrize("quotes", [{"TOP40": 1}, {"ZARONIA": 8}])
def test_a_standard_curve_says_what_data_it_lacks(market, name, quotes):
    with pytest.raises(
        InputError, match=f"{name} curve cannot be built on 2024-02-05: the data needs"
    ):
        named_curve(market(quotes), name).required()


def test_of_two_quotes_that_end_together_the_first_listed_is_used(market):
    quotes = SWAPS | {"JIBAR6M": 8.6}
    assert "JIBAR6M" not in codes(named_curve(market(quotes), "swap"))
    run = market(quotes, CurveSettings("swap", ("JIBAR3M", "JIBAR6M", "FRA3X6")))
    assert codes(named_curve(run, "swap")) == {"JIBAR3M", "JIBAR6M"}
    assert any("leaves out FRA3X6" in note for note in run.notes)


@pytest.mark.parametrize("method", ["raw", "linear", "monotone_convex", "perfect_fit"])
def test_swaps_discounted_on_zaronia_are_still_at_par(market, method):
    run = market(SWAPS | OIS, CurveSettings("swap", method=method, discount="zaronia"))
    swap = named_curve(run, "swap")
    assert swap.discounting is named_curve(run, "zaronia").curve
    assert par_swap(swap, 10) == pytest.approx(0.094, abs=1e-10)


def test_a_fault_in_the_discounting_curve_is_the_swap_curves_too(market):
    quotes = SWAPS | OIS | {"OIS10Y": [9.5] * 9 + [99]}
    swap = named_curve(market(quotes, CurveSettings("swap", discount="zaronia")), "swap")
    with pytest.raises(InputError, match=r"zaronia curve cannot be built on 2024-02-16: .*OIS10Y"):
        swap.required()


def test_without_its_own_swaps_zaronia_is_modelled_from_jibar(market):
    zaronia = named_curve(market(SWAPS | {c: until(3, r) for c, r in OIS.items()}), "zaronia")
    assert zaronia.source.tolist() == [Q, Q, Q, S] + [M] * 6
    assert par_swap(zaronia, 10)[4:] == pytest.approx(0.094 - 0.001619)


def test_the_modelled_zaronia_curve_takes_the_scenarios_spread(market):
    zaronia = named_curve(market(SWAPS, Jibar(fallback_spread=0.003)), "zaronia")
    assert par_swap(zaronia, 10) == pytest.approx(0.094 - 0.003)


def test_when_jibar_swaps_end_the_swap_curve_is_modelled_from_zaronia(market):
    run = market(OIS | {code: until(3, rate) for code, rate in SWAPS.items() if code != "ZARONIA"})
    swap, zaronia = named_curve(run, "swap"), named_curve(run, "zaronia")
    assert swap.source.tolist() == [Q, Q, Q, S] + [M] * 6
    jibar, compounded = (4 * np.expm1(np.diff(c.curve.growth([1, 1.25]))) for c in (swap, zaronia))
    assert (jibar - compounded)[4:] == pytest.approx(0.001619, abs=5e-6)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ([{"name": "swaps"}], "list its quotes.*did you mean swap"),
        ([{"name": "swap", "method": "cubic"}], "method: 'cubic' is not one of linear, raw"),
        ([{"name": "swap", "quotes": ["SWAP2Y", "SWAP2Y"]}], "quotes lists SWAP2Y twice"),
        ([{"name": "swap", "quotes": ["SWAP20Y"]}], "the data has no series SWAP20Y"),
        ([{"name": "swap", "quotes": ["R2003"]}], "R2003 cannot be a curve's quote.*did you mean"),
        ([{"name": "swap", "weights": {"SWAP2Y": 2}}], "weights are for"),
        (
            [{"name": "swap", "method": "nss", "weights": {"SWAP2": 2}}],
            "SWAP2.*did you mean SWAP2Y",
        ),
        ([{"name": "swap", "discount": "zaronya"}], "no curve named zaronya; did you mean zaronia"),
        ([{"name": "swap"}, {"name": "swap"}], "2 .* tables are named swap"),
        (
            [{"name": "swap", "discount": "zaronia"}, {"name": "zaronia", "discount": "swap"}],
            "a discounting curve must stand alone",
        ),
    ],
)
def test_bad_tables_are_refused(market, tables, message):
    with pytest.raises(InputError, match=message):
        named_curve(market(SWAPS, *(CurveSettings(**table) for table in tables)), "swap")


def marks(run, code):
    return run.marks(run.instrument(code))


def test_an_unquoted_bond_follows_the_curve_at_its_last_spread(market):
    rise = np.array([0] * 7 + [0.5] * 3)
    quotes = {code: rate + rise for code, rate in BONDS.items()} | {"R209": until(3, 11.9)}
    r209 = marks(market(quotes, CurveSettings("bond", marks=("R209",))), "R209")
    assert r209.source.tolist() == [Q, Q, Q, S] + [M] * 6
    assert r209.quote == pytest.approx((11.9 + rise) / 100, abs=1.5e-4)
    assert marks(market(quotes, CurveSettings("bond")), "R209").source[4] == X


def test_the_last_spread_may_date_from_before_the_run(market):
    quotes = BONDS | {"R2035": np.linspace(11, 12, 10), "R209": until(2, 11.9)}
    settings = CurveSettings("bond", marks=True)
    whole, late = (marks(market(quotes, settings, start=start), "R209") for start in (0, 6))
    assert np.array_equal(late.quote, whole.quote[6:])


def test_a_bond_never_quoted_needs_its_spread_given(market):
    twin = Bond("TWIN", 0.08, date(2030, 1, 31))  # the same terms as R2030

    def marked(**table):
        return marks(market(BONDS, CurveSettings("bond", **table), instruments=[twin]), "TWIN")

    assert marked(spreads={"TWIN": 0.0}).quote == pytest.approx(0.098, abs=1e-9)
    wider = 2 * (1.049 * np.exp(0.01 / 2) - 1)
    assert marked(spreads={"TWIN": 0.01}).quote == pytest.approx(wider, abs=5e-5)
    assert "TWIN has no quote on 2024-02-05" in marked(marks=True).why(0)
    assert "spreads = { TWIN = 0.5 }" in marked(marks=True).why(0)


def test_a_mark_from_a_curve_fails_with_the_curves_fault(market):
    quotes = BONDS | {"R2048": [12.1] * 9 + [90], "R209": until(2, 11.9)}
    r209 = marks(market(quotes, CurveSettings("bond", marks=True)), "R209")
    assert r209.source[8:].tolist() == [M, X]
    assert "cannot be built on 2024-02-16: no rate prices R2048" in r209.why(9)


def test_only_bonds_can_be_listed_for_marking(market):
    with pytest.raises(InputError, match=r"cannot mark R290.*did you mean R2"):
        marks(market(BONDS, CurveSettings("bond", marks=("R290",))), "R186")

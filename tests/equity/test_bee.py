from dataclasses import replace
from datetime import date
from math import exp, sqrt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import QuantLib
from hypothesis import given, settings
from hypothesis import strategies as st

from instruments.equity import BeeDeal, BeeScheme, DealDividend, Dividend, Share, Split, Tranche
from instruments.inflation import Cpi
from instruments.rates import Prime
from zarsim import Funding, InputError

EXAMPLE = Path(__file__).parents[2] / "examples/bee-scheme"


def call(strike, forward, volatility, years, rate):
    deviation, discount = volatility * sqrt(years), exp(-rate * years)
    return QuantLib.blackFormula(QuantLib.Option.Call, strike, forward, deviation, discount)


def deal(*tranches, **terms):
    tranches = tranches or [Tranche(debt=70, rate=0.1)]
    market = {"spot": 100, "years": 5, "volatility": 0.3, "rate": 0.08}
    return BeeDeal(tranche=tranches, **market | terms)


def test_the_two_year_deal_of_west_12_4():
    vendor = Tranche(debt=17, rate=0.09, compounding="continuous")
    paid = [DealDividend(1, simple_yield=0.06)]
    found = deal(vendor, spot=20, years=2, rate=0.09, dividend=paid).value()
    assert (round(found.forward_debt, 3), round(found.black_scholes, 3)) == (18.916, 4.643)
    # Given the first year's price, the second is Black-Scholes: so integrate over the first.
    shocks, weights = np.polynomial.hermite_e.hermegauss(20)
    prices = 20 * np.exp(0.045 + 0.3 * shocks)
    debts = (17 * exp(0.09) - 0.06 * prices) * exp(0.09)
    later = [
        call(d, 0.94 * p * exp(0.09), 0.3, 1, 0.09) for p, d in zip(prices, debts, strict=True)
    ]
    assert found.value == pytest.approx(exp(-0.09) * np.average(later, weights=weights), abs=0.001)
    assert found.value == pytest.approx(4.744, abs=0.005)  # published from a simulation


def test_the_ten_year_deal_of_west_12_3(zarsim):
    found = zarsim(f"price bee {EXAMPLE / 'ten-year-deal.toml'} --json").json
    assert round(found["forward_debt"], 2) == 1.88
    assert found["value"] == pytest.approx(0.336, abs=0.001)
    assert found["standard_error"] < 0.001 and found["black_scholes"] < 0.3


def test_the_standard_error_is_the_spread_between_seeds():
    one = deal(dividend=[DealDividend(0.5, simple_yield=0.04, repeats=True)])
    found = [one.value(1024, seed) for seed in range(20)]
    spread = np.std([each.value for each in found], ddof=1)
    assert 0.6 < spread / np.mean([each.standard_error for each in found]) < 1.6


def test_with_dividends_reinvested_black_scholes_is_right():
    found = deal(dividend=[DealDividend(0.5, 4, repeats=True)], reinvest=True).value()
    exact = call(70 * 1.1**5, 100 * exp(0.4), 0.3, 5, 0.08)
    assert (found.black_scholes, found.value) == (
        pytest.approx(exact),
        pytest.approx(exact, abs=0.03),
    )


def test_tranches_are_call_spreads_and_a_kicker_shares_the_top():
    tranches = Tranche(debt=40), Tranche(name="mezzanine", debt=30, kicker=0.2)
    found = deal(*tranches).value(4096)
    lower, upper = (call(strike, 100 * exp(0.4), 0.3, 5, 0.08) for strike in (40, 70))
    values = found.lenders["senior"][0], found.lenders["mezzanine"][0], found.value
    assert values == pytest.approx((100 - lower, lower - 0.8 * upper, 0.8 * upper), abs=0.02)


def test_a_trickle_of_the_whole_dividend_adds_its_value_to_a_plain_call():
    found = deal(dividend=[DealDividend(1, simple_yield=0.05)], trickle=1).value(4096)
    assert found.value == pytest.approx(
        5 + call(70 * 1.1**5, 95 * exp(0.4), 0.3, 5, 0.08), abs=0.03
    )


@pytest.mark.parametrize(
    ("index", "forecast", "yearly"),
    [
        ("JIBAR", {"jibar": 0.07}, (1 + 0.09 / 4) ** 4),
        ("PRIME", {"prime": 0.1}, (1 + 0.12 / 12) ** 12),
        ("CPI", {"inflation": 0.05}, 1.05 * 1.02),
    ],
)
def test_floating_debt_rolls_up_on_its_forecast(index, forecast, yearly):
    found = deal(Tranche(debt=70, index=index, rate=0.02), **forecast).value(256)
    assert found.forward_debt == pytest.approx(70 * yearly**5)


def test_covenants_against_a_plain_simulation_of_one_path_at_a_time():
    tranches = (
        Tranche(debt=40, rate=0.09, cover=1.8, restore=2),
        Tranche(name="mezzanine", debt=20, rate=0.14, cover=1.15, on_breach="unwind"),
    )
    paid = [DealDividend(1, simple_yield=0.05, repeats=True)]
    terms = {"years": 4, "tests_a_year": 1, "trickle": 0.2, "exit_cover": 3, "dividend": paid}
    found = deal(*tranches, **terms).value()

    def partner(shocks):
        price, shares, senior, mezzanine, value = 100, 1, 40, 20, 0
        for year, shock in enumerate(shocks, 1):
            price *= exp(0.08 - 0.045 + 0.3 * shock)
            cash, price = 0.05 * price * shares, 0.95 * price
            value += 0.2 * cash * exp(-0.08 * year)
            senior, mezzanine = senior * 1.09 - 0.8 * cash, mezzanine * 1.14
            worth = shares * price
            if year < 4 and senior < worth < 1.8 * senior:
                sold = 2 * senior - worth
                shares, senior, worth = shares - sold / price, senior - sold, worth - sold
            debt = senior + mezzanine
            if year == 4 or not 1.15 * debt <= worth < 3 * debt:
                return value + max(worth - debt, 0) * exp(-0.08 * year)
        return None

    shocks = np.random.default_rng(2).standard_normal((40_000, 4))
    values = np.array([partner(path) for path in np.r_[shocks, -shocks].tolist()])
    assert found.value == pytest.approx(values.mean(), abs=3 * values.std() / sqrt(len(values)))


START, END = date(2023, 2, 6), date(2023, 8, 7)


def scheme(*tranches, **terms):
    tranches = tranches or [Tranche(debt=60_000)]
    fixed = {"code": "BEE", "share": "AGL", "shares": 1000, "volatility": 0.3, "paths": 256}
    return BeeScheme(tranche=tranches, **fixed | {"start": START, "maturity": END} | terms)


def test_a_mark_with_no_dividends_is_black_scholes_with_its_risk(prices, run):
    one = scheme(Tranche(debt=95_000, rate=0.1), paths=4096)
    result = run(
        prices(START, AGL=[100]), Share("AGL"), one, Funding(carry_rate=0.08), hold={"BEE": 1}
    )
    years = (END - START).days / 365
    payoff = QuantLib.PlainVanillaPayoff(QuantLib.Option.Call, 95_000 * 1.1**years)
    peer = QuantLib.BlackCalculator(
        payoff, 1e5 * exp(0.08 * years), 0.3 * sqrt(years), exp(-0.08 * years)
    )
    risk = result.risk.iloc[0]
    assert result.positions.value.iloc[0] == pytest.approx(peer.value(), rel=1e-3)
    assert result.positions.source.iloc[0] == "modelled"
    expected = 1e5 * peer.delta(1e5), peer.vega(years) / 100, -peer.rho(years) / 1e4
    assert (risk.delta, risk.vega, risk.rand_per_point) == pytest.approx(expected, rel=0.01)


def test_a_life_with_a_dividend_a_split_and_a_payout(prices, run, cash):
    last = date(2023, 3, 7)
    share = Share(
        "AGL",
        dividend=[Dividend(last, date(2023, 3, 13), 10, declared=START)],
        split=[Split(date(2023, 4, 4), 2)],
    )
    data = prices(START, AGL=[100.0] * 128)
    data.loc[data.date > last, "AGL"] = 90
    data.loc[data.date > date(2023, 4, 4), "AGL"] = 45
    one = scheme(trickle=0.25)
    result = run(data, share, one, hold={"BEE": 1})
    assert cash(result, "trickle") == [("2023-03-13", 2500)]
    assert cash(result, "settlement") == [("2023-08-11", 90_000 - 52_500)]
    assert result.daily.nav.diff().abs().max() < 30
    assert result.attribution.query("part == 'unexplained'").amount.abs().max() < 0.03

    lender = run(data, share, replace(one, held_as="senior"), hold={"BEE": 1}, start="2023-03-09")
    assert cash(lender, "repayment") == [("2023-03-13", 7500)]
    assert cash(lender, "settlement") == [("2023-08-11", 52_500)]


def test_a_breach_sells_shares_and_a_deeper_one_ends_the_scheme(prices, run, cash):
    data = prices(START, AGL=[100] * 10 + [80] * 20 + [30] * 20)
    one = scheme(Tranche(debt=60_000, cover=1.5), tests_a_year=12, held_as="senior")
    result = run(data, Share("AGL"), one, hold={"BEE": 1})
    assert cash(result, "repayment") == [("2023-03-09", 20_000)]  # leaves 60,000 over 40,000
    assert cash(result, "settlement") == [("2023-04-13", 750 * 30)]
    with pytest.raises(InputError, match="was wound up on 2023-04-06"):
        run(data, Share("AGL"), one, hold={"BEE": 1}, start="2023-04-12")


def test_a_dividend_that_clears_the_debt_ends_the_scheme(prices, run):
    share = Share("AGL", dividend=[Dividend(START, START, 10)])
    result = run(
        prices(START, AGL=[100, 90, 90]), share, scheme(Tranche(debt=8000)), hold={"BEE": 1}
    )
    assert len(result.positions) == 1
    assert result.final_nav == 1_092_000


@settings(max_examples=10)
@given(
    debt=st.integers(1000, 120_000),
    dividend=st.integers(1, 30),
    trickle=st.floats(0, 1),
    cover=st.none() | st.floats(1.1, 3),
    early=st.booleans(),
)
def test_between_them_the_parties_get_exactly_the_shares(
    prices, run, debt, dividend, trickle, cover, early
):
    tranches = (
        Tranche(debt=debt, rate=0.1, cover=cover),
        Tranche(name="junior", debt=9000, kicker=0.1),
    )
    terms = {"trickle": trickle, "early_repayment": early, "tests_a_year": 12}
    whole = scheme(*tranches, maturity=date(2023, 3, 8), **terms)
    stakes = [replace(whole, code=name.upper(), held_as=name) for name in whole.parties]
    share = Share("AGL", dividend=[Dividend(date(2023, 3, 2), date(2023, 3, 6), dividend)])
    data = prices("2023-03-01", AGL=[100] * 2 + [100 - dividend] * 8)
    result = run(data, share, *stakes, hold={one.code: 1 for one in stakes})
    assert result.daily.nav.tolist() == pytest.approx([1_100_000] * 10, abs=0.05)
    assert result.daily.cash.iloc[-1] == pytest.approx(1_100_000, abs=0.05)


def test_debt_follows_the_fixings(prices, run, cash):
    data = prices(
        START, AGL=[100] * 128, JIBAR3M=[0.07] * 30 + [0.08] * 98, PRIME=0.11, SWAP1Y=0.08
    )

    def repaid(index, *more, data=data):
        one = scheme(Tranche(debt=50_000, index=index, rate=0.01), held_as="senior")
        return cash(
            run(data, Share("AGL"), one, *more, hold={"BEE": 1}, start="2023-08-01"), "settlement"
        )[0][1]

    assert repaid("JIBAR") == round(50_000 * (1 + 0.08 * 91 / 365) * (1 + 0.09 * 91 / 365), 2)
    months = np.array([22, 31, 30, 31, 30, 31, 7])
    assert repaid("PRIME", Prime(0.035)) == round(50_000 * np.prod(1 + 0.12 * months / 365), 2)
    cpi = pd.DataFrame(
        {"date": pd.date_range("2022-01-01", periods=19, freq="MS"), "CPI": 101.0 + np.arange(19)}
    )
    ratio = (116 + 6 / 31) / (110 + 5 / 28)  # April towards May, over October towards November
    linked = repaid("CPI", Cpi(projection=0.05), data=[data, cpi])
    assert linked == round(50_000 * ratio * 1.01 ** (182 / 365), 2)
    with pytest.raises(InputError, match="BEE needs the JIBAR3M fixing of 2023-02-06"):
        repaid("JIBAR", data=data[1:])
    with pytest.raises(InputError, match="set projection under"):
        repaid("CPI", data=[data, cpi])


def test_marks_do_not_see_later_days(prices, run):
    closes = 100 * np.exp(np.random.default_rng(5).normal(0, 0.02, 70).cumsum())
    data, share = (
        prices("2022-12-01", AGL=closes),
        Share("AGL", dividend=[Dividend(date(2023, 3, 7), END, 3)]),
    )
    one = scheme(Tranche(debt=60_000, cover=1.4), volatility=None)
    whole, cut = (
        run(part, share, one, hold={"BEE": 1}, start=START).daily.nav for part in (data, data[:52])
    )
    assert whole[: len(cut)].tolist() == cut.tolist()


def test_price_bee_values_a_scenarios_scheme_on_a_day(zarsim):
    found = zarsim(
        f"price bee {EXAMPLE / 'scenario.toml'} --date 2023-08-21 --paths 1024 --json"
    ).json
    closes = pd.read_csv(EXAMPLE.parent / "share-portfolio/market.csv", index_col="date").BANK
    total = found["value"] + sum(one["value"] for one in found["tranches"])
    assert (total, found["data"]) == (pytest.approx(1e6 * closes["2023-08-21"]), "synthetic")
    assert "--date" in zarsim(f"price bee {EXAMPLE / 'scenario.toml'}").err


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("volatility = 30", "volatility = 0.3"), "line 5: volatility is 0.3%"),
        (
            ("years = 10", "yeras = 10"),
            "line 4: yeras is not a key of the deal; did you mean years?",
        ),
        (("debt = 0.95", "debt = 0.95\ncover = 150"), "it is a multiple of the debt"),
        (("debt = 0.95", 'debt = 0.95\nindex = "PRIME"'), "give its forecast as prime"),
        (("amount = 0.01", "amount = 1"), "give both in rand a share"),
        (("rate = 10", "rate = 0.1"), "a file gives it in percent"),
    ],
)
def test_a_bad_deal_is_refused(zarsim, change, words):
    Path("deal.toml").write_text((EXAMPLE / "ten-year-deal.toml").read_text().replace(*change))
    outcome = zarsim("price bee deal.toml")
    assert outcome.status == 2 and words in outcome.err

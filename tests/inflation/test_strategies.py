"""Hedging an indexed liability, and the breakeven trade."""

from datetime import date

import numpy as np
import pytest

from instruments import Funding, InputError
from instruments.inflation import IndexedLiability, Linker, RealCurve
from market_replay import Series
from simulator import Execution
from strategies import Hold
from strategies.inflation import BreakevenTrade, LiabilityHedge
from zarsim import backtest

START = date(2022, 2, 1)
OWED = IndexedLiability("OWED", START, [date(y, 6, 30) for y in range(2022, 2047)], [6e6] * 25)


@pytest.fixture(scope="module")
def history(make_market):
    """Real yields move together, by about 5 basis points a day."""
    data = make_market(noise=5e-4, I2025=0.035)
    real, flat = data["I2025"], Series(data["I2025"].days, np.full(len(data["I2025"].days), 0.07))
    return data.updated({"R202": real, "I2050": real, "JIBAR3M": flat, "SWAP20Y": flat})


def fund(history, *hedges, end="2023-03-31", fill="next_close"):
    owes = Hold(name="owes", positions={"OWED": -1})
    settings = [Funding(cash_rate=0.07, credit_line=2e7), Execution(fill=fill)]
    return backtest(
        history,
        owes,
        *hedges,
        capital=1.2e8,
        start=START,
        end=end,
        settings=settings,
        instruments=[OWED],
    )


def swings(result):
    return result.daily["nav"].diff().iloc[2:].var()


@pytest.mark.parametrize(
    "instruments",
    [("I2050",), ("I2025", "I2050"), ("I2025", "R202", "I2050"), ("REALZC5Y", "REALZC20Y")],
)
def test_the_hedge_removes_nearly_all_the_variance(history, instruments):
    hedged = fund(history, LiabilityHedge(instruments=instruments, every=63))
    assert swings(hedged) < 0.01 * swings(fund(history))


def test_two_linkers_match_value_as_well_as_rand_per_point(history):
    result = fund(
        history, LiabilityHedge(instruments=("I2025", "I2050")), end=START, fill="same_close"
    )
    value = result.positions.groupby("strategy")["value"].sum()
    assert value["liability_hedge"] == pytest.approx(-value["owes"], rel=1e-5)
    real = result.risk.set_index("strategy")["real_rand_per_point"]
    assert real["liability_hedge"] == pytest.approx(-real["owes"], rel=1e-5)


def test_the_funding_ratio_is_assets_over_the_liability(history):
    result = fund(history, LiabilityHedge(instruments=("I2050",)), end=START)
    owed = -result.positions["value"].item()
    assert result.measures["value"].item() == pytest.approx(1.2e8 / owed)


def test_a_fixed_coupon_bond_cannot_be_the_hedge(history):
    with pytest.raises(InputError, match="R2030 is not inflation-linked"):
        fund(history.updated({"R2030": history["SWAP20Y"]}), LiabilityHedge(instruments=("R2030",)))


def test_a_pension_is_hedged_from_2012_to_2021_on_real_cpi(shared_data):
    first = date(2012, 5, 7)
    owed = IndexedLiability("OWED", first, [date(y, 6, 30) for y in range(2013, 2043)], [5e7] * 30)
    files = [
        shared_data / "tidy" / f"{name}.csv" for name in ("real_yield_proxy", "cpi_dec2021", "repo")
    ]
    settings = [Funding(cash_rate="REPO", credit_line=1e9), RealCurve(extrapolate_years=20)]
    unhedged, hedged = (
        backtest(
            files,
            Hold(positions={"OWED": -1}),
            LiabilityHedge(instruments=("R202",), ratio=ratio),
            capital=1.2e9,
            start=first,
            end="2021-10-29",
            settings=settings,
            instruments=[owed],
        )
        for ratio in (0, 1)
    )
    assert swings(hedged) < 0.01 * swings(unhedged)


def trade(history, **parameters):
    strategy = BreakevenTrade(linker="R202", bond="R2032", rand_per_point=10_000, **parameters)
    return backtest(history, strategy, capital=5e7, start=START, end="2022-03-15")


def stepped(history, **moves):
    """The market with yields moved from 1 March on."""
    later = history["R202"].days >= np.datetime64("2022-03-01")
    return history.updated(
        {c: Series(history[c].days, history[c].values + later * by) for c, by in moves.items()}
    )


def test_a_breakeven_trade_earns_the_breakeven_and_not_the_level(make_market):
    flat = make_market(R202=0.04, R2032=0.1)
    still = trade(flat, side="long").final_nav
    wider = trade(stepped(flat, R2032=0.001), side="long").final_nav
    higher = trade(stepped(flat, R2032=0.001, R202=0.001), side="long").final_nav
    assert wider - still == pytest.approx(10 * 10_000, rel=0.02)
    assert abs(higher - still) < 2_000


@pytest.mark.parametrize(("nominal", "sign"), [(0.07, 1), (0.09, 0), (0.11, -1)])
def test_the_signal_sets_the_breakeven_against_published_inflation(make_market, nominal, sign):
    trades = trade(make_market(R202=0.04, R2032=nominal)).trades  # inflation is 4.9%
    assert np.sign(trades[trades["instrument"] == "R202"]["quantity"].sum()) == sign


def test_both_legs_are_closed_before_one_matures(make_market):
    short = Linker("CPI22", 0.02, date(2022, 3, 31), issued=date(2021, 3, 31))
    strategy = BreakevenTrade(linker="CPI22", bond="R2032", rand_per_point=100, side="long")
    history = make_market(CPI22=0.02, R2032=0.1)
    result = backtest(
        history, strategy, capital=5e7, start=START, end="2022-04-29", instruments=[short]
    )
    assert result.trades.groupby("instrument")["quantity"].sum().tolist() == [0, 0]


def test_a_breakeven_trade_that_cannot_buy_its_linker_does_not_stay_short(make_market):
    strategy = BreakevenTrade(linker="R202", bond="R2032", rand_per_point=10_000, side="long")
    history = make_market(R202=0.04, R2032=0.1)
    result = backtest(history, strategy, capital=1e6, start=START, end="2022-03-15")
    assert list(result.trades.instrument) == ["R2032", "R2032"]
    assert result.trades.quantity.sum() == 0
    assert any("could not hold R202" in note for note in result.summary["notes"])

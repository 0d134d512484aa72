"""What must hold for every contract that is valued on a curve."""

from datetime import date

import numpy as np
import pytest

from instruments import Bond
from instruments.rates import Debt, Liability, Note
from market_replay.replay import Replay

START, END, CUT = date(2026, 6, 1), date(2027, 9, 30), date(2026, 11, 20)
CONTRACTS = [
    "SWAP5Y-2026-06-01@8",
    "SWAP1Y-2026-08-17@7",
    "OIS2Y-2026-06-01@7.5",
    "FRA-2026-10-15@7",
    "FRA-2027-02-17@7",
    "NCD12M-2026-06-01@8",
    "TB-2027-03-03",
    Note("FRN", date(2026, 7, 15), date(2027, 7, 15), margin=0.01, spread=0.015),
    Note("ZARONIA NOTE", START, date(2029, 6, 1), "ZARONIA"),
    Debt("DEBT", date(2026, 7, 15), date(2027, 7, 15), margin=0.01),
    Liability("FUND", (date(2026, 9, 1), date(2034, 1, 3)), (1.0, 2.0), "swap"),
]


@pytest.fixture(scope="module")
def market(make):
    return make.market(START, END, make.swaps, wander=5e-4)


@pytest.fixture(params=CONTRACTS, ids=lambda contract: getattr(contract, "code", contract))
def contract(request, market):
    return market.instrument(request.param) if isinstance(request.param, str) else request.param


def test_the_parts_add_up_to_the_profit(market, contract):
    profit = np.diff(market.marks(contract).price, prepend=np.nan)
    for flow in contract.flows(market):
        if flow.record <= END:
            profit[market.row(flow.record)] += flow.amount
    unexplained = (profit - sum(contract.explain(market).values()))[1:]
    assert np.abs(unexplained).sum() < 0.01 * np.abs(profit[1:]).sum()


def test_key_rates_add_up_to_rand_per_point(market, contract):
    total = market.risk(contract).rand_per_point
    assert market.key_rates(contract).sum(axis=1) == pytest.approx(total, rel=1e-4, abs=1e-10)


def test_cutting_the_data_changes_no_earlier_day(market, contract):
    cut = Replay(market.history.until(CUT), START, CUT)
    days = len(cut.days)
    assert np.array_equal(cut.marks(contract).price, market.marks(contract).price[:days])
    assert np.array_equal(cut.key_rates(contract), market.key_rates(contract)[:days])


def test_a_point_is_the_same_as_a_bonds(make):
    """A bond's flows, as a schedule on the curve that prices it, have the bond's risk."""
    bond, day = Bond.government("R2035"), date(2024, 6, 12)
    dates = [coupon for coupon in bond.schedule.coupons.tolist() if coupon > day]
    amounts = [bond.coupon / 2 + (coupon == bond.maturity) for coupon in dates]
    market = make.market(day, day, {"R2035": 0.11})
    on_curve = market.risk(Liability("FLOWS", dates, amounts)).rand_per_point
    assert on_curve == pytest.approx(market.risk(bond).rand_per_point, rel=0.005)


def test_on_a_still_curve_all_is_carry_and_roll_down(make):
    day = date(2024, 6, 11)
    market = make.market(day, date(2024, 6, 12), make.swaps)
    parts = market.instrument("SWAP5Y-2024-06-11@8.2").explain(market)
    # Paying 8.2% for 7.7% costs about half a percent a year, and the rising curve costs more.
    assert parts["carry"][1] == pytest.approx(-0.005 / 365, rel=0.25)
    assert parts["roll_down"][1] < -1e-5
    assert abs(parts["level"][1] + parts["shape"][1]) < 1e-6


def test_a_parallel_move_is_level(make):
    levels = {code: rate + np.array([0, 0.005]) for code, rate in make.swaps.items()}
    market = make.market(date(2024, 6, 11), date(2024, 6, 12), levels)
    swap = market.instrument("SWAP5Y-2024-06-11@8.2")
    parts = swap.explain(market)
    assert parts["level"][1] == pytest.approx(-50 * market.risk(swap).rand_per_point[0], rel=0.05)
    assert abs(parts["shape"][1]) < 0.01 * parts["level"][1]
    assert parts["convexity"][1] < 0
